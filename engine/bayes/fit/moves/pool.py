"""The main move: the world leaps with its countries all but integrated out.

Countries hold the world parameters tight, although the data leave them loose. So each country gets
a pool of curves, among them its present one. The world moves given only the pools, whose sums stand
for the countries' integrals, and then each country picks a curve from its pool.

A pool is a lattice in the quantiles of the survey's distribution, laid through the present curve.
Any of its points gives the same lattice, so the move is exact however poor the survey. And a
lattice integrates with a tenth of the variance of as many random points.
"""

import numpy as np

from engine.arrays import Bools, Floats
from engine.bayes.fit.moves.cascade import SCALE_OF_UNIT_SD, from_quantiles, to_quantiles
from engine.bayes.fit.moves.ensemble import choose_far
from engine.bayes.fit.moves.survey import Proposals
from engine.bayes.fit.target.chains import Chains
from engine.bayes.fit.target.model import RIDGE, K, Model, Z

# By size, the steps of the Δs and of k that spread the points most evenly (found by search).
_LATTICES = {32: (1, 7, 9, 15, 3), 64: (1, 7, 11, 17, 31), 128: (1, 13, 21, 49, 45)}
_CANDIDATES = 24
_LEAST_EXPONENT = -80.0  # single precision ends soon after, and is slow there
_LEAST_SUM = 1e-28


def pool_size(model: Model) -> int:
    """The error of the pools' sums adds up over the countries."""
    return 32 if model.gains.countries < 50 else 64 if model.gains.countries < 400 else 128


