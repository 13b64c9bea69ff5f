"""Moves of the Δs, of single countries and of the whole world, with k integrated out."""

import numpy as np
from scipy.special import ndtr

from engine.arrays import Bools, Floats
from engine.bayes.fit.moves import lines
from engine.bayes.fit.moves.guide import Guide, normal_scores, squared_length
from engine.bayes.fit.moves.quantiles import QuantileMap
from engine.bayes.fit.target.chains import Chains, accepts, log_evidence
from engine.bayes.fit.target.likelihood import sums_for_k
from engine.bayes.fit.target.model import K, Model, Z
from engine.bayes.fit.target.truncated import draw


class Collapsed:
    """The chains while their k is integrated out. Call `restore_k` after the last move.

    `carry` and `slide` take new world parameters, which must come from a proposal that is
    symmetric in the means and log σ, and leaves those of z alone. They tell which chains moved.
    `sums` are the likelihood's at the present Δs. Handing them on saves computing them again.
    """

    def __init__(
        self, model: Model, chains: Chains, rng: np.random.Generator, sums: Floats | None = None
    ) -> None:
        self._model, self._chains, self._rng = model, chains, rng
        self._deltas = chains.countries[:4]
        self.sums = model.gains.sums_for_k_and_z(self._deltas) if sums is None else sums
        self._evidence = self._evidence_of(self.sums, chains.mean, chains.sd)

    def walk(self, guide: Guide) -> None:
        """A random-walk step for each country."""
        model, chains, rng = self._model, self._chains, self._rng
        noise = rng.standard_normal(self._deltas.shape)
        noise *= np.exp(rng.uniform(-1.0, 0.6, self._deltas.shape[1:]))
        proposed = self._deltas + np.einsum("ijc,jkc->ikc", guide.walk_factors, noise)
        old, new = (
            squared_length((deltas - chains.mean[:4]) / chains.sd[:4])
            for deltas in (self._deltas, proposed)
        )
        inside = ((proposed >= model.lower[:4]) & (proposed <= model.upper[:4])).all(axis=0)
        inside &= model.allows_sum(proposed)
        self._offer_countries(proposed, np.where(inside, (old - new) / 2, -np.inf))

    def redraw(self, guide: Guide) -> None:
        """Offers each country Δs that are independent of its present ones."""
        chains = self._chains
        mapping = QuantileMap(self._model, chains.mean, chains.sd)
        quantiles, old_weights = mapping.to_quantiles(self._deltas)
        old = normal_scores(quantiles)
        new, guide_ratio = guide.propose(self._rng, old, chains.mean)
        proposed, new_weights = mapping.to_deltas(ndtr(new))
        prior_ratio = new_weights - old_weights + (squared_length(old) - squared_length(new)) / 2
        self._offer_countries(proposed, prior_ratio + guide_ratio)

    def redraw_on(self, line: Floats) -> None:
        """Offers each country a place on `line`, from its prior there."""
        model, chains = self._model, self._chains
        proposed = lines.redraw(model, self._deltas, line, chains.mean, chains.sd, self._rng)
        self._offer_countries(proposed, np.where(model.allows_sum(proposed), 0.0, -np.inf))

    def carry(self, mean: Floats, sd: Floats) -> Bools:
        """Moves the world, with every country carried along at the quantiles of its Δs."""
        model, chains = self._model, self._chains
        quantiles, old = QuantileMap(model, chains.mean, chains.sd).to_quantiles(self._deltas)
        proposed, new = QuantileMap(model, mean, sd).to_deltas(quantiles)
        return self._offer_world(mean, sd, proposed, (new - old).sum(axis=1), slice(K, K + 1))

    def slide(self, line: Floats, mean: Floats, sd: Floats) -> Bools:
        """Moves the world, with every country slid along `line`."""
        means = np.stack([self._chains.mean, mean], axis=1)
        sds = np.stack([self._chains.sd, sd], axis=1)
        proposed, log_ratio = lines.slide(self._model, self._deltas, line, means, sds)
        return self._offer_world(mean, sd, proposed, log_ratio, slice(K + 1))

    def restore_k(self) -> None:
        """Draws each country's k given all the rest."""
        model, chains = self._model, self._chains
        aa, ar, _ = (each * chains.omega**-2 for each in sums_for_k(self.sums, chains.countries[Z]))
        precision = aa + chains.sd[K] ** -2
        centre = (ar + chains.mean[K] * chains.sd[K] ** -2) / precision
        chains.countries[K] = draw(
            self._rng, centre, precision**-0.5, model.lower[K], model.upper[K]
        )

    def _offer_countries(self, deltas: Floats, log_ratio: Floats) -> None:
        sums, evidence = self._evaluate(deltas, self._chains.mean, self._chains.sd)
        accepted = accepts(self._rng, evidence - self._evidence + log_ratio)
        self._take(accepted, deltas, sums, evidence)

    def _offer_world(
        self, mean: Floats, sd: Floats, deltas: Floats, log_ratio: Floats, unnormalised: slice
    ) -> Bools:
        """`log_ratio` is of the countries' priors, less the constants of those `unnormalised`."""
        model, chains = self._model, self._chains
        sums, evidence = self._evaluate(deltas, mean, sd)
        means = np.concatenate([mean, chains.mean], axis=2)
        sds = np.concatenate([sd, chains.sd], axis=2)
        world = model.log_world_prior(means, np.log(sds)).sum(axis=0)
        world -= model.log_truncations(means, sds)[unnormalised].sum(axis=0)
        log_ratio = log_ratio + world[:, 0] - world[:, 1] + (evidence - self._evidence).sum(axis=1)
        accepted = accepts(self._rng, log_ratio) & model.allows_sum(mean[:, :, 0])
        if accepted.any():
            chosen = accepted[:, np.newaxis]
            self._take(chosen, deltas, sums, evidence)
            np.copyto(chains.mean, mean, where=chosen)
            np.copyto(chains.sd, sd, where=chosen)
        return accepted

    def _evaluate(self, deltas: Floats, mean: Floats, sd: Floats) -> tuple[Floats, Floats]:
        sums = self._model.gains.sums_for_k_and_z(deltas)
        return sums, self._evidence_of(sums, mean, sd)

    def _evidence_of(self, sums: Floats, mean: Floats, sd: Floats) -> Floats:
        for_k = sums_for_k(sums, self._chains.countries[Z])
        return log_evidence(self._model, for_k, mean[K], sd[K], self._chains.omega)

    def _take(self, accepted: Bools, deltas: Floats, sums: Floats, evidence: Floats) -> None:
        self._deltas[:] = np.where(accepted, deltas, self._deltas)
        self.sums = np.where(accepted, sums, self.sums)
        self._evidence = np.where(accepted, evidence, self._evidence)
