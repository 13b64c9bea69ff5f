"""Smooths a surface of rates over age and time, where deaths or years are too few for a model.

Deaths are Poisson, so zeros are data. The log rates are a schedule by age, a trend by age and a
few random walks, each smooth in age and drawn towards what is usual. This finds their most
probable values, and how uncertain the level of mortality remains. Females and males mostly move
together, so each one's deaths steady the other's rates.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints
from engine.data.mortality import Mortality
from engine.rates.tables.graduation_fit import Problem, Solution
from engine.rates.tables.graduation_prior import WALK_SDS, prior_of
from engine.rates.tables.life_table import years_lost
from engine.rates.tables.old_ages import OLD_AGE, extension
from engine.rates.tables.sampling_noise import effective_deaths, effective_exposures

SHORT_YEARS = 14  # a series that spans fewer years does not show the pace of each age
_FEWEST_DEATHS = 1000  # in a period
_MOST_ZEROS = 0.05
# The standard error of a typical age's yearly trend that a model can bear: in a long and whole
# series, in one with gaps, and in a short one.
_SLOPE_ERROR, _SLOPE_ERROR_WITH_GAPS, _SLOPE_ERROR_IF_SHORT = 0.005, 0.002, 0.0003
_SLOWEST_SHARE, _FASTEST_IF_SHORT = 0.15, 1.75  # of the usual pace


@dataclass(frozen=True, eq=False)
class Graduated:
    """Changes are those of log rates in one period. The three `sd` are of their common level.

    Attributes:
        log_rates: (ages, observed periods).
        pace: The lasting fall at each age, above 0 throughout.
        is_short: Whether `pace` is a better guide to the future than the change over the series.
        is_paired: Whether the other sex's deaths went into it.
    """

    log_rates: Floats
    pace: Floats
    is_short: bool
    jump_off_sd: float
    walk_sd: float
    drift_sd: float
    is_paired: bool


def reason_to_graduate(data: Mortality) -> str:
    """What makes these data too noisy for a model as it was published; empty if nothing does."""
    observed = data.observed_periods
    deaths, exposures = _counts(data)
    counted = (exposures > 0) & (data.ages < OLD_AGE)[:, None]
    if deaths.sum(axis=0).mean() < _FEWEST_DEATHS:
        return "Deaths are few"
    if counted.any() and (zeros := (deaths[counted] == 0).mean()) > _MOST_ZEROS:
        return f"{zeros:.0%} of the rates below age {OLD_AGE} are zero"
    years = data.timeline.starts[observed]
    typical = np.median(deaths.mean(axis=1)[exposures.any(axis=1)])
    slope_error = 1 / np.sqrt(max(typical, 1e-9) * len(years) * years.var())
    if _is_short(years) and slope_error > _SLOPE_ERROR_IF_SHORT:
        return "The series is too short to show the pace of each age"
    if slope_error > (_SLOPE_ERROR if observed.all() else _SLOPE_ERROR_WITH_GAPS):
        return "The deaths and years are too few to show the pace of each age"
    return ""


class Graduator:
    """Graduates a location's populations. Its females and males are fitted once, as a pair."""

    def __init__(self, population: Sequence[Mortality]) -> None:
        self._pair = [data for sex in ("female", "male") for data in population if data.sex == sex]

    def __call__(self, data: Mortality) -> Graduated:
        return self._paired[self._pair.index(data)] if self._has(data) else graduate(data)

    def _has(self, data: Mortality) -> bool:
        dates = {tuple(own.timeline.starts[own.observed_periods]) for own in self._pair}
        return len(self._pair) == 2 and len(dates) == 1 and data in self._pair

    @cached_property
    def _paired(self) -> list[Graduated]:
        """Apart after all, if the deaths speak against sexes that move together."""
        apart, together = [_best_fit([data]) for data in self._pair], _best_fit(self._pair)
        if sum(fit.solution.evidence for fit in apart) > together.solution.evidence:
            return [fit.graduated(0) for fit in apart]
        return [together.graduated(0), together.graduated(1)]


def graduate(data: Mortality) -> Graduated:
    return _best_fit([data]).graduated(0)


class _Fit(NamedTuple):
    group: Sequence[Mortality]
    problem: Problem
    solution: Solution

    def graduated(self, number: int) -> Graduated:
        data, (_, problem, solution) = self.group[number], self
        first, step = sum(len(own.ages) for own in self.group[:number]), data.timeline.step
        rows = slice(first, first + len(data.ages))
        log_rates = _extended(solution.log_rates[rows], problem.exposures[rows], data.ages)
        weights = np.zeros(len(problem.exposures))
        weights[rows] = years_lost(np.exp(log_rates[:, -1]), data.ages, data.sex)
        weights /= weights.sum()
        jump_off_sd, drift_sd = problem.level_errors(solution, weights)
        is_short, usual = _is_short(problem.years), problem.prior.usual_pace[rows]
        shares = problem.pace(solution)[rows] / usual
        return Graduated(
            log_rates,
            step * usual * shares.clip(_SLOWEST_SHARE, _FASTEST_IF_SHORT if is_short else None),
            is_short,
            jump_off_sd,
            float(np.linalg.norm(weights @ problem.walks) * np.sqrt(step)),
            drift_sd * step,
            len(self.group) > 1,
        )


def _best_fit(group: Sequence[Mortality]) -> _Fit:
    """With the calmest walks that the deaths allow. All of `group` have the same dates."""
    dates = group[0].timeline.starts[group[0].observed_periods]
    years = (dates - dates[-1]).astype(float)
    deaths, exposures = np.concatenate([_counts(data) for data in group], axis=1)
    prior = prior_of([data.ages for data in group], _is_short(years))
    fits: list[_Fit] = []
    for sds in zip(*(WALK_SDS[data.sex] for data in group), strict=True):
        by_row = np.repeat(sds, [len(data.ages) for data in group])
        problem = Problem(deaths, exposures, years, prior, by_row)
        solution = problem.solve(fits[-1].solution if fits else None)
        if fits and solution.evidence < fits[-1].solution.evidence + 1:
            break
        fits.append(_Fit(group, problem, solution))
    return fits[-1]


def _counts(data: Mortality) -> Floats:
    """(deaths and exposures, ages, observed periods)."""
    exposures = effective_exposures(data)
    return np.array([effective_deaths(data, exposures), exposures])[..., data.observed_periods]


def _is_short(years: Floats | Ints) -> bool:
    return bool(np.ptp(years) < SHORT_YEARS)


def _extended(log_rates: Floats, exposures: Floats, ages: Ints) -> Floats:
    """Old ages that have no counts follow Kannisto's curve, as they did before."""
    first = int(np.flatnonzero(exposures.any(axis=1))[-1]) + 1
    if first == len(ages):
        return log_rates
    weights = np.broadcast_to(exposures.sum(axis=1, keepdims=True), exposures.shape)
    curve = extension(np.exp(log_rates[:first]), weights[:first], ages[: first + 1])
    return np.vstack([log_rates[:first], np.log(curve.rates(ages[first:]))])
