"""One interface to every age-specific model."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.data.mortality import Mortality
from engine.data.population import Sex
from engine.errors import LifeGUIError, ModelError, SettingsError
from engine.progress import Progress, ignore_progress, part_of
from engine.projection import Projection
from engine.rates import catalogue
from engine.rates.age_pattern import derive_rates
from engine.rates.direct_extrapolation import fit_direct, optimal_first_year
from engine.rates.fitted_forms import Fitted
from engine.rates.lee_carter import fit_booth, fit_common_index, fit_lee_carter
from engine.rates.plausibility import with_warnings
from engine.rates.poisson import fit_poisson
from engine.rates.preparation import FEWEST_PERIODS, cut_years, population_name, prepare
from engine.rates.results import RatesResult
from engine.rates.settings import RatesSettings

_FUNCTIONAL = (catalogue.HYNDMAN_ULLAH, catalogue.ROBUST, catalogue.WEIGHTED)
_OWN_PERIOD = (*_FUNCTIONAL, catalogue.BOOTH, catalogue.DIRECT)


@dataclass(frozen=True)
class Failure:
    """Why the model with this title gave no result."""

    title: str
    reason: str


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
            failures.append(Failure(settings.title, str(error)))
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
) -> list[RatesResult]:
    """A result for each of `sexes`. `population` holds all the sexes known of one location.

    A joint model reads females and males even if only one of them is asked for. `projection` is
    the Bayesian one, for the model that gives it an age pattern.
    """
    results = []
    groups = _groups(population, sexes, settings)
    for number, group in enumerate(groups):
        own = part_of(progress, number / len(groups), (number + 1) / len(groups))
        own(0, f"{settings.variant.title}: fitting")
        if settings.variant is catalogue.BAYESIAN:
            results += derive_rates(group, sexes, projection, settings)
        else:
            results += _extrapolate(group, settings, own)
    return [result for result in with_warnings(results) if result.data.sex in sexes]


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
    fewest = 1 if settings.variant is catalogue.BAYESIAN else FEWEST_PERIODS
    pair: tuple[Sex, ...] = ("female", "male")
    if not (settings.variant.joint and set(pair) <= set(by_sex) and set(pair) & set(sexes)):
        return [[prepare(by_sex[sex], settings, fewest)] for sex in sexes]
    apart = [prepare(by_sex[sex], settings, fewest) for sex in pair]
    common = replace(settings, open_age=max(min(int(data.ages[-1]) for data in apart), 10))
    start = max(data.timeline.start for data in apart)
    female, male = (
        cut_years(prepare(by_sex[sex], common, fewest), start, None, fewest) for sex in pair
    )
    matching = female.timeline == male.timeline and np.array_equal(female.ages, male.ages)
    groups = [[female, male]] if matching else [[data] for data in apart]
    return groups + [[prepare(by_sex[sex], settings, fewest)] for sex in sexes if sex not in pair]


def _extrapolate(
    group: list[Mortality], settings: RatesSettings, progress: Progress
) -> list[RatesResult]:
    model, timeline, name = settings.variant, group[0].timeline, population_name(group[0])
    steps = len(timeline.through(settings.end_year)) - len(timeline)
    if steps < 1:
        raise SettingsError(
            f"{name}: the data run through {timeline[-1].label}, so nothing is left to forecast by "
            f"{settings.end_year}. Choose a later end year, or an earlier last year."
        )
    if _lacks_counts(group[0], settings):
        raise ModelError(
            f"{name}: these data have rates only, and this model needs deaths and exposures. Open "
            "the exposures with them, or choose Lee-Miller, Hyndman-Ullah or direct "
            "extrapolation, which need none."
        )
    shortened = settings.optimal_period and model not in _OWN_PERIOD
    first_year = optimal_first_year(group) if shortened else None
    try:
        with np.errstate(divide="raise", over="raise", invalid="raise"):
            cut = [cut_years(data, first_year, None) for data in group]
            fits = _fit(cut, settings, steps, progress)
    except (FloatingPointError, np.linalg.LinAlgError) as error:
        raise ModelError(
            f"{name}: {model.title} found no stable fit to these rates ({error}). Try a lower open "
            "age, other years, or another model."
        ) from error
    return [
        RatesResult(settings, data, data, *fitted) for data, fitted in zip(group, fits, strict=True)
    ]


def _lacks_counts(data: Mortality, settings: RatesSettings) -> bool:
    only_to_refit = settings.variant is catalogue.LEE_CARTER and not settings.refit_index
    known = data.exposures is not None and bool((data.exposures > 0).any())
    return settings.variant.needs_counts and not known and not only_to_refit


def _fit(
    group: list[Mortality], settings: RatesSettings, steps: int, progress: Progress
) -> list[Fitted]:
    model = settings.variant
    if model is catalogue.DIRECT:
        return fit_direct(group, settings, steps, progress)
    if model.joint:
        return fit_common_index(group, settings, steps)
    if model in _FUNCTIONAL:
        # SciPy's optimisers take half a second to import, and only these models use them.
        from engine.rates.hyndman_ullah import fit_hyndman_ullah

        return [fit_hyndman_ullah(group[0], settings, steps, progress)]
    fit = {catalogue.POISSON: fit_poisson, catalogue.BOOTH: fit_booth}.get(model, fit_lee_carter)
    return [fit(group[0], settings, steps)]
