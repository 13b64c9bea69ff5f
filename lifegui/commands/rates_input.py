"""Whom `lifegui rates` forecasts, and from which death rates."""

from argparse import Namespace
from collections.abc import Sequence
from typing import TYPE_CHECKING

from engine.analysis.analyses import Analyses, full_projection
from engine.analysis.life_tables import projected_sexes, series_of, usual_pattern
from engine.data.built_in import locations
from engine.data.examples import load_example, load_mortality_example
from engine.data.location import Location, Sex
from engine.data.mortality import Mortality
from engine.data.population import joined
from engine.data.text import listing, quoted
from engine.errors import DataError, ModelError, SettingsError
from engine.loading import load_mortality
from engine.rates.backtest import Projector
from engine.rates.patterns.built_in import built_in_rates, is_stand_in, lent
from engine.rates.preparation import BySex, by_location, sexes_of
from lifegui.commands.console import notify
from lifegui.commands.read import choices_from

if TYPE_CHECKING:
    from engine.bayes.run import Run
    from engine.storage.study import Study


def projected_study(arguments: Namespace) -> "Study":
    from engine.storage.run_file import load_study

    study: Study | None = arguments.run and load_study(arguments.run)
    if not study or study.run is None or study.run.projection is None:
        raise ModelError("The model “bayesian” needs a projected run. Name one with --run RUN.h5.")
    return study


def run_with(population: BySex, run: "Run", analyses: Analyses) -> "Run":
    """The run, with the life expectancy of these rates as an own series if it lacks the place."""
    from engine.bayes.project.own.wording import outcome
    from engine.bayes.project.projecting import with_own
    from engine.bayes.selection import select

    if projected_sexes(full_projection(run, analyses), population[0].location):
        return run
    series = series_of(population)
    for sentence in outcome(series, select(run.panel, run.settings)):
        notify(sentence)
    return with_own(run, joined(run.own, [series]))


def past_projector(study: "Study | None", workers: int | None) -> Projector:
    """With the data and settings of the study's run, or else the example."""
    from engine.analysis.validation.past_projections import PastProjector
    from engine.bayes.settings import Settings

    if study is None or study.run is None:
        return PastProjector(load_example(), Settings(), workers=workers)
    return PastProjector(study.run.panel, study.run.settings, study.run, workers=workers)


def chosen_populations(arguments: Namespace, study: "Study | None") -> list[BySex]:
    """Those of the files. A location of the `study` needs none, and may borrow its pattern."""
    name = arguments.location
    if arguments.pattern and name is None:
        raise SettingsError("--pattern needs --location, to say who borrows the age pattern.")
    if study and study.run and name and (arguments.pattern or not arguments.files):
        projected = full_projection(study.run, study.analyses).locations
        place = _named(name, projected, f" of {arguments.run}")
        return [_borrowed(place, arguments) or usual_pattern(place, study.analyses)]
    populations = {own[0].location: own for own in by_location(_mortality(arguments))}
    if name is None:
        return list(populations.values())
    return [populations[_named(name, list(populations))]]


def chosen_sexes(population: BySex, wanted: Sex | None, study: "Study | None") -> list[Sex]:
    if wanted:
        return [wanted]
    if study and study.run and is_stand_in(population[0]):
        projection = full_projection(study.run, study.analyses)
        return list(projected_sexes(projection, population[0].location))
    present = sexes_of(population)
    return [sex for sex in present if sex != "both"] or list(present)


def _borrowed(place: Location, arguments: Namespace) -> BySex | None:
    if not arguments.pattern:
        return None
    if arguments.files:
        lenders = {own[0].location: own for own in by_location(_mortality(arguments))}
        return lent(lenders[_named(arguments.pattern, list(lenders))], place)
    if (lender := locations.find(arguments.pattern)) is None:
        raise SettingsError(
            f"No country or UN region is known as {quoted(arguments.pattern)}. Give its UN number "
            "(356), ISO code (IND) or name (India, Southern Asia)."
        )
    return built_in_rates(place, lender)


def _mortality(arguments: Namespace) -> Sequence[Mortality]:
    """With every sex in the files, since some models read females and males together."""
    if not arguments.files:
        return load_mortality_example()
    choices = choices_from(arguments)
    try:
        return load_mortality(arguments.files, choices=choices)
    except DataError:
        if arguments.sex is None:
            raise
        return load_mortality(arguments.files, arguments.sex, choices=choices)


def _named(name: str, places: Sequence[Location], of_what: str = "") -> Location:
    """A name as it is written comes first, so that an area is not taken for a country's code."""
    key = locations.resolve(name).key
    matches = [place for place in places if name.casefold() == place.name.casefold()]
    matches += [place for place in places if place.key in (name, key)]
    matches += [place for place in places if name == str(place.code)]
    if not matches:
        names = listing([place.name for place in places])
        raise SettingsError(
            f"The data{of_what} have no location {quoted(name)}. They have {names}."
        )
    return matches[0]
