"""Decides where old ages are missing, noisy or wrongly open, and puts Kannisto's curve there."""

from dataclasses import replace

import numpy as np

from engine.arrays import Bools, Floats, Ints
from engine.data.extended_ages import extension_caution
from engine.data.mortality import Mortality
from engine.rates.tables.old_ages import CLOSING_AGE, OLD_AGE, extension, smoothing
from engine.rates.tables.open_group import LARGEST_POOLING_ERROR, open_group_error
from engine.rates.tables.sampling_noise import effective_deaths, effective_exposures

LOWEST_LAST_AGE = 60

_FEWEST_OLD_DEATHS = 300  # in a period, from age 80 up: fewer are always smoothed
_ENOUGH_DEATHS = 100  # in a period, at one year of age
_FEWEST_OPEN_DEATHS = 3  # with fewer, 1 / m(x) could give the open group any number of years
_MANY_OPEN_DEATHS = 1000  # in a period: chance then moves life expectancy too little to matter
_BEYOND_CHANCE, _CURVE_ERROR = 4.0, 0.05  # standard errors, and a share, of its expected deaths
_ALWAYS_SMOOTHED = 95
_SMOOTHING_YEARS = 10
_LEAST_RISE = 1.15  # of the death rate over ten years of age


def unknown_rates(data: Mortality) -> Bools:
    """Where the data do not say. An age at which nobody was alive is not unknown."""
    unknown: Bools = ~np.isfinite(data.rates)
    return unknown if data.exposures is None else unknown & (data.exposures != 0)


def repaired(data: Mortality, smooth: bool, as_observed: bool = False) -> Mortality:
    """`as_observed` is for each period's own life table, which keeps what chance explains.

    It also fills old ages without people, and an open group with hardly a death.
    """
    exposures = effective_exposures(data)
    data = _smoothed(data, exposures, smooth)
    wanted = unknown_rates(data)
    if as_observed:
        wanted = ~np.isfinite(data.rates)
        wanted[-1] |= data.rates[-1] == 0
        if data.exposures is not None and data.ages[-1] < CLOSING_AGE:
            wanted[-1] |= effective_deaths(data, exposures)[-1] < _FEWEST_OPEN_DEATHS - 0.5
    doubt = _doubt_of_open_group(data, exposures, as_observed)
    wanted[-1] |= bool(doubt)
    # Each period is extended from its own first unknown old age.
    trailing = np.logical_and.accumulate(wanted[::-1])[::-1]
    wanted &= (data.ages >= OLD_AGE)[:, None] | trailing
    firsts = wanted.argmax(axis=0)
    periods = wanted.any(axis=0) & (data.ages[firsts] >= LOWEST_LAST_AGE) & (firsts > 1)
    if not periods.any():
        return data
    splits = wanted[-1, periods].any() and not (as_observed and not wanted[-1].all())
    ages = _ages_to_closing(data) if splits else data.ages
    if len(ages) > len(data.ages):
        # One open group cannot be split, so all periods are extended from it.
        firsts = np.where(periods, firsts, len(data.ages) - 1)
        wanted[-1], periods = True, data.observed_periods & (periods | ~wanted.any(axis=0))
    rows = np.minimum(np.arange(len(ages)), len(data.ages) - 1)
    wanted = wanted[rows] & periods
    rates = data.rates[rows]
    for first in np.unique(firsts[periods]):
        own = periods & (firsts == first)
        curve = extension(data.rates[:first, own], exposures[:first, own], ages[: first + 1])
        tail = rates[first:, own]
        rates[first:, own] = np.where(wanted[first:, own], curve.rates(ages[first:]), tail)
    deaths, counted = (
        None if counts is None else np.where(wanted, 0.0, counts[rows])
        for counts in (data.deaths, data.exposures)
    )
    extended = replace(data, ages=ages, rates=rates, deaths=deaths, exposures=counted)
    return _told(extended, data.ages[firsts[periods]], doubt)


