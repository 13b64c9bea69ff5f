"""Whom `lifegui rates` forecasts, and from which death rates."""

from argparse import Namespace
from collections.abc import Sequence
from functools import cached_property

from engine.analysis.analyses import Analyses, full_projection
from engine.analysis.life_tables import credited, pattern_in, projected_sexes, series_of, with_rates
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
from engine.rates.patterns.built_in import built_in_rates, lent
from engine.rates.preparation import BySex, by_location, sexes_of
from engine.rates.results import RatesResult
from engine.rates.settings import RatesSettings
from engine.rates.tables.gate import cut_years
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
            self._study, self._run, self._analyses = study, study.run, study.analyses

    @cached_property
    def projector(self) -> Projector | None:
        """With the data and settings of the run, or else the example."""
        if not self.settings.is_derived:
            return None
        from engine.analysis.validation.past_projections import PastProjector

        run = self._run
        panel, settings = (run.panel, run.settings) if run else (load_example(), Settings())
        return PastProjector(panel, settings, run, workers=self.arguments.workers)

    @property
    def _is_of_the_run(self) -> bool:
        """Whether a location of the run is meant, and no files give its rates."""
        return bool(self._run and self.arguments.location and not self.arguments.files)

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
            return [pattern_in(self._study, place)]
        return in_files(arguments, name)

    def sexes(self, population: BySex) -> Sequence[Sex]:
        if self.arguments.sex:
            return [self.arguments.sex]
        if self._run and (population[0].is_stand_in or self._is_of_the_run):
            projection = full_projection(self._run, self._analyses)
            return projected_sexes(projection, population[0].location)
        return [sex for sex in sexes_of(population) if sex != "both"] or ["both"]

    def results(self, population: BySex, progress: Progress) -> Sequence[RatesResult]:
        run = self._run and self._run_with(population, self._run)
        projection = full_projection(run, self._analyses) if run else None
        results = fit_model(population, self.sexes(population), self.settings, projection, progress)
        return credited(results, run, self._analyses)

    def _run_with(self, population: BySex, run: Run) -> Run:
        """With these rates' life expectancy in the chosen years, for a place that the run lacks.

        The years also cut an own series that was computed from rates.
        """
        from engine.bayes.project.own.wording import outcome
        from engine.bayes.project.projecting import with_own
        from engine.bayes.selection import select

        place, years = population[0].location, (self.settings.first_year, self.settings.last_year)
        if projected_sexes(full_projection(run, self._analyses), place):
            own = run.population(place.key)
            counted = sexes_of(own.rates if own and any(years) else ())
            rates = [data for data in population if data.sex in counted and not data.is_stand_in]
            return with_own(run, with_rates(run.own, rates, *years)) if rates else run
        added = series_of([cut_years(data, *years, fewest=1) for data in population])
        for sentence in outcome(added, select(run.panel, run.settings)):
            notify(sentence)
        return with_own(run, joined(run.own, [added]))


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
