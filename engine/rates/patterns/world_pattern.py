"""The usual age patterns of mortality and of its decline, from the UN's estimates."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import polynomial

from engine.arrays import Floats, Ints
from engine.data.built_in.world_by_age import ABRIDGED_AGES, between_years, death_rates
from engine.data.location import SEXES, Sex
from engine.rates.tables.life_table import grouped_rates, life_expectancy

_FEWEST_YEARS = 2
_LEVELS = np.arange(30.0, 81.0)  # of e0; beyond them the patterns are held
_LEVELS_POOLED = 4.0  # years of e0 to either side
_OPEN_GROUP_YEARS = 5
_LEAST_SHARE = 0.1  # of the mean over ages
_MATCHING_ROUNDS = 40
_MATCHING_TOLERANCE = 1e-4  # years


@dataclass(frozen=True, eq=False)
class WorldPattern:
    """Means over all countries and years, at the abridged ages.

    Attributes:
        parabolas: (3, females and males, ages); each log rate as a parabola in e0.
        declines: (ages, levels of e0); the fall of log rates in decades that gained.
    """

    parabolas: Floats
    declines: Floats

    def log_rates(self, sex: Sex, e0: float | Floats, ages: Ints) -> Floats:
        """(ages), or (ages, e0). A group such as 0-4 or 85+ gets its life table's rate."""
        by_sex = polynomial.polyval(np.clip(e0, _LEVELS[0], _LEVELS[-1]), self.parabolas)
        finer = np.union1d(ages, ABRIDGED_AGES[ages[0] < ABRIDGED_AGES])
        logs = _at_ages(by_sex.mean(axis=0) if sex == "both" else by_sex[SEXES.index(sex)], finer)
        if len(finer) == len(ages):
            return logs
        return np.log(grouped_rates(np.exp(logs), finer, sex, ages))

    def decline(self, e0: Floats, ages: Ints) -> Floats:
        """(ages, e0): how a fall of mortality is shared among the ages. Each column's mean is 1."""
        shares = _at_ages(between_years(self.declines, _LEVELS, e0), ages)
        shares = np.maximum(shares, _LEAST_SHARE * np.abs(shares).mean(axis=0))
        return np.asarray(shares / shares.mean(axis=0))

    def matched(self, log_rates: Floats, e0: Floats, ages: Ints, sex: Sex) -> Floats:
        """(ages, periods), each moved along the usual decline until it has that e0, or is NaN."""
        known = np.isfinite(e0)
        moved = np.full(log_rates.shape, np.nan)
        values, wanted = log_rates[:, known], e0[known]
        direction, nudge = self.decline(wanted, ages), 1e-4
        for _ in range(_MATCHING_ROUNDS):
            pair = np.stack([values, values - nudge * direction], axis=1)
            here, beside = life_expectancy(np.exp(pair), ages, sex)
            if (np.abs(wanted - here) < _MATCHING_TOLERANCE).all():
                break
            step = (wanted - here) * nudge / np.maximum(beside - here, 1e-12)
            values = values - step.clip(-0.5, 0.5) * direction
        moved[:, known] = values
        return moved


def world_pattern(through: float) -> WorldPattern:
    """From the estimates up to that year, so that a backtest sees nothing later."""
    estimated = death_rates().years[:-1]
    return _of_first_years(max(int((estimated <= through).sum()), _FEWEST_YEARS))


def middle_ages(ages: Ints) -> Floats:
    return ages + np.diff(ages, append=ages[-1] + _OPEN_GROUP_YEARS) / 2


@cache
def _of_first_years(count: int) -> WorldPattern:
    # (sexes, ages, countries, years)
    logs = np.log(np.stack(list(death_rates().values.values()), axis=2))[..., :count]
    e0 = [life_expectancy(np.exp(logs[n]), ABRIDGED_AGES, sex) for n, sex in enumerate(SEXES[:2])]
    parabolas = []
    for own_logs, own_e0 in zip(logs, e0, strict=True):
        usual = own_e0 >= _LEVELS[0]
        parabolas.append(polynomial.polyfit(own_e0[usual], own_logs[:, usual].T, 2))
    level = np.mean(e0, axis=0)
    gained = np.diff(level) > 0
    middles = (level[:, 1:] + level[:, :-1])[gained] / 2
    weights = np.exp(-(((middles[:, None] - _LEVELS) / _LEVELS_POOLED) ** 2) / 2)
    declines = -np.diff(logs.mean(axis=0))[:, gained] @ (weights / weights.sum(axis=0))
    return WorldPattern(np.stack(parabolas, axis=1), declines)


def _at_ages(abridged: Floats, ages: Ints) -> Floats:
    # Straight in the root of age, which follows the steep fall over childhood.
    known, wanted = (np.sqrt(middle_ages(own)) for own in (ABRIDGED_AGES, ages))
    return between_years(abridged.T, known, wanted).T