def _ages_to_closing(data: Mortality) -> Ints:
    last = int(data.ages[-1])
    width = 1 if last - data.ages[-2] == 1 else 5
    return np.append(data.ages, np.arange(last // width * width + width, CLOSING_AGE + 1, width))


def _doubt_of_open_group(data: Mortality, exposures: Floats, allow_chance: bool) -> str:
    """Why its rate cannot stand for the rest of life, if it cannot."""
    age = int(data.ages[-1])
    if not LOWEST_LAST_AGE <= age < CLOSING_AGE or len(data.ages) < 3:
        return ""
    own = np.isfinite(data.rates[-2:]).all(axis=0)
    if not own.any() or not _rises(data, exposures):
        return ""
    curve = extension(data.rates[:-1, own], exposures[:-1, own], data.ages)
    expected = np.full(len(data.timeline), np.nan)
    expected[own] = curve.rates(data.ages[-1:])[0]
    error = open_group_error(data, expected)
    if allow_chance and data.exposures is not None:
        usual = exposures[-1, own] * expected[own]
        excess = (effective_deaths(data, exposures)[-1, own] - usual).sum()
        explained = _CURVE_ERROR * usual.sum() + _BEYOND_CHANCE * np.sqrt(usual.sum())
        if usual.mean() < _MANY_OPEN_DEATHS and abs(excess) < explained:
            return ""
    # A life table's own open rate is right, so it is kept within the curve's margin of error.
    margin = max(0.15, 0.04 * (90 - age))
    if error <= (margin if data.exposures is None else min(margin, LARGEST_POOLING_ERROR)):
        return ""
    return (
        f" The rate given for the last group, from {age}, does not describe the rest of life: it "
        f"would move life expectancy by {error:.1f} years."
    )


def _rises(data: Mortality, exposures: Floats) -> bool:
    """Whether the last closed ages die faster than those before: else the curve is no judge."""
    first, middle = np.searchsorted(data.ages, data.ages[-1] - np.array([20, 10]), side="right") - 1
    if first < 0 or first == middle:
        return True
    deaths = effective_deaths(data, exposures)
    younger, older = (
        deaths[rows].sum() / max(exposures[rows].sum(), 1e-9)
        for rows in np.s_[first:middle, middle:-1]
    )
    return bool(older > _LEAST_RISE * younger)


def _smoothed(data: Mortality, exposures: Floats, asked: bool) -> Mortality:
    ages, observed = data.ages, data.observed_periods
    deaths = effective_deaths(data, exposures)[:, observed].mean(axis=1)
    if ages[-1] < _ALWAYS_SMOOTHED or not (
        asked or deaths[ages >= OLD_AGE].sum() < _FEWEST_OLD_DEATHS
    ):
        return data
    noisy = (deaths < _ENOUGH_DEATHS * np.diff(ages, append=ages[-1] + 1)) & (ages >= OLD_AGE)
    first = int((noisy | (ages >= _ALWAYS_SMOOTHED)).argmax())
    fitted = slice(int(np.searchsorted(ages, ages[first] - _SMOOTHING_YEARS)), len(ages) - 1)
    # Periods that stop short are left to the extension.
    own = observed & ~unknown_rates(data)[first - 1 : first + 1].any(axis=0)
    own &= exposures[fitted].any(axis=0)
    if len(ages[fitted]) < 2 or not own.any():
        return data
    curve = smoothing(data.rates[fitted, own], exposures[fitted, own], ages[fitted.start :])
    rates = data.rates.copy()
    rates[first:, own] = curve.rates(ages[first:])
    note = f"Rates from age {ages[first]} up were smoothed by Kannisto's curve."
    return replace(data, rates=rates, notes=(*data.notes, note))


def _told(data: Mortality, starts: Ints, doubt: str) -> Mortality:
    age, count = int(starts.min()), int((starts == starts.min()).sum())
    when = "" if count == data.observed_periods.sum() else f", in {count} of the periods,"
    text = f"Rates from age {age} up were extended{when} by Kannisto's curve.{doubt}"
    if age > OLD_AGE:
        return replace(data, notes=(*data.notes, text))
    caution = extension_caution(age, when)
    return replace(data, notes=(*data.notes, text), cautions=(*data.cautions, caution))
