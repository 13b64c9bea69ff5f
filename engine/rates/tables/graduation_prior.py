"""What is usual of death rates before the deaths are seen: their schedule, trend and swings."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints
from engine.data.location import Sex

CALM_WALK_SD = 0.012  # of the yearly change that is common to all ages
WALK_SDS: dict[Sex, tuple[float, ...]] = {
    "female": (CALM_WALK_SD, 0.020, 0.040),
    "male": (CALM_WALK_SD, 0.029, 0.058),
    "both": (CALM_WALK_SD, 0.024, 0.048),
}
"""In a calm, a restless and a turbulent population."""

# The yearly fall of the log rate that is usual since 1960, by age.
_USUAL_PACE = ((0, 10, 20, 40, 60, 75, 85, 100, 110), (38, 32, 19, 16, 15, 16, 11, 3, 1))
# How far a population's pace lies from it: as a share, and by age. A spurt or stall of a few years
# says little of the decades ahead, so a short series is held closer.
_PACE_SD, _SHORT_PACE_SD, _PACE_PATTERN_SD = 0.5, 0.3, 0.005
# The correlations between the sexes.
_SCHEDULES_ALIKE, _TRENDS_ALIKE, _WALKS_ALIKE = 0.7, 0.8, 0.9
_TREND_PATTERNS, _WALK_PATTERNS = 10, 4  # for each sex


@dataclass(frozen=True, eq=False)
class Prior:
    """Rows are the ages of each sex in turn. The patterns' weights are standard normal.

    Attributes:
        schedule, trend, walks: (rows, patterns). The walks' are for a standard deviation of 1.
    """

    usual_log_rates: Floats
    usual_pace: Floats
    schedule: Floats
    trend: Floats
    walks: Floats


def prior_of(ages_by_sex: Sequence[Ints], is_short: bool) -> Prior:
    ages = np.concatenate([_middles(own) for own in ages_by_sex])
    count = len(ages_by_sex)
    sex = np.repeat(np.arange(count), [len(own) for own in ages_by_sex])
    same_sex = sex[:, None] == sex
    pace = np.interp(ages, *_USUAL_PACE) / 1000
    fading = (pace / pace.max()).clip(0.1, 0.4) / 0.4
    own = np.full(len(ages), 0.04)
    own[np.diff(sex, append=count) > 0], own[ages < 1] = 0.3, 0.5
    schedule = (
        0.5**2
        + 50**2 * _outer(pace)
        + 0.4**2 * _alike(ages, 25)
        + 0.3**2 * _alike(np.sqrt(ages), 0.8) * _outer(np.exp(-ages / 50))
    )
    trend = (_SHORT_PACE_SD if is_short else _PACE_SD) ** 2 * _outer(pace)
    trend += _PACE_PATTERN_SD**2 * _alike(ages, 15) * _outer(fading)
    # Crises and recoveries move the working ages most.
    swing = np.sqrt(fading) * (1 + 1.5 * np.exp(-0.5 * ((ages - 38) / 17) ** 2)) / 1.6
    walks = (1 + _alike(ages, 20)) / 1.5 * _outer(swing)
    return Prior(
        _usual_log_rates(ages),
        pace,
        _patterns(schedule * np.where(same_sex, 1, _SCHEDULES_ALIKE) + np.diag(own**2)),
        _patterns(trend * np.where(same_sex, 1, _TRENDS_ALIKE), _TREND_PATTERNS * count),
        _patterns(walks * np.where(same_sex, 1, _WALKS_ALIKE), _WALK_PATTERNS * count),
    )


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
    """(rows, patterns) that have this covariance when their weights are standard normal."""
    variances, directions = np.linalg.eigh(covariance)
    patterns: Floats = (directions * np.sqrt(variances.clip(0)))[:, ::-1][:, :most]
    return patterns
