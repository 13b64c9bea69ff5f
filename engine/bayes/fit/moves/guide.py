"""Where each country's Δs are likely to lie: the source of its proposals."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from engine.arrays import Floats
from engine.bayes.fit.moves.quantiles import QuantileMap
from engine.bayes.fit.target.chains import Chains
from engine.bayes.fit.target.model import Model

_FREEDOM = 12  # tails heavier than the normal's, so that no chain is stranded in them
_SHRINKAGE = 0.02


@dataclass(frozen=True, eq=False)
class Guide:
    """A Student distribution for the normal scores of each country's quantiles.

    Attributes:
        slopes: (4, countries, 5). Its centre is these times 1 and the world means of the Δs.
        factors: (4, 4, countries), the Cholesky factor of its scale.
        inverses: The inverses of `factors`.
        walk_factors: The Cholesky factor of a random walk in the Δs themselves.
    """

    slopes: Floats
    factors: Floats
    inverses: Floats
    walk_factors: Floats

    @classmethod
    def from_prior(cls, model: Model) -> "Guide":
        count = model.gains.countries
        identity = np.eye(4)[:, :, np.newaxis] * np.ones(count)
        return cls(np.zeros((4, count, 5)), identity, identity, identity * model.spread[:4] / 6)

    @classmethod
    def from_draws(cls, model: Model, draws: Chains) -> "Guide":
        """Fitted to draws, which stand in the place of chains."""
        deltas, means = draws.countries[:4], draws.mean[:4, :, 0].T
        quantiles, _ = QuantileMap(model, draws.mean, draws.sd).to_quantiles(deltas)
        scores = normal_scores(np.nan_to_num(quantiles, nan=0.5))
        slopes, residuals = _regression(scores, means)
        factors = _cholesky(residuals)
        return cls(
            slopes=slopes,
            factors=_countries_last(factors),
            inverses=_countries_last(np.linalg.inv(factors)),
            walk_factors=_countries_last(_cholesky(_regression(deltas, means)[1])),
        )

    def propose(
        self, rng: np.random.Generator, scores: Floats, world_means: Floats
    ) -> tuple[Floats, Floats]:
        """New scores, and the log ratio of the guide's density at `scores` to that at the new."""
        centre = np.einsum("icf,fk->ikc", self.slopes[:, :, 1:], world_means[:4, :, 0])
        centre += self.slopes[:, np.newaxis, :, 0]
        old = np.einsum("ijc,jkc->ikc", self.inverses, scores - centre)
        new = rng.standard_normal(old.shape)
        new /= np.sqrt(rng.chisquare(_FREEDOM, old.shape[1:]) / _FREEDOM)
        ratio = (_FREEDOM + squared_length(new)) / (_FREEDOM + squared_length(old))
        proposed = centre + np.einsum("ijc,jkc->ikc", self.factors, new)
        return proposed, (_FREEDOM + 4) / 2 * np.log(ratio)


def normal_scores(quantiles: Floats) -> Floats:
    return np.asarray(ndtri(np.minimum(np.maximum(quantiles, 1e-16), 1 - 1e-16)))


def squared_length(vectors: Floats) -> Floats:
    return np.asarray(np.einsum("ikc,ikc->kc", vectors, vectors))


def _regression(values: Floats, means: Floats) -> tuple[Floats, Floats]:
    """Slopes (4, countries, 5) of `values` (4, draws, countries) on `means`, and the residuals."""
    centred, average = means - means.mean(axis=0), values.mean(axis=1, keepdims=True)
    products = centred.T @ centred
    # Shrunk, since the warm-up may have seen little of a direction that is visited later.
    products += np.diag(_SHRINKAGE * np.diag(products) + 1.0)
    slopes = np.einsum("fd,idc->icf", np.linalg.solve(products, centred.T), values - average)
    residuals = values - average - np.einsum("icf,df->idc", slopes, centred)
    intercepts = average[:, 0] - slopes @ means.mean(axis=0)
    return np.concatenate([intercepts[:, :, np.newaxis], slopes], axis=2), residuals


def _cholesky(residuals: Floats) -> Floats:
    covariance = np.einsum("idc,jdc->cij", residuals, residuals) / residuals.shape[1]
    floor = 5e-3 * np.einsum("cii->i", covariance) / len(covariance) + 1e-10
    return np.linalg.cholesky(covariance + np.diag(floor))


def _countries_last(matrices: Floats) -> Floats:
    return np.ascontiguousarray(matrices.transpose(1, 2, 0))
