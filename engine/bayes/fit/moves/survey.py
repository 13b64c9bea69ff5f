"""What the warm-up has seen of the posterior: the source of the pools and of the world's leaps."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr, ndtri

from engine.arrays import Floats
from engine.bayes.fit.moves.cascade import SCALE_OF_UNIT_SD, Cascade, plain_table
from engine.bayes.fit.target.chains import Chains
from engine.bayes.fit.target.model import K, Model, Z

_WIDENING = 1.1
_WANTED_LEAPS = 0.6


@dataclass(frozen=True, eq=False)
class Survey:
    """Attributes:
    country_table, world_table: Of the cascades of each country's Δs, and of their world means.
    rest_slopes: (6, 5). The centre of k's world mean and of five log σ, from those means and 1.
    rest_factor: (6, 6), the Cholesky factor of their covariance about that centre.
    usual_k: A usual world mean and σ of k.
    usual_z: (2, 2), the centres of z's world mean and log σ, then their logistic scales.
    reach: (1,), how far a short leap goes: 1 is anywhere.
    """

    country_table: Floats
    world_table: Floats
    rest_slopes: Floats
    rest_factor: Floats
    usual_k: Floats
    usual_z: Floats
    reach: Floats

    @classmethod
    def from_prior(cls, model: Model) -> "Survey":
        centre, centre_sd, spread = (
            values[:, 0, 0] for values in (model.centre, model.centre_sd, model.spread)
        )
        centre = np.clip(centre, model.priors.lower, model.priors.upper)
        centres = np.tile(centre[:4], (model.gains.countries, 1))
        slopes = np.zeros((6, 5))
        slopes[:, 4] = centre[K], *np.log(spread[:5] / 3)
        return cls(
            country_table=plain_table(centres, np.hypot(centre_sd, spread / 3)[:4]),
            world_table=plain_table(centres[:1], centre_sd[:4]),
            rest_slopes=slopes,
            rest_factor=np.diag([centre_sd[K], *[1.0] * 5]),
            usual_k=np.array([centre[K], np.hypot(centre_sd, spread)[K]]),
            usual_z=np.array([[centre[Z], np.log(spread[Z] / 3)], [centre_sd[Z], 0.6]]),
            reach=np.array([0.1]),
        )

    def learnt_from(self, model: Model, world: Floats, draws: Chains) -> "Survey":
        """`world` is (draws, 13). The `draws`, which may be fewer, stand in the place of chains."""
        means, rest = world[:, :4], np.column_stack([world[:, K], np.log(world[:, 6:11])])
        design = np.column_stack([means, np.ones(len(world))])
        slopes = np.linalg.lstsq(design, rest)[0]
        covariance = np.cov((rest - design @ slopes).T)
        covariance += np.diag(0.02 * np.diag(covariance) + 1e-12)
        deltas = draws.countries[:4].transpose(0, 2, 1).astype(np.float32, order="C")
        of_z = np.array([world[:, Z], np.log(world[:, 6 + Z])])
        return Survey(
            country_table=self.countries(model).fitted_to(deltas, _WIDENING),
            world_table=self.world(model).fitted_to(means.T[:, np.newaxis], _WIDENING),
            rest_slopes=slopes.T,
            rest_factor=_WIDENING * np.linalg.cholesky(covariance),
            usual_k=np.array(
                [world[:, K].mean(), np.hypot(world[:, 6 + K].mean(), rest[:, 0].std())]
            ),
            usual_z=np.array(
                [of_z.mean(axis=1), _WIDENING * SCALE_OF_UNIT_SD * of_z.std(axis=1) + 1e-9]
            ),
            reach=self.reach,
        )

    def countries(self, model: Model) -> Cascade:
        lower, upper = (ends[:4].transpose(0, 2, 1) for ends in (model.lower, model.upper))
        return Cascade(self.country_table, lower, upper, model.priors.sum_range)

    def world(self, model: Model) -> Cascade:
        lower, upper = model.world_lower[:4], model.world_upper[:4]
        return Cascade(self.world_table, lower, upper, model.priors.sum_range)

    def widened(self, factor: float) -> "Survey":
        """With the countries' distributions so many times as wide."""
        return replace(self, country_table=self.country_table * [1, 1, 1, 1, 1, factor])

    def adapt(self, leapt: float) -> None:
        """Lengthens or shortens the short leaps, in place."""
        self.reach[:] = np.clip(self.reach * np.exp(0.3 * (leapt - _WANTED_LEAPS)), 1e-3, 1)


class Proposals:
    """A survey's distributions, ready to draw from."""

    def __init__(self, model: Model, survey: Survey) -> None:
        self.survey, self.countries = survey, survey.countries(model)
        self._cascade = survey.world(model)
        self._inverse = np.linalg.inv(survey.rest_factor)

    def worlds(
        self, chains: Chains, reach: float, count: int, rng: np.random.Generator
    ) -> tuple[Floats, Floats, Floats]:
        """Candidate means and log σ, each (6, chains, count), and the survey's log density of them.

        The present values come first, and those of z stay. In normal scores the candidates scatter
        around a point that is itself scattered around the present one, so all are exchangeable.
        """
        means, log_sds = (np.repeat(now, count, axis=2) for now in (chains.mean, np.log(chains.sd)))
        quantiles, own_density = self._cascade.quantiles(means[:4, np.newaxis, :, 0])
        rest = np.concatenate([means[K : K + 1, :, 0], log_sds[:5, :, 0]])
        own = np.concatenate(
            [
                ndtri(np.clip(quantiles[:, 0], 1e-15, 1 - 1e-15)),
                self._inverse @ (rest - self._rest_centre(means[:4, :, 0])),
            ]
        )
        scores, kept = reach * rng.standard_normal((10, *means.shape[1:])), np.sqrt(1 - reach**2)
        scores += kept * (kept * own + scores[:, :, 0])[:, :, np.newaxis]
        scores[:, :, 0] = own
        flat = scores.reshape(10, -1)
        deltas, density = self._cascade.deltas(ndtr(flat[:4, np.newaxis]))
        rest = self._rest_centre(deltas[:, 0]) + self.survey.rest_factor @ flat[4:]
        offered = np.concatenate([deltas[:, 0], rest]).reshape(scores.shape)[:, :, 1:]
        means[:5, :, 1:], log_sds[:5, :, 1:] = offered[:5], np.clip(offered[5:], -30, 30)
        density = density.reshape(-1, count)
        density[:, 0] = own_density[0]
        return means, log_sds, density - (scores[4:] ** 2).sum(axis=0) / 2

    def _rest_centre(self, means: Floats) -> Floats:
        slopes = self.survey.rest_slopes
        return slopes[:, :4] @ means + slopes[:, 4:]
