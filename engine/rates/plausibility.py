"""Plain warnings about forecasts that a demographer would not believe."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from engine.arrays import Floats, Ints
from engine.cautions import Caution, Gravity, has_kind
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
_doubt = partial(Caution, cure="End the forecast earlier, or choose another model.", scope="future")


def with_warnings(results: Sequence[RatesResult]) -> list[RatesResult]:
    """One model's results for one population, with what is implausible added to their cautions."""
    by_sex = {result.data.sex: result for result in results}
    is_paired = "female" in by_sex and "male" in by_sex
    crossing = list(_crossing_sexes(by_sex["female"], by_sex["male"])) if is_paired else []

    def warned(result: RatesResult) -> RatesResult:
        cautions = list(dict.fromkeys((*result.cautions, *result.data.cautions)))
        if not result.settings.is_derived:  # or the projection brings its own cautions
            cautions += [*_falling_life_expectancy(result), *_straying_trajectories(result)]
        cautions += [*_falling_adult_rates(result), *crossing * (result.data.sex != "both")]
        return replace(result, cautions=tuple(cautions))

    return list(map(warned, results))


def _falling_life_expectancy(result: RatesResult) -> Iterator[Caution]:
    age = result.first_age
    last = observed_life_expectancy(result.history, age)[-1]
    central, name = result.central(age), life_expectancy_name(age)
    peak = int(central.argmax())
    # A small population's last value is noisy, and a graduated forecast rightly starts beside it.
    noise = 3 * life_expectancy_error(result.data) if has_kind(result.cautions, GRADUATED) else 0
    below = np.flatnonzero(central < last - _NOTICEABLE_FALL - noise)
    # A brief dip is no more than the gap at the jump-off, after an unusually good year.
    lasting = min(_BRIEF_YEARS // result.future.step, len(central) - 1)
    if central[-1] < central[peak] - _NOTICEABLE_FALL:
        yield _doubt(
            f"{name} falls: from {central[peak]:.1f} in {result.future[peak].label} to "
            f"{central[-1]:.1f} in {result.future[-1].label}; {last:.1f} was last observed.",
            short="The central forecast ends below its peak.",
        )
    elif below.size and below[-1] >= lasting:
        yield _doubt(
            f"{name} stays below the last observed value: under {last:.1f} through "
            f"{result.future[int(below[-1])].label}.",
            short="Lies below the last observation at times.",
            cure="Start from the observed rates, or fit to more recent years.",
        )


def _straying_trajectories(result: RatesResult) -> Iterator[Caution]:
    gap, end = result.central(result.first_age)[-1] - last_quantile(result, 0.5), result.future[-1]
    lowest = _LOWEST_BOUND * observed_life_expectancy(result.data, result.first_age)[-1]
    if not gap < _STRAYING:
        yield _doubt(
            f"The trajectories stray from the central forecast: by {end.label} their median is "
            f"about {gap:.0f} years below it.",
            short="The median is below the central forecast.",
            gravity=Gravity.GRAVE if gap > _STRAYING_FAR else Gravity.WARNING,
        )
    elif not last_quantile(result, 0.025) > lowest:
        yield _doubt(
            f"The lower bounds cannot be believed: by {end.label} the 95% interval reaches below "
            f"{lowest:.0f} years.",
            short="The lower bounds cannot be believed.",
        )


def _falling_adult_rates(result: RatesResult) -> Iterator[Caution]:
    labels, means = _adult_bands(np.log(result.central_rates()), result.data.ages)
    falls = np.diff(means.T) < -_NOTICEABLE_LOG_RATIO
    if result.settings.is_derived:  # a hump that its life table has is no fault of the forecast
        _, last = _adult_bands(np.log(result.history.rates[:, -1:]), result.data.ages)
        falls &= np.diff(last.T) >= 0
    for period, band in np.argwhere(falls)[:1]:
        yield _doubt(
            f"Adult death rates fall with age: in {result.future[period].label} they are lower at "
            f"{labels[band + 1]} than at {labels[band]}.",
            short="Some adult death rates fall with age.",
            scope="ages",
        )


def _crossing_sexes(female: RatesResult, male: RatesResult) -> Iterator[Caution]:
    ages, age = female.data.ages, female.first_age
    if female.future != male.future or not np.array_equal(ages, male.data.ages):
        return
    last_female, last_male = (observed_life_expectancy(r.history, age)[-1] for r in (female, male))
    overtaken = np.flatnonzero(male.central(age) > female.central(age))
    if overtaken.size and last_female > last_male:
        yield _doubt(
            f"The sexes cross: in {male.future[overtaken[0]].label} males outlive females.",
            short="Males come to outlive females.",
        )
        return
    labels, gap = _adult_bands(np.log(male.central_rates() / female.central_rates()), ages)
    for period, band in np.argwhere((gap.T < -_NOTICEABLE_LOG_RATIO) & (gap[:, 0] > 0))[:1]:
        yield _doubt(
            f"The sexes cross: in {male.future[period].label} male death rates at "
            f"{labels[band]} are below female ones.",
            short="Some male rates are below female.",
            scope="ages",
        )


def _adult_bands(log_rates: Floats, ages: Ints) -> tuple[list[str], Floats]:
    """Mean log rates by band of adult age. The open group, with its few survivors, is left out."""
    bands, firsts = np.unique(ages[:-1] // _BAND_YEARS, return_index=True)
    firsts = firsts[bands * _BAND_YEARS >= _ADULT_AGE]
    edges = np.append(firsts, len(ages) - 1)
    means = np.add.reduceat(log_rates, edges)[:-1] / np.diff(edges)[:, None]
    return age_labels(ages[edges])[:-1], means
