"""Plain warnings about forecasts that a demographer would not believe."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.arrays import Floats, Ints
from engine.cautions import Caution, Gravity, has_kind
from engine.rates.catalogue import BAYESIAN
from engine.rates.impossibility import last_quantile
from engine.rates.results import RatesResult, life_expectancy_name
from engine.rates.tables.life_table import age_labels
from engine.rates.tables.sampling_noise import life_expectancy_error
from engine.rates.tables.surface import GRADUATED, observed_life_expectancy

_NOTICEABLE_FALL = 0.05  # years
_BRIEF_YEARS = 5
_STRAYING, _STRAYING_FAR = 2.0, 5.0  # years
_LOWEST_BOUND = 2 / 3  # of the last life expectancy
_ADULT_AGE = 30
# Single ages are noisy, so rates are compared as means over bands of this many years.
_BAND_YEARS = 5
_NOTICEABLE_LOG_RATIO = 0.05
_NEARER_OR_OTHER = "End the forecast earlier, or choose another model."


def with_warnings(results: Sequence[RatesResult]) -> list[RatesResult]:
    """One model's results for one population, with what is implausible added to their cautions."""
    by_sex = {result.data.sex: result for result in results}
    crossing = []
    if "female" in by_sex and "male" in by_sex:
        crossing = _crossing_sexes(by_sex["female"], by_sex["male"])
    return [
        replace(
            result,
            cautions=(
                *dict.fromkeys((*result.cautions, *result.data.cautions)),
                *_doubts_of_life_expectancy(result),
                *_falling_adult_rates(result),
                *(crossing if result.data.sex != "both" else ()),
            ),
        )
        for result in results
    ]


def _doubts_of_life_expectancy(result: RatesResult) -> list[str]:
    """The Bayesian one is the projection's, which brings its own cautions."""
    if result.settings.variant is BAYESIAN:
        return []
    return [*_falling_life_expectancy(result), *_straying_trajectories(result)]


def _falling_life_expectancy(result: RatesResult) -> list[str]:
    age = int(result.data.ages[0])
    last = observed_life_expectancy(result.history, age)[-1]
    central, name = result.central(age), life_expectancy_name(age)
    peak = int(central.argmax())
    # A small population's last value is noisy, and a graduated forecast rightly starts beside it.
    noise = 3 * life_expectancy_error(result.data) if has_kind(result.cautions, GRADUATED) else 0
    below = np.flatnonzero(central < last - _NOTICEABLE_FALL - noise)
    if central[-1] < central[peak] - _NOTICEABLE_FALL:
        return [
            Caution(
                f"{name} falls: from {central[peak]:.1f} in {result.future[peak].label} to "
                f"{central[-1]:.1f} in {result.future[-1].label}; {last:.1f} was last observed.",
                short="The central forecast ends below its peak.",
                cure=_NEARER_OR_OTHER,
                scope="future",
            )
        ]
    # A brief dip is no more than the gap at the jump-off, after an unusually good year.
    lasting = min(_BRIEF_YEARS // result.future.step, len(central) - 1)
    if below.size and below[-1] >= lasting:
        return [
            Caution(
                f"{name} stays below the last observed value: under {last:.1f} through "
                f"{result.future[int(below[-1])].label}.",
                short="Lies below the last observation at times.",
                cure="Start from the observed rates, or fit to more recent years.",
                scope="future",
            )
        ]
    return []


def _straying_trajectories(result: RatesResult) -> list[str]:
    gap = result.central(int(result.data.ages[0]))[-1] - last_quantile(result, 0.5)
    if gap < _STRAYING:
        return _impossible_bound(result)
    return [
        Caution(
            f"The trajectories stray from the central forecast: by {result.future[-1].label} their "
            f"median is about {gap:.0f} years below it.",
            short="The median is below the central forecast.",
            gravity=Gravity.GRAVE if gap > _STRAYING_FAR else Gravity.WARNING,
            cure=_NEARER_OR_OTHER,
            scope="future",
        )
    ]


def _impossible_bound(result: RatesResult) -> list[str]:
    last = observed_life_expectancy(result.data, int(result.data.ages[0]))[-1]
    if last_quantile(result, 0.025) > _LOWEST_BOUND * last:
        return []
    return [
        Caution(
            f"The lower bounds cannot be believed: by {result.future[-1].label} the 95% interval "
            f"reaches below {_LOWEST_BOUND * last:.0f} years.",
            short="The lower bounds cannot be believed.",
            cure=_NEARER_OR_OTHER,
            scope="future",
        )
    ]


def _falling_adult_rates(result: RatesResult) -> list[str]:
    labels, means = _adult_bands(np.log(result.central_rates()), result.data.ages)
    falls = np.diff(means, axis=0) < -_NOTICEABLE_LOG_RATIO
    if not falls.any():
        return []
    period, band = np.argwhere(falls.T)[0]
    return [
        Caution(
            f"Adult death rates fall with age: in {result.future[period].label} they are lower at "
            f"{labels[band + 1]} than at {labels[band]}.",
            short="Some adult death rates fall with age.",
            cure=_NEARER_OR_OTHER,
            scope="ages",
        )
    ]


def _crossing_sexes(female: RatesResult, male: RatesResult) -> list[str]:
    ages = female.data.ages
    if female.future != male.future or not np.array_equal(ages, male.data.ages):
        return []
    age = int(ages[0])
    last_female, last_male = (observed_life_expectancy(r.history, age)[-1] for r in (female, male))
    overtaken = np.flatnonzero(male.central(age) > female.central(age))
    if overtaken.size and last_female > last_male:
        return [
            Caution(
                f"The sexes cross: in {male.future[overtaken[0]].label} males outlive females.",
                short="Males come to outlive females.",
                cure=_NEARER_OR_OTHER,
                scope="future",
            )
        ]
    labels, gap = _adult_bands(np.log(male.central_rates() / female.central_rates()), ages)
    crossed = np.argwhere((gap.T < -_NOTICEABLE_LOG_RATIO) & (gap[:, 0] > 0))
    return [
        Caution(
            f"The sexes cross: in {male.future[period].label} male death rates at "
            f"{labels[band]} are below female ones.",
            short="Some male rates are below female.",
            cure=_NEARER_OR_OTHER,
            scope="ages",
        )
        for period, band in crossed[:1]
    ]


def _adult_bands(log_rates: Floats, ages: Ints) -> tuple[list[str], Floats]:
    """Mean log rates by band of adult age. The open group, with its few survivors, is left out."""
    bands, firsts = np.unique(ages[:-1] // _BAND_YEARS, return_index=True)
    firsts = firsts[bands * _BAND_YEARS >= _ADULT_AGE]
    edges = np.append(firsts, len(ages) - 1)
    means = np.add.reduceat(log_rates, edges)[:-1] / np.diff(edges)[:, None]
    return age_labels(ages[edges])[:-1], means
