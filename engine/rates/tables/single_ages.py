"""Death rates of age groups as those of single ages, which give back each group's q(x)."""

import numpy as np

from engine.arrays import Floats, Ints
from engine.data.location import Sex
from engine.rates.patterns.world_pattern import middle_ages, world_pattern
from engine.rates.tables.life_table import grouped_rates, life_table
from engine.rates.tables.old_ages import CLOSING_AGE, extension

SINGLE_AGES: Ints = np.arange(CLOSING_AGE + 1)

_PEOPLE = 1e6  # born each year: so many that the rates alone decide the curve of old ages
_HALVINGS, _LARGEST_FACTOR = 45, 20.0  # the logarithm of the factor on a group's rates


def single_age_rates(rates: Floats, ages: Ints, sex: Sex) -> Floats:
    """(`SINGLE_AGES`, columns), from (`ages`, columns) that start at 0 and are open by 100.

    Log rates follow a monotone cubic in log age, and within the open group Kannisto's curve. Each
    group's are then multiplied alike, until it has its own q(x), or if it is open its own e(x).
    """
    if len(ages) == len(SINGLE_AGES):
        return rates
    table, last = life_table(rates, ages, sex), int(ages[-1])
    single = np.empty((len(SINGLE_AGES), rates.shape[1]))
    single[:last] = np.exp(_smooth_log_rates(rates, ages, sex, table.ex[0]))
    single[last:] = rates[-1]
    if last < CLOSING_AGE:
        single[last:] = extension(rates[:-1], _PEOPLE * table.Lx[:-1], ages).rates(
            SINGLE_AGES[last:]
        )
    groups = np.searchsorted(ages, SINGLE_AGES, side="right") - 1
    low, high = (np.full(rates.shape, side * _LARGEST_FACTOR) for side in (-1, 1))
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        tried = life_table(single * np.exp(middle)[groups], SINGLE_AGES, sex)
        too_low = 1 - np.multiply.reduceat(1 - tried.qx, ages) < table.qx
        too_low[-1] = tried.ex[last] > table.ex[-1]
        low, high = np.where(too_low, middle, low), np.where(too_low, high, middle)
    is_single = np.diff(ages, append=CLOSING_AGE + 1) == 1
    is_kept = is_single[:, np.newaxis] | (rates == 0)
    return np.where(is_kept[groups], rates[groups], single * np.exp(high)[groups])


def regrouped_log_rates(log_rates: Floats, ages: Ints, sex: Sex, groups: Ints) -> Floats:
    """One schedule, for any other age groups. Beyond 100, the rate of 100+ is held."""
    if np.array_equal(ages, groups):
        return log_rates
    own, wanted = (np.unique(each.clip(max=CLOSING_AGE)) for each in (ages, groups))
    rates = grouped_rates(np.exp(log_rates)[:, np.newaxis], ages, sex, own)
    rates = grouped_rates(single_age_rates(rates, own, sex), SINGLE_AGES, sex, wanted)
    return np.asarray(np.log(rates[np.minimum(np.arange(len(groups)), len(wanted) - 1), 0]))


def _smooth_log_rates(rates: Floats, ages: Ints, sex: Sex, e0: Floats) -> Floats:
    """At the single ages below the open group. Groups without deaths tell nothing of the shape."""
    from scipy.interpolate import PchipInterpolator  # slow to import

    if ages[1] > 1:  # infants die far more often than the rest of their group, as is usual
        world, finer = world_pattern(np.inf), np.insert(ages, 1, 1)
        ratios = np.exp(world.log_rates(sex, e0, finer)[:2] - world.log_rates(sex, e0, ages)[0])
        rates, ages = np.vstack([rates[0] * ratios, rates[1:]]), finer
    knots = np.tile(middle_ages(ages)[:, np.newaxis], rates.shape[1])
    knots[-1] = ages[-1] + 0.75 / rates[-1]  # about the mean age of the open group's people
    wanted, columns = np.log(np.arange(ages[-1]) + 0.5), []
    for own, at in zip(rates.T, np.log(knots.T), strict=True):
        at, logs = at[own > 0], np.log(own[own > 0])
        is_curve = len(at) > 1
        inside = wanted.clip(at[0])
        columns.append(PchipInterpolator(at, logs)(inside) if is_curve else 0 * wanted + logs)
    return np.column_stack(columns)
