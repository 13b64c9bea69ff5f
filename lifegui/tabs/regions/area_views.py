"""One area's fan beside its country, all areas on one chart, and the table of them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.analysis.analyses import Analyses
from engine.analysis.credits import credit_of
from engine.bayes.run import Run
from engine.data.location import SEX_LABELS, Location
from engine.projection import Forecast, Projection
from lifegui.charts import Axis, Chart, Colour, Dash, Figure, Line, Rule, named_cautions, time_axis
from lifegui.charts.results.marked_years import with_marked_years
from lifegui.tabs.regions.forecast_views import ForecastViews, place_figure
from lifegui.work.state import AppState

_YEARS_OF_CONTEXT = 20


class AreaViews(ForecastViews):
    def __init__(self, state: AppState) -> None:
        super().__init__(state)
        self._shown: tuple[Run, Projection, Location, Sequence[Forecast], str | None] | None = None
        self.overview = Chart(of_the_run=True)
        self.add_page(
            "all_areas", "All areas", "The medians of all areas. Point at a line.", self.overview
        )
        self.currentChanged.connect(self._draw)

    def show_areas(
        self,
        run: Run,
        projection: Projection,
        country: Location,
        forecasts: Sequence[Forecast],
        key: str | None,
    ) -> None:
        """`key` is that of the area to single out."""
        self._shown = (run, projection, country, forecasts, key)
        self._draw()

    def show_nothing(self) -> None:
        self._shown = None
        self.setCurrentIndex(0)
        self.chart.clear()

    def _draw(self) -> None:
        if self._shown is None:
            return
        run, projection, country, forecasts, key = self._shown
        credit = credit_of(run, Analyses(), forecasts)
        own = [forecast for forecast in forecasts if forecast.location.key == key]
        sexes = dict.fromkeys(forecast.sex for forecast in forecasts)
        nation = _national_line(projection, country, forecasts)
        if self.shows(self.table):
            self.show_table(f"Areas of {country.name}", forecasts, projection, credit)
        elif self.shows(self.overview):
            layers = [
                _medians(
                    [f for f in forecasts if f.sex == sex],
                    f"Each area, {SEX_LABELS[sex].lower()}",
                    sex,
                    width=1,
                )
                for sex in sexes
            ]
            singled_out = [_medians(own, own[0].location.name, "ink")] if own else []
            whom = " and ".join(SEX_LABELS[sex].lower() for sex in sexes)
            figure = Figure(
                f"Areas of {country.name}, {whom}: observations and medians",
                time_axis(forecasts[0].timeline),
                Axis(f"{projection.measure} (years)"),
                [_start_of_projection(forecasts), *layers, *nation, *singled_out],
                projection.model,
                [*projection.cautions, *named_cautions((f.location.name, f) for f in forecasts)],
                source=credit,
                hover="nearest",
                identity=("areas", country.key, *sexes),
            )
            self.overview.set_figure(figure)
        elif own:
            figure = with_marked_years(place_figure(own, projection, credit), run.settings, own)
            self.chart.set_figure(replace(figure, layers=[*figure.layers, *nation]))
        else:
            self.chart.clear("This area has no observation for that sex.")


def _start_of_projection(areas: Sequence[Forecast]) -> Rule:
    """The lines run on from observations to medians, so nothing else would show where."""
    ends = {area.past[-1] for area in areas}
    label = f"Projected after {max(ends).label}" + " (some areas earlier)" * (len(ends) > 1)
    return Rule("x", max(ends).middle, label, dash="dot")


def _national_line(
    projection: Projection, country: Location, areas: Sequence[Forecast]
) -> list[Line]:
    """From shortly before the areas' first observation: a longer series would squeeze them."""
    sexes = dict.fromkeys(area.sex for area in areas)
    national = [forecast for sex in sexes if (forecast := projection.find(country.key, sex))]
    if not national:
        return []
    first = min(area.past.middles[~np.isnan(area.history)][0] for area in areas)
    line = _medians(national, country.name, "muted", dash="dash")
    shown = np.asarray(line.x) >= first - _YEARS_OF_CONTEXT
    return [replace(line, x=np.asarray(line.x)[shown], y=np.asarray(line.y)[:, shown])]


def _medians(
    forecasts: Sequence[Forecast],
    label: str,
    colour: Colour,
    width: float = 1.8,
    dash: Dash = "solid",
) -> Line:
    """Observations, then medians. The forecasts of one country all end in the same period."""
    timeline = max((forecast.timeline for forecast in forecasts), key=len)
    rows = np.full((len(forecasts), len(timeline)), np.nan)
    for row, forecast in zip(rows, forecasts, strict=True):
        row[-len(forecast.timeline) :] = np.concatenate([forecast.history, forecast.median])
    names = [forecast.location.name for forecast in forecasts]
    return Line(timeline.middles, rows, label, colour, width, dash, names=names)
