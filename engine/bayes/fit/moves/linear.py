"""Moves that hold the Δs still. The curve is then linear in k and z, and a few sums suffice."""

import numpy as np

from engine.arrays import Floats
from engine.bayes.fit.moves.cascade import from_quantiles, to_quantiles
from engine.bayes.fit.moves.ensemble import candidates, choose, choose_far
from engine.bayes.fit.target.chains import Chains, log_normal_evidence
from engine.bayes.fit.target.model import K, Model, Z
from engine.bayes.fit.target.truncated import draw

_LATTICE_FOR_Z = np.outer([1, 3], np.arange(8)).reshape(2, 1, 8) / 8


class Linear:
    """The chains while their Δs stay as they are."""

    def __init__(
        self, model: Model, chains: Chains, rng: np.random.Generator, sums: Floats | None = None
    ) -> None:
        self._model, self._chains, self._rng = model, chains, rng
        if sums is None:
            sums = model.gains.sums_for_k_and_z(chains.countries[:4])
        aa, ab, self._bb, ay, by, yy = sums
        k = chains.countries[K]
        # The squared error of a country is constant - 2·slope·z + bb·z².
        self._constant = yy + k * (k * aa - 2 * ay)
        self._slope = by - k * ab

    def draw_z(self) -> None:
        """Draws each country's z given all the rest."""
        model, chains = self._model, self._chains
        precision = self._bb * chains.omega**-2 + chains.sd[Z] ** -2
        centre = (self._slope * chains.omega**-2 + chains.mean[Z] * chains.sd[Z] ** -2) / precision
        chains.countries[Z] = draw(
            self._rng, centre, precision**-0.5, model.lower[Z], model.upper[Z]
        )

    def update_world_z(self, usual: Floats) -> None:
        """Moves z's world mean and log σ, with the countries' z integrated out: draw that next.

        `usual` is (2, 2): the centres of a logistic distribution of the two, then its scales. The
        candidates are a lattice in its quantiles, as the curves of a pool are.
        """
        model, chains, rng = self._model, self._chains, self._rng
        present = np.array([chains.mean[Z], np.log(chains.sd[Z])])
        bounds = np.array([[model.priors.lower[Z], -30], [model.priors.upper[Z], 30]])
        shape = np.concatenate([usual, bounds]).reshape(4, 2, 1, 1)
        quantiles, own = to_quantiles(present, *shape)
        offered, offering = from_quantiles((quantiles + _LATTICE_FOR_Z) % 1, *shape)
        offered[:, :, :1], offering[:, :, :1] = present, own
        mean, sd = offered[0], np.exp(offered[1])
        density = model.log_world_prior(*offered[:, np.newaxis].repeat(6, axis=1))[
            Z
        ] - offering.sum(axis=0)
        density -= model.log_truncations(offered[:1], sd[np.newaxis], slice(Z, Z + 1))[0]
        squares, products = (
            (sums * chains.omega**-2)[:, np.newaxis] for sums in (self._bb, self._slope)
        )
        density += log_normal_evidence(
            squares,
            products,
            mean[..., np.newaxis],
            sd[..., np.newaxis],
            model.lower[Z],
            model.upper[Z],
        ).sum(axis=2)
        chosen = choose(rng, density)
        chains.mean[Z], chains.sd[Z] = (np.take_along_axis(v, chosen, axis=1) for v in (mean, sd))

    def update_omega(self) -> None:
        """Moves ω given all the rest."""
        count, chains = self._model.gains.count, self._chains
        logs = candidates(self._rng, np.log(chains.omega), np.array(1.5 / np.sqrt(count + 1)))
        squared_error = self._squared_error(chains.countries[Z])
        density = (1 - count) * logs - squared_error * np.exp(-2 * logs) / 2
        least, most = np.log([self._model.gains.least_omega, self._model.priors.omega_upper])
        density[:, 1:][(logs[:, 1:] < least) | (logs[:, 1:] > most)] = -np.inf
        chains.omega[:] = np.exp(
            np.take_along_axis(logs, choose_far(self._rng, density, logs), axis=-1)
        )

    def _squared_error(self, z: Floats) -> Floats:
        errors = self._constant + z * (z * self._bb - 2 * self._slope)
        total: Floats = errors.sum(axis=1, keepdims=True)
        return total
