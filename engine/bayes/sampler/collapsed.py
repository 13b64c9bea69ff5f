"""Moves of the Δs, of single countries and of the whole world, with k integrated out."""

import numpy as np

from engine.arrays import Bools, Floats
from engine.bayes.sampler.chains import Chains, accepts, log_evidence
from engine.bayes.sampler.model import K, Model, Z
from engine.bayes.sampler.quantiles import QuantileMap
from engine.bayes.sampler.truncated import draw


class Collapsed:
    """The chains while their k is integrated out. Call `restore_k` after the last move."""

    def __init__(self, model: Model, chains: Chains, rng: np.random.Generator) -> None:
        self._model, self._chains, self._rng = model, chains, rng
        self._deltas = chains.countries[:4]
        self._sums, self._evidence = self._evaluate(self._deltas, chains.mean, chains.sd)
        self._map = QuantileMap(model, chains.mean, chains.sd)
        self._quantiles: tuple[Floats, Floats] | None = None

    def walk(self, factors: Floats) -> None:
        """A random-walk step for each country. `factors` (4, 4, countries) shape its steps."""
        model, chains, rng = self._model, self._chains, self._rng
        noise = rng.standard_normal(self._deltas.shape)
        noise *= np.exp(rng.uniform(-1.0, 0.5, self._deltas.shape[1:]))
        proposed = self._deltas + np.einsum("ijc,jkc->ikc", factors, noise)
        sums, evidence = self._evaluate(proposed, chains.mean, chains.sd)
        scores = (np.array([proposed, self._deltas]) - chains.mean[:4]) / chains.sd[:4]
        new, old = (scores**2).sum(axis=1)
        inside = ((proposed >= model.lower[:4]) & (proposed <= model.upper[:4])).all(axis=0)
        accepted = accepts(rng, evidence - self._evidence + (old - new) / 2)
        self._take(accepted & inside & model.allows_sum(proposed), proposed, sums, evidence)
        self._quantiles = None

    def redraw(self, share: float) -> None:
        """Draws each of a country's Δs afresh from its prior, with probability `share`."""
        quantiles, log_weights = self._current_quantiles()
        chance = self._rng.random(quantiles.shape) / share
        redrawn = np.where(chance < 1, chance, quantiles)
        proposed, new_weights = self._map.to_deltas(redrawn)
        sums, evidence = self._evaluate(proposed, self._chains.mean, self._chains.sd)
        accepted = accepts(self._rng, evidence + new_weights - self._evidence - log_weights)
        self._take(accepted, proposed, sums, evidence)
        np.copyto(quantiles, redrawn, where=accepted)
        np.copyto(log_weights, new_weights, where=accepted)

    def carry(self, mean: Floats, sd: Floats) -> Bools:
        """Offers new world parameters, with every country carried along at its quantile.

        The proposal must be symmetric in the means and log σ, and leave those of z as they are.
        Returns which chains took it.
        """
        model, chains = self._model, self._chains
        quantiles, log_weights = self._current_quantiles()
        proposed, new_weights = QuantileMap(model, mean, sd).to_deltas(quantiles)
        sums, evidence = self._evaluate(proposed, mean, sd)
        means = np.concatenate([mean, chains.mean], axis=2)
        sds = np.concatenate([sd, chains.sd], axis=2)
        world = model.log_world_prior(means, np.log(sds)).sum(axis=0)
        world -= model.log_truncations(means, sds)[K]
        countries = (evidence + new_weights - self._evidence - log_weights).sum(axis=1)
        accepted = accepts(self._rng, world[:, 0] - world[:, 1] + countries)
        accepted &= model.allows_sum(mean[:, :, 0])
        if accepted.any():
            chosen = accepted[:, np.newaxis]
            self._take(chosen, proposed, sums, evidence)
            np.copyto(log_weights, new_weights, where=chosen)
            np.copyto(chains.mean, mean, where=chosen)
            np.copyto(chains.sd, sd, where=chosen)
            self._map = QuantileMap(model, chains.mean, chains.sd)
        return accepted

    def restore_k(self) -> None:
        """Draws each country's k given all the rest."""
        model, chains = self._model, self._chains
        aa, ar, _ = self._sums * chains.omega**-2
        precision = aa + chains.sd[K] ** -2
        centre = (ar + chains.mean[K] * chains.sd[K] ** -2) / precision
        chains.countries[K] = draw(
            self._rng, centre, precision**-0.5, model.lower[K], model.upper[K]
        )

    def _evaluate(self, deltas: Floats, mean: Floats, sd: Floats) -> tuple[Floats, Floats]:
        sums = self._model.gains.sums_for_k(deltas, self._chains.countries[Z])
        return sums, log_evidence(self._model, sums, mean[K], sd[K], self._chains.omega)

    def _current_quantiles(self) -> tuple[Floats, Floats]:
        if self._quantiles is None:
            self._quantiles = self._map.to_quantiles(self._deltas)
        return self._quantiles

    def _take(self, accepted: Bools, deltas: Floats, sums: Floats, evidence: Floats) -> None:
        np.copyto(self._deltas, deltas, where=accepted)
        np.copyto(self._sums, sums, where=accepted)
        np.copyto(self._evidence, evidence, where=accepted)
