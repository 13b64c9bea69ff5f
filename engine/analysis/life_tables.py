"""The recommended life tables of any location of a study."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Protocol

from engine.analysis.analyses import Analyses, full_projection
from engine.analysis.credits import credit_of
from engine.analysis.places.age_patterns import age_pattern
from engine.bayes.run import Run
from engine.data.location import Location, Sex
from engine.data.mortality import Mortality
from engine.data.population import Population, joined
from engine.data.text import plain
from engine.errors import ModelError
from engine.progress import Progress, ignore_progress
from engine.projection import Projection
from engine.rates.catalogue import RECOMMENDED
from engine.rates.fitting import fit_model
from engine.rates.preparation import BySex
from engine.rates.results import RatesResult
from engine.rates.settings import LIMITS, RatesSettings
from engine.rates.tables.gate import cut_years, life_expectancy_at_birth
from engine.rates.tables.measured import measured


class _Study(Protocol):
    @property
    def run(self) -> Run | None: ...
    @property
    def analyses(self) -> Analyses: ...
    @property
    def rates(self) -> tuple[RatesResult, ...]: ...


def recommended_life_tables(
    study: _Study, key: str, end_year: int | None = None, progress: Progress = ignore_progress
) -> tuple[RatesResult, ...]:
    """For each sex projected of the location with that key, by default to the run's end."""
    if study.run is None or study.run.projection is None:
        raise ModelError("There is no Bayesian projection yet. The Run tab makes one.")
    projection = full_projection(study.run, study.analyses)
    place = next((place for place in projection.locations if place.key == key), None)
    if place is None:
        raise ModelError(f"This run does not project the location {key}.")
    sexes = projected_sexes(projection, place)
    population, settings = pattern_in(study, place), RatesSettings(RECOMMENDED)
    for result in study.rates:
        if result.settings.is_derived and _still_suits(result, population, projection):
            settings = result.settings
    settings = replace(settings, end_year=end_year or int(LIMITS["end_year"][1]))
    results = fit_model(population, sexes, settings, projection, progress)
    return credited(results, study.run, study.analyses)


def pattern_in(study: _Study, place: Location) -> BySex:
    """The rates that give a place of the study's projection its age pattern."""
    assert study.run is not None
    sexes = projected_sexes(full_projection(study.run, study.analyses), place)
    saved = population_of(r for r in study.rates if r.data.location.key == place.key)
    return age_pattern(place, sexes, study.run.own, study.analyses.regions, saved)


def is_made_from(data: Mortality, population: Iterable[Mortality]) -> bool:
    """Whether a result's `data`, which were cut and mended, are of that origin."""

    def origin(rates: Mortality) -> tuple[object, ...]:
        return rates.location.key, rates.sex, rates.source, rates.built_in, rates.lender

    return origin(data) in map(origin, population)


def _still_suits(result: RatesResult, population: BySex, projection: Projection) -> bool:
    """Its chosen years must not cut off a life table that was given since."""
    forecast = projection.find(result.data.location.key, result.data.sex)
    same = (data for data in population if is_made_from(result.data, [data]))
    has_its_end = any(result.data.timeline[-1] in data.timeline for data in same)
    return has_its_end and forecast is not None and forecast.past == result.history.timeline


def population_of(results: Iterable[RatesResult]) -> BySex:
    """The rates that those results were made from, with any shock that a fit left out."""
    by_sex = {
        result.data.sex: result.data if result.settings.is_derived else result.history
        for result in results
    }
    return tuple(by_sex.values())


def projected_sexes(projection: Projection, place: Location) -> tuple[Sex, ...]:
    return tuple(sex for sex in projection.sexes if projection.find(place.key, sex))


def series_of(population: Sequence[Mortality]) -> Population:
    """The place of those rates, with their life expectancy at birth, which a run can project."""
    gated = [life_expectancy_at_birth(data) for data in population]
    notes = dict.fromkeys(caution for _, admitted in gated for caution in admitted.cautions)
    computed = (measured(data, e0) for data, (e0, _) in zip(population, gated, strict=True))
    return Population(
        population[0].location,
        (),
        population[0].source,
        tuple(notes),
        rates=tuple(population),
        computed=tuple(filter(None, computed)),
    )


def owner_of(place: Location, own: Sequence[Population]) -> Population | None:
    """The population that rates of that place are of. A file need not say that it is an area."""
    same = [each for each in own if each.location.key == place.key]
    named = [each for each in own if plain(each.location.name) == plain(place.name)]
    if same or (len(named) == 1 and (place.kind == "area" or place.code is None)):
        return (same or named)[0]
    return None


def has_rates(population: Population, rates: Iterable[Mortality]) -> bool:
    """Whether those are its very rates, under whatever name."""
    return all(any(data.rates is known.rates for known in population.rates) for data in rates)


def with_rates(
    own: Sequence[Population],
    rates: Sequence[Mortality],
    first_year: int | None = None,
    last_year: int | None = None,
) -> tuple[Population, ...]:
    """With those as the rates of their place, and their life expectancy within those years.

    Nothing changes if that is so already.
    """
    before = owner_of(rates[0].location, own)
    cut = [cut_years(data, first_year, last_year, fewest=1) for data in rates]
    # An area's rates come with its nation's, which are no part of them.
    added = replace(series_of(cut), rates=tuple(replace(data, nation=None) for data in rates))
    if before is None:
        return joined(own, [added])
    added = added.at(before.location)
    if not has_rates(before, rates):
        kept = {name: getattr(before, name) for name in ("within", "follows", "scaled")}
        return joined(own, [replace(added, **kept)])
    computed = {each.sex: each for each in before.computed}
    typed_error = max((each.se.max() for each in before.computed), default=0)
    for each in added.with_error(typed_error).computed:
        if each.sex not in computed or computed[each.sex].periods != each.periods:
            computed[each.sex] = each
    after = replace(before, computed=tuple(computed.values()))
    return tuple(after if each is before and after != before else each for each in own)


def credited(
    results: Iterable[RatesResult], run: Run | None, analyses: Analyses
) -> tuple[RatesResult, ...]:
    """The history of those derived from the run's projection gets that projection's credit."""

    def with_credit(result: RatesResult) -> RatesResult:
        if run is None or not result.settings.is_derived:
            return result
        found = full_projection(run, analyses).find(result.data.location.key, result.data.sex)
        credit = credit_of(run, analyses, filter(None, [found]))
        return replace(result, history=replace(result.history, source=credit))

    return tuple(map(with_credit, results))
