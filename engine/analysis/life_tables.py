"""The recommended life tables of any location of a study."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Protocol

from engine.analysis.analyses import Analyses, full_projection
from engine.analysis.credits import credit_of
from engine.bayes.run import Run
from engine.data.location import Location, Sex
from engine.data.mortality import Mortality
from engine.data.population import Population
from engine.errors import ModelError
from engine.progress import Progress, ignore_progress
from engine.projection import Projection
from engine.rates.catalogue import RECOMMENDED
from engine.rates.fitting import fit_model
from engine.rates.patterns.built_in import built_in_rates, pooled_rates
from engine.rates.preparation import BySex, sexes_of
from engine.rates.results import RatesResult
from engine.rates.settings import LIMITS, RatesSettings
from engine.rates.tables.gate import life_expectancy_at_birth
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
    """For each sex projected of the location with that key, by default to the run's end.

    The age pattern is that of the rates saved with the study, if they are this location's and
    suit; else the built-in one.
    """
    if study.run is None or study.run.projection is None:
        raise ModelError("There is no Bayesian projection yet. The Run tab makes one.")
    projection = full_projection(study.run, study.analyses)
    place = next((place for place in projection.locations if place.key == key), None)
    if place is None:
        raise ModelError(f"This run does not project the location {key}.")
    sexes = projected_sexes(projection, place)
    saved = [r for r in study.rates if r.data.location.key == key and r.data.ages[0] == 0]
    derived = next((r for r in saved if r.settings.model == RECOMMENDED), None)
    settings = derived.settings if derived else RatesSettings(RECOMMENDED)
    settings = replace(settings, end_year=end_year or int(LIMITS["end_year"][1]))
    own = population_of(saved)
    population = own if set(sexes_of(own)) >= set(sexes) else usual_pattern(place, study.analyses)
    results = fit_model(population, sexes, settings, projection, progress)
    return credited(results, study.run, study.analyses)


def population_of(results: Iterable[RatesResult]) -> BySex:
    """The rates that those results were made from, with any shock that a fit left out."""
    by_sex = {
        result.data.sex: result.data if result.settings.is_derived else result.history
        for result in results
    }
    return tuple(by_sex.values())


def projected_sexes(projection: Projection, place: Location) -> tuple[Sex, ...]:
    return tuple(sex for sex in projection.sexes if projection.find(place.key, sex))


def usual_pattern(place: Location, analyses: Analyses) -> BySex:
    """The built-in rates of a country or a region's members. Any other place borrows."""
    region = next((r for r in analyses.regions if r.location.key == place.key), None)
    return pooled_rates(place, region.members) if region else built_in_rates(place)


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