class Pools:
    """The chains while their countries' Δs and k are pooled. Call `pick` after the last leap."""

    def __init__(
        self, model: Model, chains: Chains, proposals: Proposals, rng: np.random.Generator
    ) -> None:
        self._model, self._chains, self._rng = model, chains, rng
        self._proposals, size = proposals, pool_size(model)
        self._shape = (model.gains.countries, len(chains.omega), size)
        steps = np.array(_LATTICES[size]) * (2 * rng.integers(2, size=5) - 1)
        rng.shuffle(steps[:4])
        self._offsets = (np.outer(steps, np.arange(size)) % size / size).astype(np.float32)
        self._present = chains.countries.transpose(0, 2, 1)
        self._curves = np.empty((5, *self._shape), dtype=np.float32)
        weights = -self._lay_deltas()
        weights += self._lay_k()
        # The log of a curve's weight times its prior is linear in these terms.
        self._origin = chains.mean[:5].astype(np.float32)
        terms = np.empty((12, *self._shape), dtype=np.float32)
        np.subtract(self._curves, self._origin[:, np.newaxis], out=terms[:5])
        np.square(terms[:5], out=terms[5:10])
        terms[10], terms[11] = weights - weights.max(axis=2, keepdims=True), 1
        self._terms = terms.transpose(1, 2, 0, 3)

    def leap(self, reach: float) -> Bools:
        """Moves the world means and σ of all but z. Tells which chains moved."""
        model, chains = self._model, self._chains
        means, log_sds, offered = self._proposals.worlds(chains, reach, _CANDIDATES, self._rng)
        sds, inside = np.exp(log_sds), means.clip(model.world_lower, model.world_upper)
        sums = (self._weights(inside, sds) @ np.ones((self._shape[2], 1), dtype=np.float32))[..., 0]
        own = model.log_world_prior(means, log_sds) - self._shape[0] * log_sds
        own -= model.log_truncations(inside, sds)
        density = own[:5].sum(axis=0) + np.log(sums).sum(axis=0, dtype=float) - offered
        # Where a sum is too small to be precise, the world neither goes nor leaves.
        usable = sums.min(axis=0) > _LEAST_SUM
        usable &= usable[:, :1] & model.allows_sum(means)
        chosen = choose_far(self._rng, np.where(usable, density, -np.inf), means[RIDGE])
        lanes = np.arange(len(chosen))[:, np.newaxis]
        chains.mean[:5], chains.sd[:5] = means[:5, lanes, chosen], sds[:5, lanes, chosen]
        return np.asarray(chosen[:, 0] > 0)

    def pick(self) -> None:
        """Gives each country a curve from its pool."""
        model, chains = self._model, self._chains
        running = self._weights(chains.mean, chains.sd)[:, :, 0].cumsum(axis=2)
        target = running[:, :, -1:] * self._rng.random((*self._shape[:2], 1), dtype=np.float32)
        chosen = (running >= target).argmax(axis=2)
        places = chosen + self._shape[2] * np.arange(chosen.size).reshape(chosen.shape)
        curves = self._curves.reshape(5, -1).take(places.T, axis=1).astype(float)
        moved = ((chosen > 0) & (running[:, :, -1] > _LEAST_SUM)).T & model.allows_sum(curves)
        # Rounding can put a curve just past a bound.
        moved &= ((curves >= model.lower[:5]) & (curves <= model.upper[:5])).all(axis=0)
        np.copyto(chains.countries[:5], curves, where=moved)

    def _lay_deltas(self) -> Floats:
        """Fills in the Δs, and gives the survey's log density of them."""
        cascade = self._proposals.countries
        quantiles, own = cascade.quantiles(self._present[:4])
        lattice = _shifted(quantiles, self._offsets[:4, np.newaxis, np.newaxis])
        deltas, density = cascade.deltas(lattice.reshape(4, self._shape[0], -1))
        self._curves[:4], density = deltas.reshape(4, *self._shape), density.reshape(self._shape)
        self._curves[:4, :, :, 0], density[:, :, 0] = self._present[:4], own
        return density

    def _lay_k(self) -> Floats:
        """Fills in a k that suits each curve's Δs. Gives the log of likelihood over k's density."""
        model, (usual, spread) = self._model, self._proposals.survey.usual_k.tolist()
        sums = model.gains.sums_by_country(self._curves[:4].reshape(4, self._shape[0], -1))
        aa, ab, bb, ay, by = sums.reshape(5, *self._shape) * self._chains.omega.astype("f4") ** -2
        z = self._present[Z, :, :, np.newaxis].astype(np.float32)
        ar, precision = ay - z * ab, aa + spread**-2
        centre, scale = (ar + usual / spread**2) / precision, SCALE_OF_UNIT_SD / np.sqrt(precision)
        lower, upper = (ends[K].T[:, :, np.newaxis] for ends in (model.lower, model.upper))
        quantiles, own = to_quantiles(
            self._present[K, :, :, np.newaxis], centre[:, :, :1], scale[:, :, :1], lower, upper
        )
        lattice = _shifted(quantiles[:, :, 0], self._offsets[K])
        k, density = from_quantiles(lattice, centre, scale, lower.astype("f4"), upper.astype("f4"))
        k[:, :, 0], density[:, :, :1] = self._present[K], own
        self._curves[K] = k
        return np.asarray(k * (ar - 0.5 * k * aa) + z * (by - 0.5 * z * bb) - density)

    def _weights(self, means: Floats, sds: Floats) -> Floats:
        """Of every curve under each world (6, chains, n): (countries, chains, n, curves)."""
        shifts, precisions = means[:5] - self._origin, sds[:5] ** -2
        factors = np.ones((*means.shape[1:], 12), dtype=np.float32)
        columns = factors.transpose(2, 0, 1)
        columns[:5], columns[5:10] = shifts * precisions, -0.5 * precisions
        columns[11] = -0.5 * (shifts**2 * precisions).sum(axis=0)
        exponents = factors @ self._terms
        exponents.clip(_LEAST_EXPONENT, 0, out=exponents)
        return np.asarray(np.exp(exponents, out=exponents))


def _shifted(quantiles: Floats, offsets: Floats) -> Floats:
    points = quantiles.astype(np.float32)[..., np.newaxis] + offsets
    points -= np.floor(points)
    return points
