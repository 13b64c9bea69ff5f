"""One area's fan beside its country, all areas on one chart, and the table of them."""

from collections.abc import Sequence
from dataclasses import replace

from engine.analysis.analyses import Analyses
from engine.analysis.credits import credit_of
from engine.bayes.run import Run
from engine.data.location import Location
from engine.projection import Forecast, Projection
from lifegui.charts import Chart
from lifegui.charts.results.areas import areas_figure, national_line
from lifegui.charts.results.marked_years import with_marked_years
from lifegui.tabs.regions.forecast_views import ForecastViews, place_figure
from lifegui.work.state import AppState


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
        if self.shows(self.table):
            self.show_table(f"Areas of {country.name}", forecasts, projection, credit)
        elif self.shows(self.overview):
            self.overview.set_figure(areas_figure(projection, country, forecasts, credit, key))
        elif own:
            figure = with_marked_years(place_figure(own, projection, credit), run.settings, own)
            nation = national_line(projection, country, forecasts)
            self.chart.set_figure(replace(figure, layers=[*figure.layers, *nation]))
        else:
            self.chart.clear("This area has no observation for that sex.")
