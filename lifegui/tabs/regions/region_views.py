"""A region's chart, table, members and correlation matrix."""

from collections.abc import Sequence
from dataclasses import replace

from engine.analysis.analyses import Analyses, model_projection
from engine.analysis.credits import credit_of
from engine.analysis.places.correlation import Correlation, residual_correlation
from engine.analysis.places.members import member_table
from engine.analysis.places.regions import Membership, Region, membership
from engine.bayes.run import Run
from engine.data.location import SEX_LABELS
from engine.projection import Forecast
from lifegui.charts import Axis, Chart, ColourScale, Figure, heat_figure
from lifegui.charts.results.marked_years import with_marked_years
from lifegui.tabs.regions.forecast_views import ForecastViews, place_figure
from lifegui.widgets import FrameTable, plain_label
from lifegui.work.state import AppState


class RegionViews(ForecastViews):
    def __init__(self, state: AppState) -> None:
        super().__init__(state)
        self._shown: tuple[Run, Region, Sequence[Forecast]] | None = None
        self.coverage, self.members = plain_label(), FrameTable("Members")
        self.heat_map, self.matrix = Chart(), FrameTable("Correlation")
        self.add_page(
            "members", "Members", "Who counts, and by how much.", self.coverage, self.members
        )
        self.add_page(
            "correlation", "Correlation", "How the members' past surprises agree.", self.heat_map
        )
        self.add_page(
            "correlation_table", "Correlation table", "The same matrix, in numbers.", self.matrix
        )
        self.currentChanged.connect(self._draw)

    def show_region(self, run: Run, region: Region, forecasts: Sequence[Forecast]) -> None:
        self._shown = (run, region, forecasts)
        self._draw()

    def _draw(self) -> None:
        if self._shown is None:
            return
        run, region, forecasts = self._shown
        projection = model_projection(run)
        credit = credit_of(run, Analyses(regions=(region,)), forecasts)
        if self.shows(self.chart):
            figure = place_figure(forecasts, projection, credit, region.weighting)
            self.chart.set_figure(with_marked_years(figure, run.settings, forecasts))
        elif self.shows(self.table):
            self.show_table(region.name, forecasts, projection, credit, region.weighting)
        else:
            parts = membership(region, projection, forecasts[0].sex)
            if self.shows(self.members):
                notes = [f"{SEX_LABELS[forecasts[0].sex]}. {region.weighting}", parts.coverage]
                self.coverage.setText("\n".join(notes))
                self.members.set_frame(member_table(parts), notes)
            else:
                self._draw_correlation(run, region, parts)

    def _draw_correlation(self, run: Run, region: Region, parts: Membership) -> None:
        keys = [f.location.key for f in parts.members if not run.is_area(f.location.key)]
        several = len(keys) > 1
        self.matrix.setVisible(several)
        if not several:
            self.heat_map.clear("A correlation needs at least two members that are no areas.")
            return
        correlation = residual_correlation(run, keys, parts.members[0].sex)
        cautions = model_projection(run).cautions
        if self.shows(self.heat_map):
            figure = _correlation_figure(region, correlation, cautions)
            subtitle = f"{figure.subtitle}. {model_projection(run).model}"
            self.heat_map.set_figure(replace(figure, subtitle=subtitle, source=run.world_credit))
        else:
            self.matrix.set_frame(correlation.table(), [correlation.description, *cautions])


def _correlation_figure(region: Region, found: Correlation, cautions: Sequence[str]) -> Figure:
    names = [place.name for place in found.locations]
    use = "Used" if region.correlated else "Not used"
    figure = heat_figure(
        f"{region.name}: correlation of random changes, {SEX_LABELS[found.sex].lower()}",
        found.matrix,
        Axis(categories=names),
        Axis(categories=names),
        ColourScale("Correlation", -1, 1, diverging=True),
        subtitle=f"{use} in this region's projection",
        cautions=cautions,
        note=found.description,
    )
    return replace(figure, identity=("correlation", region.location.key, found.sex))
