"""The posterior that the chains explore: data, priors and each country's bounds, as arrays."""

from collections.abc import Callable, Sequence
from copy import copy

import numpy as np

from engine.arrays import Bools, Floats
from engine.bayes.fit.target.likelihood import Gains
from engine.bayes.fit.target.truncated import log_mass
from engine.bayes.model.priors import Priors, scale_paces
from engine.bayes.model.variance_curve import VarianceCurve
from engine.bayes.selection import Selection
from engine.data.location import Sex

K, Z = 4, 5
"""Where k and z stand among the six parameters of a curve."""

RIDGE = 1
"""Where Δ2 stands. It trades with Δ1 in five-yearly data, and with Δ3 in annual data."""

Bounds = tuple[tuple[float, ...], tuple[float, ...]]


class Model:
    """`lower` and `upper` are (6, 1, countries), or (6, 1, 1) where all countries share them.

    The world's priors are (6, 1, 1). All broadcast against (6, chains, countries).
    """

    def __init__(self, gains: Gains, priors: Priors, bounds: Sequence[Bounds] = ()) -> None:
        self.gains = gains
        self.priors = priors
        self._penalty: Callable[[Floats], Floats] | None = None
        self.centre, self.centre_sd, self.spread, self.world_lower, self.world_upper = np.array(
            [priors.centre, priors.centre_sd, priors.spread, priors.lower, priors.upper], float
        ).reshape(5, 6, 1, 1)
        each = np.array(bounds or [(priors.lower, priors.upper)] * gains.countries, dtype=float)
        distinct, self._countries_with = np.unique(each, axis=0, return_counts=True)
        self._distinct_bounds = distinct.transpose(1, 2, 0)[:, :, np.newaxis, np.newaxis]
        kept = distinct if len(distinct) == 1 else each
        self.lower, self.upper = np.ascontiguousarray(kept.transpose(1, 2, 0)[:, :, np.newaxis])

    @classmethod
    def of(cls, selection: Selection, sex: Sex, rows: Bools, curve: VarianceCurve) -> "Model":
        """The model of the chosen rows of a selection."""
        levels, gains = (values[rows] for values in selection.gains(sex))
        step = selection.panel.timeline.step
        priors = selection.settings.active_priors.for_step(step)
        own = {
            bounds.location: (scale_paces(bounds.lower, step), scale_paces(bounds.upper, step))
            for bounds in selection.settings.country_bounds
        }
        bounds = [
            own.get(selection.panel.locations[row].key, (priors.lower, priors.upper))
            for row in np.flatnonzero(rows)
        ]
        return cls(Gains(levels, gains, curve(levels)), priors, bounds)

    def with_penalty(self, penalty: Callable[[Floats], Floats]) -> "Model":
        """The model in which the chains pay a penalty on Δ2's world mean."""
        model = copy(self)
        model._penalty = penalty
        return model

    def allows_sum(self, deltas: Floats) -> Bools:
        """Whether Δ1+Δ2+Δ3+Δ4, the first four along the first axis, is within its range."""
        if self.priors.sum_range is None:
            return np.ones(deltas.shape[1:], dtype=bool)
        total = deltas[:4].sum(axis=0)
        allowed: Bools = (total >= self.priors.sum_range[0]) & (total <= self.priors.sum_range[1])
        return allowed

    def log_world_prior(self, mean: Floats, log_sd: Floats) -> Floats:
        """The density of each world mean and log σ, apart from the range of the sum: (6, ...)."""
        density = (
            -0.5 * ((mean - self.centre) / self.centre_sd) ** 2
            - 4 * log_sd
            - self.spread**2 * np.exp(-2 * log_sd)
        )
        if self._penalty is not None:
            density[RIDGE] -= self._penalty(mean[RIDGE])
        return np.where((mean >= self.world_lower) & (mean <= self.world_upper), density, -np.inf)

    def log_truncations(self, mean: Floats, sd: Floats, which: slice = slice(6)) -> Floats:
        """The log normalising constants of all countries' truncated normals, summed.

        Arguments and result are (6, ...), or hold only the parameters `which`.
        """
        bounds = self._distinct_bounds[:, which]
        lower, upper = (bounds - mean[..., np.newaxis]) / sd[..., np.newaxis]
        total: Floats = (log_mass(lower, upper) * self._countries_with).sum(axis=-1)
        return total
