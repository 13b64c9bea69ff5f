"""One location's possible futures, by the method that the settings name."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from engine.arrays import Floats
from engine.bayes.project import caveats
from engine.bayes.project.adaptive.draws import Draws
from engine.bayes.project.adaptive.futures import Futures
from engine.bayes.project.adaptive.trends import Trends
from engine.bayes.project.batch import Shocks
from engine.bayes.project.classic.walks import classic_paths
from engine.bayes.project.world import World
from engine.bayes.run import Posterior
from engine.data.location import Sex
from engine.data.panel import Panel
from engine.projection import Forecast

_FAR_BELOW = 1.0  # years
_NOTABLY_WIDER = 1.1
_TRAJECTORIES_ENOUGH_FOR_A_MEAN = 50


class Simulator:
    """Makes forecasts of the world's own panel, or of another with its own parameters.

    That one may be yearly, with any gaps, under a world of any step.
    """

    def __init__(
        self,
        world: World,
        panel: Panel | None = None,
        posteriors: Mapping[Sex, Posterior] | None = None,
        first_level: float | None = None,
    ) -> None:
        self._world, self._series = world, world.series
        if panel is None or posteriors is None:
            self._trends = world.trends
        else:
            self._series = replace(
                world.series, panel=panel, posteriors=posteriors, first_level=first_level
            )
            self._trends = Trends(self._series, world.background)
        self._adaptive = self._series.settings.method == "adaptive"

    def forecasts(self, row: int, shocks: Shocks | None = None) -> list[Forecast]:
        """For each sex that the location in this row of the panel has data for."""
        if self._adaptive:
            draws = Draws(self._series, [row], shocks or {})
            together = Futures(self._trends, self._world.pools, draws).paths()
            paths = {sex: values[:, 0] for sex, values in together.items()}
        else:
            paths = classic_paths(self._series, row, self._world.gap_model, shocks or {})
        return [self._forecast(row, sex, paths) for sex in paths]

    def _forecast(self, row: int, sex: Sex, paths: Mapping[Sex, Floats]) -> Forecast:
        history, timeline = self._series.history(row, sex), self._series.timeline
        first = int(np.flatnonzero(np.isfinite(history))[0])
        trend = self._trends.lines[sex][row, first : len(history)]
        return Forecast(
            self._series.panel.locations[row],
            sex,
            timeline.part(first, len(timeline)),
            history[first:],
            paths[sex].T,
            () if self._adaptive else tuple(self.classic_cautions(row, sex, paths)),
            trend if self._adaptive else None,
        )

    def classic_cautions(self, row: int, sex: Sex, paths: Mapping[Sex, Floats]) -> Iterator[str]:
        series, world = self._series, self._world
        last, settings = series.last(row, sex), series.settings
        label = series.timeline[last].label
        history = series.history(row, sex)
        shortfall = self._trends.lines[sex][row, last] - history[-1]
        if shortfall > _FAR_BELOW and history[-1] < np.nanmax(history):
            yield caveats.below_trend(label, shortfall)
        elif series.timeline.holding(settings.skipped_years)[last]:
            yield caveats.starts_from_skipped(label)
        fitted: Sex = sex if sex in series.posteriors else "female"
        levels = paths[fitted][:, :_TRAJECTORIES_ENOUGH_FOR_A_MEAN].mean(axis=1)
        spread = series.posteriors[fitted].variance_curve(levels)
        calm = spread / world.widening[fitted](levels)
        if np.linalg.norm(spread) > _NOTABLY_WIDER * np.linalg.norm(calm):
            local = (year for crisis in settings.local_crises for year in crisis.years)
            named = {*settings.crisis_years, *local} - set(settings.skipped_years)
            past = world.selection.panel.timeline
            held = (year for year in sorted(named) if past.holding([year]).any())
            yield caveats.crisis_variance(tuple(held))
