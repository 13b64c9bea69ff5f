"""Bayesian projections as they could have been made in an earlier year, for backtests."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from engine.analysis.life_tables import series_of
from engine.bayes.fit_keeper import FitKeeper, run_or_reuse
from engine.bayes.project.own.tracks import tracks_of
from engine.bayes.project.projecting import reproject, with_own
from engine.bayes.run import Run
from engine.bayes.selection import select
from engine.bayes.settings import Settings
from engine.data.mortality import Mortality
from engine.data.panel import Panel
from engine.data.sources import source_name
from engine.progress import Progress, part_of
from engine.projection import Forecast, Projection
from engine.rates.settings import RatesSettings
from engine.rates.tables.surface import observed_life_expectancy

_LONGEST_STEP = 10  # years; the world is projected at least one of its steps


@dataclass(eq=False)
class PastProjector:
    """Projects a population's own life expectancy against a world that knows no later year.

    The world is fitted once, through the first year asked for, and serves the later ones too.
    `run` is used in its place if it ends by then.
    """

    panel: Panel
    settings: Settings
    run: Run | None = None
    keeper: FitKeeper | None = None
    workers: int | None = None
    _world: Run | None = field(default=None, init=False)

    @property
    def notes(self) -> tuple[str, ...]:
        if self._world is None or self._world.projection is None:
            return ()
        return (
            f"The Bayesian model ({self.settings.method} method) learnt the world from "
            f"{source_name(self.panel).rstrip('.')}, through {_last_year(self._world)} only. From "
            "each starting year it projected the life expectancy of these rates.",
        )

    def __call__(
        self, population: Sequence[Mortality], choices: RatesSettings, progress: Progress
    ) -> Projection:
        """In the periods of `population`, which ends in the starting year."""
        year, share = max(data.timeline[-1].end for data in population), 0.0
        if self._world is None or _last_year(self._world) > year:
            share = 0.95
            self._world = self._fitted(year, choices, part_of(progress, 0, share))
        elif self._world.settings.end_year < choices.end_year + _LONGEST_STEP:
            further = replace(self._world.settings, end_year=choices.end_year + _LONGEST_STEP)
            self._world = reproject(self._world, further)
        series = series_of(population)
        tracks_of(series, select(self.panel, self._world.settings))  # refuses what does not suit
        projection = with_own(self._world, (series,), part_of(progress, share, 1)).projection
        assert projection is not None
        found = ((data, projection.find(data.location.key, data.sex)) for data in population)
        forecasts = (_in_periods_of(d, own, choices.end_year) for d, own in found if own)
        return replace(projection, forecasts=tuple(forecasts))

    def _fitted(self, year: int, choices: RatesSettings, progress: Progress) -> Run:
        settings = replace(
            self.settings,
            last_year=min(year, self.settings.last_year or year),
            end_year=choices.end_year + _LONGEST_STEP,
            trajectories=choices.trajectories,
        )
        run = self.run
        suits = run and run.panel is self.panel and run.settings.fit_key == self.settings.fit_key
        if run and suits and run.projection and _last_year(run) <= year:
            return reproject(replace(run, own=(), own_curves={}), settings, progress)

        def report(fraction: float, message: str) -> None:
            progress(fraction, f"Fitting the world through {year}. {message}")

        return run_or_reuse(self.keeper, self.panel, settings, self.workers, report)


def _last_year(run: Run) -> int:
    return select(run.panel, run.settings).panel.timeline[-1].end


def _in_periods_of(data: Mortality, yearly: Forecast, end_year: int) -> Forecast:
    timeline = data.timeline.through(end_year)
    dates = timeline.middles[len(data.timeline) :] - yearly.future.start
    before, after = (
        yearly.trajectories[:, near(dates).astype(int)] for near in (np.floor, np.ceil)
    )
    paths = (before + after) / 2
    return Forecast(data.location, data.sex, timeline, observed_life_expectancy(data, 0), paths)
