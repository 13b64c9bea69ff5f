"""Kannisto's curve, in which logit m(x) is a straight line in age: it extends and smooths."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints

OLD_AGE = 80
CLOSING_AGE = 100

_FITTED_YEARS = 15
_FEWEST_GROUPS = 3
# The lines of all populations nearly meet here, so the lower the mortality, the steeper the line.
_MEETING_AGE, _MEETING_LOGIT = 110.0, 1.1
_OWN_SLOPE_SHARE = 0.4
_SLOPE_SD = 0.03  # around the usual slope; matters only where deaths are few
_LEVEL_SD = 1.0
_LEVEL_YEARS = 4.0  # the weight of an age in an extension's level halves in about three years
_ROUNDS = 8
_OLDEST = 130
_LEAST_RISE = 0.01  # of the log rate, in a year of age


class Curve(NamedTuple):
    """By period: the logit at `age`, and its rise in a year of age."""

    age: float
    level: Floats
    slope: Floats

    def at(self, exact_ages: Floats) -> Floats:
        logits = self.level + np.outer(exact_ages - self.age, self.slope)
        rates: Floats = 1 / (1 + np.exp(-logits.clip(-30, 30)))
        return rates

    def rates(self, ages: Ints) -> Floats:
        """(groups, periods): central rates of the groups that start at `ages`, the last open."""
        hazards = self.at(np.arange(ages[0], max(_OLDEST, ages[-1] + 1)) + 0.5)
        entering = np.exp(hazards - np.cumsum(hazards, axis=0))
        dying = entering * -np.expm1(-hazards)
        lived = dying / hazards
        lived[-1], dying[-1] = entering[-1] / hazards[-1], entering[-1]
        starts = ages - ages[0]
        rates: Floats = np.add.reduceat(dying, starts) / np.add.reduceat(lived, starts)
        return rates


def extension(rates: Floats, exposures: Floats, ages: Ints) -> Curve:
    """The curve that continues these closed groups.

    `ages` also holds the age at which the last group ends. Fitted freely, the slope overstates
    life expectancy, so it is pulled most of the way to the usual one.
    """
    first = max(
        min(np.searchsorted(ages, ages[-1] - _FITTED_YEARS), len(rates) - _FEWEST_GROUPS), 0
    )
    middles = _middles(ages[first:])
    rates, exposures = rates[first:], exposures[first:]
    free = _fitted(rates, exposures, middles, None)
    nearness = np.exp((middles - middles[-1]) / _LEVEL_YEARS)
    centre = float(np.average(middles, weights=nearness))
    usual = _usual_slope(centre, free.level + free.slope * (centre - free.age))
    slope = usual + _OWN_SLOPE_SHARE * (free.slope - usual)
    return _fitted(rates, exposures * nearness[:, None], middles, slope)


def smoothing(rates: Floats, exposures: Floats, ages: Ints) -> Curve:
    """The curve through these closed groups. `ages` also holds the age at which the last ends."""
    return _fitted(rates, exposures, _middles(ages), None)


def rising(log_rates: Floats, ages: Ints) -> Floats:
    """Log rates, with age on the first axis, that rise from age 80 on. Those that did are kept."""
    first = int(np.searchsorted(ages, OLD_AGE))
    least = (_LEAST_RISE * ages[first:]).reshape(-1, *[1] * (log_rates.ndim - 1))
    old = log_rates[first:] - least
    if not (old[1:] < old[:-1]).any():
        return log_rates
    upper, lower = np.maximum.accumulate(old), np.minimum.accumulate(old[::-1])[::-1]
    return np.concatenate([log_rates[:first], (upper + lower) / 2 + least])


def _middles(ages: Ints) -> Floats:
    return (ages[:-1] + ages[1:]) / 2


def _usual_slope(age: float, level: Floats) -> Floats:
    return ((_MEETING_LOGIT - level) / max(_MEETING_AGE - age, 10)).clip(0.04, 0.16)


def _fitted(rates: Floats, exposures: Floats, middles: Floats, slope: Floats | None) -> Curve:
    """By Poisson likelihood, so zeros are data. Weak priors hold a period with hardly a death."""
    deaths = np.nan_to_num(rates) * exposures
    centre = float(np.average(middles, weights=deaths.sum(axis=1) + 1e-9))
    offsets = (middles - centre)[:, None]
    overall = (deaths.sum() + 0.5) / (exposures.sum() + 1)
    crude = ((deaths.sum(axis=0) + 0.5) / (exposures.sum(axis=0) + 0.5 / overall)).clip(1e-6, 0.9)
    start = level = np.log(crude / (1 - crude))
    free = slope is None
    slope = _usual_slope(centre, start) if slope is None else slope
    for _ in range(_ROUNDS):
        fitted = Curve(centre, level, slope).at(middles)
        score = (deaths - exposures * fitted) * (1 - fitted)
        weight = exposures * fitted * (1 - fitted) ** 2
        r0 = score.sum(axis=0) - (level - start) / _LEVEL_SD**2
        r1 = (score * offsets).sum(axis=0) - (slope - _usual_slope(centre, level)) / _SLOPE_SD**2
        m0 = weight.sum(axis=0) + _LEVEL_SD**-2
        m1 = (weight * offsets).sum(axis=0) * free
        m2 = (weight * offsets**2).sum(axis=0) + _SLOPE_SD**-2
        level = level + ((m2 * r0 - m1 * r1) / (m0 * m2 - m1**2)).clip(-1, 1)
        slope = slope + free * ((m0 * r1 - m1 * r0) / (m0 * m2 - m1**2)).clip(-0.05, 0.05)
    return Curve(centre, level, slope)
