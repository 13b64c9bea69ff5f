"""Smooths a surface of rates over age and time, where deaths or years are too few for a model.

Deaths are Poisson, so zeros are data. The log rates are a schedule by age, a trend by age and a
few random walks, each smooth in age and drawn towards what is usual. This finds their most
probable values, and how uncertain the level of mortality remains.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints
from engine.data.mortality import Mortality
from engine.rates.life_table import years_lost
from engine.rates.old_ages import OLD_AGE, extension
from engine.rates.sampling_noise import effective_deaths, effective_exposures

SHORT_YEARS = 14  # a series that spans fewer years does not show the pace of each age
_FEWEST_DEATHS = 1000  # in a period
_MOST_ZEROS = 0.05
# The standard error of a typical age's yearly trend that a model can bear: in a long and whole
# series, in one with gaps, and in a short one.
_SLOPE_ERROR, _SLOPE_ERROR_WITH_GAPS, _SLOPE_ERROR_IF_SHORT = 0.005, 0.002, 0.0003

# The yearly fall of the log rate that is usual since 1960, by age.
_USUAL_PACE = ((0, 10, 20, 40, 60, 75, 85, 100, 110), (38, 32, 19, 16, 15, 16, 11, 3, 1))
# How far a population's pace lies from it: as a share, and by age. A spurt or stall of a few years
# says little of the decades ahead, so a short series is held closer.
_PACE_SD, _SHORT_PACE_SD, _PACE_PATTERN_SD = 0.5, 0.3, 0.005
_SLOWEST_SHARE, _FASTEST_IF_SHORT = 0.15, 1.75  # of the usual pace
CALM_WALK_SD = 0.012  # of the yearly change that is common to all ages
_WALK_SDS = (CALM_WALK_SD, 2 * CALM_WALK_SD, 4 * CALM_WALK_SD)
_WALK_PATTERNS = 4
_MOST_ROUNDS = 40
_TOLERANCE = 1e-4


@dataclass(frozen=True, eq=False)
class Graduated:
    """Changes are those of log rates in one period. The three `sd` are of their common level.

    Attributes:
        log_rates: (ages, observed periods).
        pace: The lasting fall at each age, above 0 throughout.
        is_short: Whether `pace` is a better guide to the future than the change over the series.
    """

    log_rates: Floats
    pace: Floats
    is_short: bool
    jump_off_sd: float
    walk_sd: float
    drift_sd: float


def reason_to_graduate(data: Mortality) -> str:
    """What makes these data too noisy for a model as it was published; empty if nothing does."""
    observed = data.observed_periods
    exposures = effective_exposures(data)[:, observed]
    deaths = effective_deaths(data, effective_exposures(data))[:, observed]
    counted = (exposures > 0) & (data.ages < OLD_AGE)[:, None]
    if deaths.sum(axis=0).mean() < _FEWEST_DEATHS:
        return "Deaths are few"
    if counted.any() and (zeros := (deaths[counted] == 0).mean()) > _MOST_ZEROS:
        return f"{zeros:.0%} of the rates below age {OLD_AGE} are zero"
    years = data.timeline.starts[observed]
    typical = np.median(deaths.mean(axis=1)[exposures.any(axis=1)])
    slope_error = 1 / np.sqrt(max(typical, 1e-9) * len(years) * years.var())
    if np.ptp(years) < SHORT_YEARS and slope_error > _SLOPE_ERROR_IF_SHORT:
        return "The series is too short to show the pace of each age"
    if slope_error > (_SLOPE_ERROR if observed.all() else _SLOPE_ERROR_WITH_GAPS):
        return "The deaths and years are too few to show the pace of each age"
    return ""


def graduate(data: Mortality) -> Graduated:
    observed, step = data.observed_periods, data.timeline.step
    exposures = effective_exposures(data)
    deaths, exposures = effective_deaths(data, exposures)[:, observed], exposures[:, observed]
    years = (data.timeline.starts - data.timeline.starts[observed][-1])[observed]
    problem = _Problem(deaths, exposures, _middles(data.ages), years.astype(float))
    best = problem.solve(_WALK_SDS[0], None)
    for walk_sd in _WALK_SDS[1:]:
        rival = problem.solve(walk_sd, best)
        if rival.evidence < best.evidence + 1:
            break
        best = rival
    log_rates = _extended(best.log_rates, exposures, data.ages)
    weights = years_lost(np.exp(log_rates[:, -1]), data.ages, data.sex)
    weights /= weights.sum()
    jump_off_sd, drift_sd = problem.level_errors(best, weights)
    is_short = bool(np.ptp(years) < SHORT_YEARS)
    shares = problem.pace(best) / problem.usual_pace
    return Graduated(
        log_rates,
        step
        * problem.usual_pace
        * shares.clip(_SLOWEST_SHARE, _FASTEST_IF_SHORT if is_short else None),
        is_short,
        jump_off_sd,
        float(best.walk_sd * np.linalg.norm(weights @ problem.walks) * np.sqrt(step)),
        drift_sd * step,
    )


class _Solution(NamedTuple):
    walk_sd: float
    values: Floats
    log_rates: Floats
    curvature: Floats
    evidence: float


class _Problem:
    """The unknowns are the weights of the schedule's, the trend's and each period's patterns.

    The walks are 0 in the last period, whose rates are therefore the schedule.
    """

    def __init__(self, deaths: Floats, exposures: Floats, ages: Floats, years: Floats) -> None:
        self.deaths, self.exposures, self.years = deaths, exposures, years
        self.usual_pace: Floats = np.interp(ages, *_USUAL_PACE) / 1000
        self.usual = _usual_log_rates(ages)[:, None] - np.outer(self.usual_pace, years)
        pace = np.outer(self.usual_pace, self.usual_pace)
        fading = (self.usual_pace / self.usual_pace.max()).clip(0.1, 0.4) / 0.4
        own = np.full(len(ages), 0.04)
        own[-1], own[ages < 1] = 0.3, 0.5
        self.schedule = _patterns(
            0.5**2
            + 50**2 * pace
            + 0.4**2 * _alike(ages, 25)
            + 0.3**2 * _alike(np.sqrt(ages), 0.8) * _outer(np.exp(-ages / 50))
            + np.diag(own**2)
        )
        pace_sd = _SHORT_PACE_SD if np.ptp(years) < SHORT_YEARS else _PACE_SD
        self.trend = _patterns(
            pace_sd**2 * pace + _PACE_PATTERN_SD**2 * _alike(ages, 15) * _outer(fading), 10
        )
        self.walks = _patterns(
            (1 + _alike(ages, 20)) / 1.5 * _outer(np.sqrt(fading)), _WALK_PATTERNS
        )
        self.fixed = self.schedule.shape[1] + self.trend.shape[1]

    def solve(self, walk_sd: float, start: _Solution | None) -> _Solution:
        """By Newton's method. The evidence is Laplace's approximation of the log likelihood."""
        from scipy.linalg import cho_factor, cho_solve  # slow to import, and seldom needed

        prior = self._prior(walk_sd)
        values = np.zeros(len(prior)) if start is None else start.values
        for _ in range(_MOST_ROUNDS):
            expected = self.exposures * np.exp(self.usual + self._surface(values))
            curvature = prior + self._information(expected)
            factor = cho_factor(curvature, check_finite=False)
            move = cho_solve(factor, self._score(self.deaths - expected) - prior @ values)
            largest = np.abs(self._surface(move)).max()
            values = values + move / max(largest, 1)
            if largest < _TOLERANCE:
                break
        log_rates = self.usual + self._surface(values)
        likelihood = (self.deaths * log_rates - self.exposures * np.exp(log_rates)).sum()
        volume = np.log(factor[0].diagonal()).sum() + (len(prior) - self.fixed) * np.log(walk_sd)
        evidence = likelihood - values @ prior @ values / 2 - volume
        return _Solution(walk_sd, values, log_rates, curvature, float(evidence))

    def pace(self, solution: _Solution) -> Floats:
        return self.usual_pace - self.trend @ solution.values[self.schedule.shape[1] : self.fixed]

    def level_errors(self, solution: _Solution, weights: Floats) -> Floats:
        """The standard errors of the weighted mean of the last log rates, and of its trend."""
        count = self.schedule.shape[1]
        means = np.zeros((len(solution.values), 2))
        means[:count, 0], means[count : self.fixed, 1] = (
            weights @ self.schedule,
            weights @ self.trend,
        )
        errors: Floats = np.sqrt((means * np.linalg.solve(solution.curvature, means)).sum(axis=0))
        return errors

    def _prior(self, walk_sd: float) -> Floats:
        changes = np.diff(np.eye(len(self.years)), axis=0)[:, :-1]
        walk = changes.T @ (changes / np.diff(self.years)[:, None]) / walk_sd**2
        prior = np.eye(self.fixed + len(walk) * self.walks.shape[1])
        prior[self.fixed :, self.fixed :] = np.kron(walk, np.eye(self.walks.shape[1]))
        return prior

    def _surface(self, values: Floats) -> Floats:
        schedule, trend, walks = np.split(values, [self.schedule.shape[1], self.fixed])
        surface = (self.schedule @ schedule)[:, None] + np.outer(self.trend @ trend, self.years)
        surface[:, :-1] += self.walks @ walks.reshape(-1, self.walks.shape[1]).T
        return surface

    def _score(self, excess: Floats) -> Floats:
        parts = excess.sum(axis=1) @ self.schedule, excess @ self.years @ self.trend
        return np.concatenate([*parts, (excess[:, :-1].T @ self.walks).ravel()])

    def _information(self, expected: Floats) -> Floats:
        """Row by row, the score of what a unit of each unknown adds to the expected deaths."""
        fixed = np.hstack([self.schedule, self.trend])
        is_trend = np.arange(self.fixed) >= self.schedule.shape[1]
        moments = expected @ np.vander(self.years, 3, increasing=True)
        blocks = [fixed.T @ (fixed * moment[:, None]) for moment in moments.T]
        top = np.choose(is_trend[:, None].astype(int) + is_trend, blocks)
        weighted = expected.T[:-1, None, :] * self.walks.T  # (periods, patterns, ages)
        across = weighted @ fixed * np.where(is_trend, self.years[:-1, None, None], 1)
        within = np.einsum("tij,ts->tisj", weighted @ self.walks, np.eye(len(weighted)))
        across = across.reshape(-1, self.fixed)
        return np.block([[top, across.T], [across, within.reshape(len(across), -1)]])


def _middles(ages: Ints) -> Floats:
    middles: Floats = ages + np.append(np.diff(ages) / 2, max((100 - ages[-1]) / 2.5, 2))
    return middles


def _usual_log_rates(ages: Floats) -> Floats:
    childhood = 0.006 * (ages < 1) + 0.0006 * np.exp(-ages / 2.5) + 0.0001
    youth = 0.0004 / (1 + np.exp((17 - ages) / 1.5))
    log_rates: Floats = np.log(childhood + youth + 1 / (1 + np.exp(11 - 0.105 * ages)))
    return log_rates


def _alike(positions: Floats, reach: float) -> Floats:
    return np.exp(-0.5 * ((positions[:, None] - positions) / reach) ** 2)


def _outer(values: Floats) -> Floats:
    return np.outer(values, values)


def _patterns(covariance: Floats, most: int | None = None) -> Floats:
    """(ages, patterns) that have this covariance when their weights are standard normal."""
    variances, directions = np.linalg.eigh(covariance)
    patterns: Floats = (directions * np.sqrt(variances.clip(0)))[:, ::-1][:, :most]
    return patterns


def _extended(log_rates: Floats, exposures: Floats, ages: Ints) -> Floats:
    """Old ages that have no counts follow Kannisto's curve, as they did before."""
    first = int(np.flatnonzero(exposures.any(axis=1))[-1]) + 1
    if first == len(ages):
        return log_rates
    weights = np.broadcast_to(exposures.sum(axis=1, keepdims=True), exposures.shape)
    curve = extension(np.exp(log_rates[:first]), weights[:first], ages[: first + 1])
    return np.vstack([log_rates[:first], np.log(curve.rates(ages[first:]))])
