"""The most probable surface of log rates, given Poisson deaths and what is usual."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.rates.tables.graduation_prior import Prior

_MOST_ROUNDS = 40
_TOLERANCE = 1e-4


class Solution(NamedTuple):
    """`evidence` is Laplace's approximation of the log likelihood of the prior.

    `curvature` is the precision of the schedule's and the trend's weights, whatever the walks.
    """

    values: Floats
    log_rates: Floats
    curvature: Floats
    evidence: float


@dataclass(frozen=True, eq=False)
class Problem:
    """The unknowns are the weights of the schedule's, the trend's and each period's patterns.

    `years` count back from the last period. There the walks are 0, so its rates are the schedule.
    `walk_sds` is by row, for one year.
    """

    deaths: Floats
    exposures: Floats
    years: Floats
    prior: Prior
    walk_sds: Floats

    @cached_property
    def walks(self) -> Floats:
        return self.prior.walks * self.walk_sds[:, None]

    def solve(self, start: Solution | None = None) -> Solution:
        """By Newton's method. Of `start`, only the schedule and the trend are taken."""
        usual = self.prior.usual_log_rates[:, None] - np.outer(self.prior.usual_pace, self.years)
        values = np.zeros(self._fixed + (len(self.years) - 1) * self.walks.shape[1])
        if start is not None:
            values[: self._fixed] = start.values[: self._fixed]
        for _ in range(_MOST_ROUNDS):
            expected = self.exposures * np.exp(usual + self._surface(values))
            slope = self._score(self.deaths - expected) - self._restraint(values)
            move, curvature, log_volume = self._newton_step(expected, slope)
            largest = np.abs(self._surface(move)).max()
            values = values + move / max(largest, 1)
            if largest < _TOLERANCE:
                break
        log_rates = usual + self._surface(values)
        likelihood = (self.deaths * log_rates - self.exposures * np.exp(log_rates)).sum()
        evidence = likelihood - values @ self._restraint(values) / 2 + log_volume
        return Solution(values, log_rates, curvature, float(evidence))

    def pace(self, solution: Solution) -> Floats:
        trend = solution.values[self.prior.schedule.shape[1] : self._fixed]
        return self.prior.usual_pace - self.prior.trend @ trend

    def level_errors(self, solution: Solution, weights: Floats) -> Floats:
        """The standard errors of the weighted mean of the last log rates, and of its trend."""
        count = self.prior.schedule.shape[1]
        means = np.zeros((self._fixed, 2))
        means[:count, 0] = weights @ self.prior.schedule
        means[count:, 1] = weights @ self.prior.trend
        errors: Floats = np.sqrt((means * np.linalg.solve(solution.curvature, means)).sum(axis=0))
        return errors

    @property
    def _fixed(self) -> int:
        """How many unknowns are the same in all periods."""
        return int(self.prior.schedule.shape[1] + self.prior.trend.shape[1])

    def _restraint(self, values: Floats) -> Floats:
        """The prior's precision matrix times `values`."""
        walks = values[self._fixed :].reshape(-1, self.walks.shape[1])
        paces = np.diff(walks, axis=0, append=0) / np.diff(self.years)[:, None]
        return np.concatenate([values[: self._fixed], -np.diff(paces, axis=0, prepend=0).ravel()])

    def _surface(self, values: Floats) -> Floats:
        schedule, trend, walks = np.split(values, [self.prior.schedule.shape[1], self._fixed])
        surface: Floats = np.outer(self.prior.trend @ trend, self.years)
        surface += (self.prior.schedule @ schedule)[:, None]
        surface[:, :-1] += self.walks @ walks.reshape(-1, self.walks.shape[1]).T
        return surface

    def _score(self, excess: Floats) -> Floats:
        parts = excess.sum(axis=1) @ self.prior.schedule, excess @ self.years @ self.prior.trend
        return np.concatenate([*parts, (excess[:, :-1].T @ self.walks).ravel()])

    def _newton_step(self, expected: Floats, slope: Floats) -> tuple[Floats, Floats, float]:
        """The move, the `curvature`, and the log of the posterior's volume.

        A period's walks meet only its neighbours', so they are solved first, as a banded matrix.
        """
        from scipy import linalg  # slow to import, and seldom needed

        schedule, trend, count = self.prior.schedule, self.prior.trend, self._fixed
        total, first, second = (expected @ np.vander(self.years, 3, increasing=True)).T[..., None]
        mixed = schedule.T @ (first * trend)
        top = np.block(
            [[schedule.T @ (total * schedule), mixed], [mixed.T, trend.T @ (second * trend)]]
        )
        weighted = expected.T[:-1, None, :] * self.walks.T  # (periods, patterns, rows)
        rows = weighted.reshape(-1, len(expected))
        years = np.repeat(self.years[:-1], self.walks.shape[1])[:, None]
        across = np.hstack([rows @ schedule, rows @ trend * years])
        bands = linalg.cholesky_banded(self._bands(weighted @ self.walks), lower=True)
        solved = linalg.cho_solve_banded((bands, True), np.column_stack([across, slope[count:]]))
        curvature = np.eye(count) + top - across.T @ solved[:, :-1]
        factor = linalg.cho_factor(curvature)
        fixed = linalg.cho_solve(factor, slope[:count] - across.T @ solved[:, -1])
        move = np.concatenate([fixed, solved[:, -1] - solved[:, :-1] @ fixed])
        return move, curvature, -float(np.log(bands[0]).sum() + np.log(factor[0].diagonal()).sum())

    def _bands(self, information: Floats) -> Floats:
        """The lower diagonals of the walks' precision, from each period's (patterns, patterns)."""
        periods, patterns, _ = information.shape
        bands, closeness = np.zeros((patterns + 1, periods, patterns)), 1 / np.diff(self.years)
        for below in range(patterns):
            bands[below, :, : patterns - below] = information.diagonal(-below, 1, 2)
        bands[0] += (closeness + np.append(0, closeness[:-1]))[:, None]
        bands[-1, :-1] = -closeness[:-1, None]
        return bands.reshape(patterns + 1, -1)
