"""The most probable surface of log rates, given Poisson deaths and what is usual."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.rates.graduation_prior import Prior

_MOST_ROUNDS = 40
_TOLERANCE = 1e-4


class Solution(NamedTuple):
    """`evidence` is Laplace's approximation of the log likelihood of the prior."""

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
        from scipy.linalg import cho_factor, cho_solve  # slow to import, and seldom needed

        precision = self._precision()
        usual = self.prior.usual_log_rates[:, None] - np.outer(self.prior.usual_pace, self.years)
        values = np.zeros(len(precision))
        if start is not None:
            values[: self._fixed] = start.values[: self._fixed]
        for _ in range(_MOST_ROUNDS):
            expected = self.exposures * np.exp(usual + self._surface(values))
            curvature = precision + self._information(expected)
            factor = cho_factor(curvature, check_finite=False)
            move = cho_solve(factor, self._score(self.deaths - expected) - precision @ values)
            largest = np.abs(self._surface(move)).max()
            values = values + move / max(largest, 1)
            if largest < _TOLERANCE:
                break
        log_rates = usual + self._surface(values)
        likelihood = (self.deaths * log_rates - self.exposures * np.exp(log_rates)).sum()
        evidence = likelihood - values @ precision @ values / 2 - np.log(factor[0].diagonal()).sum()
        return Solution(values, log_rates, curvature, float(evidence))

    def pace(self, solution: Solution) -> Floats:
        trend = solution.values[self.prior.schedule.shape[1] : self._fixed]
        return self.prior.usual_pace - self.prior.trend @ trend

    def level_errors(self, solution: Solution, weights: Floats) -> Floats:
        """The standard errors of the weighted mean of the last log rates, and of its trend."""
        count = self.prior.schedule.shape[1]
        means = np.zeros((len(solution.values), 2))
        means[:count, 0] = weights @ self.prior.schedule
        means[count : self._fixed, 1] = weights @ self.prior.trend
        errors: Floats = np.sqrt((means * np.linalg.solve(solution.curvature, means)).sum(axis=0))
        return errors

    @property
    def _fixed(self) -> int:
        """How many unknowns are the same in all periods."""
        return int(self.prior.schedule.shape[1] + self.prior.trend.shape[1])

    def _precision(self) -> Floats:
        changes = np.diff(np.eye(len(self.years)), axis=0)[:, :-1]
        walk = changes.T @ (changes / np.diff(self.years)[:, None])
        precision = np.eye(self._fixed + len(walk) * self.walks.shape[1])
        precision[self._fixed :, self._fixed :] = np.kron(walk, np.eye(self.walks.shape[1]))
        return precision

    def _surface(self, values: Floats) -> Floats:
        schedule, trend, walks = np.split(values, [self.prior.schedule.shape[1], self._fixed])
        surface: Floats = np.outer(self.prior.trend @ trend, self.years)
        surface += (self.prior.schedule @ schedule)[:, None]
        surface[:, :-1] += self.walks @ walks.reshape(-1, self.walks.shape[1]).T
        return surface

    def _score(self, excess: Floats) -> Floats:
        parts = excess.sum(axis=1) @ self.prior.schedule, excess @ self.years @ self.prior.trend
        return np.concatenate([*parts, (excess[:, :-1].T @ self.walks).ravel()])

    def _information(self, expected: Floats) -> Floats:
        """Row by row, the score of what a unit of each unknown adds to the expected deaths."""
        schedule, trend = self.prior.schedule, self.prior.trend
        total, first, second = (expected @ np.vander(self.years, 3, increasing=True)).T[..., None]
        mixed = schedule.T @ (first * trend)
        top = np.block(
            [[schedule.T @ (total * schedule), mixed], [mixed.T, trend.T @ (second * trend)]]
        )
        weighted = expected.T[:-1, None, :] * self.walks.T  # (periods, patterns, rows)
        rows = weighted.reshape(-1, len(expected))
        years = np.repeat(self.years[:-1], self.walks.shape[1])[:, None]
        across = np.hstack([rows @ schedule, rows @ trend * years])
        within = np.einsum("tij,ts->tisj", weighted @ self.walks, np.eye(len(weighted)))
        return np.block([[top, across.T], [across, within.reshape(len(across), -1)]])
