"""Whom `lifegui rates` forecasts, and from which death rates."""

from argparse import Namespace
from collections.abc import Sequence
from functools import cached_property

from engine.analysis.analyses import Analyses, full_projection
from engine.analysis.life_tables import credited, projected_sexes, series_of, usual_pattern
from engine.bayes.run import Run
from engine.bayes.settings import Settings
from engine.data.built_in import locations
from engine.data.examples import load_example, load_mortality_example
from engine.data.location import Location, Sex
from engine.data.mortality import Mortality
from engine.data.population import joined
from engine.data.text import quoted
from engine.errors import DataError, ModelError, SettingsError
from engine.loading import load_mortality
from engine.messages import Message
from engine.progress import Progress
from engine.rates.backtest import Projector
from engine.rates.fitting import fit_model
from engine.rates.patterns.built_in import built_in_rates, is_stand_in, lent
from engine.rates.preparation import BySex, by_location, sexes_of
from engine.rates.results import RatesResult
from engine.rates.settings import RatesSettings
from lifegui.commands.console import notify
from lifegui.commands.read import choices_from


class Sources:
    """The files, and the run that a derived forecast needs. A backtest can do without the run."""

    def __init__(self, arguments: Namespace, settings: RatesSettings) -> None:
        self.arguments, self.settings = arguments, settings
        self._run: Run | None = None
        self._analyses = Analyses()
        if settings.is_derived and (arguments.run or arguments.backtest is None):
            from engine.storage.run_file import load_study

            study = arguments.run and load_study(arguments.run)
            if not study or study.run is None or study.run.projection is None:
                text = "The model “{model}” needs a projected run. Name one with --run RUN.h5."
                raise ModelError(Message(text, model=settings.model))
            self._run, self._analyses = study.run, study.analyses

    @cached_property
    def projector(self) -> Projector | None:
        """With the data and settings of the run, or else the example."""
        if not self.settings.is_derived:
            return None
        from engine.analysis.validation.past_projections import PastProjector

        run = self._run
        panel, settings = (run.panel, run.settings) if run else (load_example(), Settings())
        return PastProjector(panel, settings, run, workers=self.arguments.workers)

    def populations(self) -> list[BySex]:
        """Those of the files. A location of the run needs none, and may borrow its pattern."""
        arguments, name = self.arguments, self.arguments.location
        if arguments.pattern and name is None:
            raise SettingsError("--pattern needs --location, to say who borrows the age pattern.")
        if self._run and name and (arguments.pattern or not arguments.files):
            projected = full_projection(self._run, self._analyses).locations
            place = locations.among(projected, name, str(arguments.run))
            if arguments.pattern:
                return [_borrowed(place, arguments)]
            return [usual_pattern(place, self._analyses)]
        return in_files(arguments, name)

    def sexes(self, population: BySex) -> Sequence[Sex]:
        if self.arguments.sex:
            return [self.arguments.sex]
        if self._run and is_stand_in(population[0]):
            projection = full_projection(self._run, self._analyses)
            return projected_sexes(projection, population[0].location)
        return [sex for sex in sexes_of(population) if sex != "both"] or ["both"]

    def results(self, population: BySex, progress: Progress) -> Sequence[RatesResult]:
        run = self._run and _run_with(population, self._run, self._analyses)
        projection = full_projection(run, self._analyses) if run else None
        results = fit_model(population, self.sexes(population), self.settings, projection, progress)
        return credited(results, run, self._analyses)


def _run_with(population: BySex, run: Run, analyses: Analyses) -> Run:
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


def _borrowed(place: Location, arguments: Namespace) -> BySex:
    if arguments.files:
        return lent(in_files(arguments, arguments.pattern)[0], place)
    if (lender := locations.find(arguments.pattern)) is None:
        raise SettingsError(
            f"No country or UN region is known as {quoted(arguments.pattern)}. Give its UN number "
            "(356), ISO code (IND) or name (India, Southern Asia)."
        )
    return built_in_rates(place, lender)


def in_files(arguments: Namespace, name: str | None) -> list[BySex]:
    """All the populations, or the one of that name."""
    found = {own[0].location: own for own in by_location(_mortality(arguments))}
    if name is None:
        return list(found.values())
    return [found[locations.among(list(found), name, "the data")]]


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
