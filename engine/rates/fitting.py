"""One interface to every age-specific model."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from engine.data.location import Sex
from engine.data.mortality import Mortality
from engine.errors import LifeGUIError, SettingsError
from engine.progress import Progress, ignore_progress, part_of
from engine.projection import Projection
from engine.rates import catalogue
from engine.rates.extrapolation import Prepared, WithheldError, extrapolate
from engine.rates.patterns.age_pattern import derive_rates
from engine.rates.plausibility import with_warnings
from engine.rates.preparation import FEWEST_DATES, cut_years, prepare
from engine.rates.results import RatesResult
from engine.rates.settings import RatesSettings

_PAIR: tuple[Sex, ...] = ("female", "male")


@dataclass(frozen=True)
class Failure:
    """Why the model with this title gave no result. `kind` names a cure, as that of a caution."""

    title: str
    reason: str
    kind: str = ""


def fit_models(
    population: Sequence[Mortality],
    sexes: Sequence[Sex],
    choices: Sequence[RatesSettings],
    projection: Projection | None = None,
    progress: Progress = ignore_progress,
) -> tuple[tuple[RatesResult, ...], tuple[Failure, ...]]:
    """Several models, with their trajectories drawn. One that fails does not stop the others."""
    results: list[RatesResult] = []
    failures = []
    for number, settings in enumerate(choices):
        own = part_of(progress, number / len(choices), (number + 1) / len(choices))
        try:
            fitted = fit_model(population, sexes, settings, projection, part_of(own, 0, 0.7))
        except LifeGUIError as error:
            kind = error.kind if isinstance(error, WithheldError) else ""
            failures.append(Failure(settings.title, str(error), kind))
            continue
        for position, result in enumerate(fitted):
            own(0.7 + 0.3 * position / len(fitted), f"{result.title}: life tables")
            result.life_expectancy(int(result.data.ages[0]))
        results += fitted
    return tuple(results), tuple(failures)


def fit_model(
    population: Sequence[Mortality],
    sexes: Sequence[Sex],
    settings: RatesSettings,
    projection: Projection | None = None,
    progress: Progress = ignore_progress,
    *,
    withhold: bool = True,
) -> list[RatesResult]:
    """A result for each of `sexes`. `population` holds all the sexes known of one location.

    A joint model reads females and males even if only one of them is asked for. `projection` is
    the Bayesian one, for the model that gives it an age pattern. An impossible forecast is
    refused, unless it is only to be scored: then `withhold` is False.
    """
    if settings.variant is catalogue.BAYESIAN:
        groups = _groups(population, sexes, settings)
        progress(0, f"{settings.variant.title}: fitting")
        results = [r for group in groups for r in derive_rates(group, sexes, projection, settings)]
    else:
        shown = sexes if withhold else ()
        results = extrapolate(partial(_prepared, population, sexes), shown, settings, progress)
    return [result for result in with_warnings(results) if result.data.sex in sexes]


def _prepared(
    population: Sequence[Mortality], sexes: Sequence[Sex], settings: RatesSettings
) -> Prepared:
    groups = _groups(population, sexes, settings)
    fitted = [data for group in groups for data in group if data.sex in _PAIR]
    if len(fitted) == 1:
        for data in population:
            if data.sex in _PAIR and data.sex != fitted[0].sex:
                with suppress(LifeGUIError):  # a fault in the other sex is none of this one's
                    partner = prepare(data, settings, FEWEST_DATES)
                    return Prepared(groups, [partner] * (partner.timeline == fitted[0].timeline))
    return Prepared(groups)


def _groups(
    population: Sequence[Mortality], sexes: Sequence[Sex], settings: RatesSettings
) -> list[list[Mortality]]:
    """The prepared data, in the groups that are fitted together."""
    by_sex = {data.sex: data for data in population}
    for sex in sexes:
        if sex not in by_sex:
            raise SettingsError(
                f"{population[0].location.name}: there are no rates for the sex “{sex}”, only for "
                f"{' and '.join(by_sex)}."
            )
    # An age pattern needs no trend, so one life table will do.
    fewest = 1 if settings.variant is catalogue.BAYESIAN else FEWEST_DATES
    if not (settings.variant.joint and set(_PAIR) <= set(by_sex) and set(_PAIR) & set(sexes)):
        return [[prepare(by_sex[sex], settings, fewest)] for sex in sexes]
    apart = [prepare(by_sex[sex], settings, fewest) for sex in _PAIR]
    common = replace(settings, open_age=max(min(int(data.ages[-1]) for data in apart), 10))
    start = max(data.timeline.start for data in apart)
    female, male = (
        cut_years(prepare(by_sex[sex], common, fewest), start, None, fewest) for sex in _PAIR
    )
    matching = female.timeline == male.timeline and np.array_equal(female.ages, male.ages)
    groups = [[female, male]] if matching else [[data] for data in apart]
    return groups + [[prepare(by_sex[sex], settings, fewest)] for sex in sexes if sex not in _PAIR]
