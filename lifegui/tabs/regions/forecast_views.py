"""The chart and the table of a region or an area, with room for further pages."""

from collections.abc import Sequence

from PySide6.QtWidgets import QTabWidget, QWidget

from engine.cautions import briefed, warnings_among
from engine.data.location import SEX_LABELS, Sex
from engine.exports.tables import cautions_of, summary_table
from engine.projection import Forecast, Projection
from lifegui.charts import Chart, Figure, comparison_figure, fan_figure, named_cautions
from lifegui.widgets import ChoiceBox, FrameTable, Notice, labelled_row
from lifegui.widgets.layouts import PADDED, add_page, column, holder
from lifegui.work.state import AppState

_HEADERS = {
    f"{side}{percent}": f"{side} {percent}%" for side in ("lower", "upper") for percent in (80, 95)
} | {"observed_se": "standard error"}


class SexBox(ChoiceBox[tuple[Sex, ...]]):
    def __init__(self) -> None:
        super().__init__("Whose life expectancy is shown.")
        self.setMinimumContentsLength(10)

    def offer(self, forecasts: Sequence[Forecast]) -> None:
        sexes = tuple(dict.fromkeys(forecast.sex for forecast in forecasts))
        labels: dict[tuple[Sex, ...], str] = {(sex,): SEX_LABELS[sex] for sex in sexes}
        if len(sexes) > 1:
            labels[sexes] = "Together"
        self.set_choices(labels)

    def chosen(self, forecasts: Sequence[Forecast]) -> list[Forecast]:
        return [forecast for forecast in forecasts if forecast.sex in self.value()]


class ForecastViews(QTabWidget):
    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state = state
        self.chart, self.table = Chart(of_the_run=True), FrameTable()
        self.table_cautions = Notice()
        self.add_page(
            "chart", "Chart", "Observations, the median and prediction intervals.", self.chart
        )
        self.add_page(
            "table", "Table", "The numbers behind the chart.", self.table_cautions, self.table
        )
        state.changes_of("chart_texts").connect(self._reword_table)

    def add_page(self, key: str, title: str, tooltip: str, *widgets: QWidget) -> None:
        add_page(self, key, title, tooltip, holder(column(*widgets, margins=PADDED)))

    def set_sex_box(self, box: SexBox) -> None:
        self.setCornerWidget(holder(labelled_row({"Sh&ow": box})))

    def shows(self, widget: QWidget) -> bool:
        return self.currentWidget().isAncestorOf(widget)

    def show_table(
        self,
        name: str,
        forecasts: Sequence[Forecast],
        projection: Projection,
        credit: str,
        *said: str,
    ) -> None:
        self.table.name = name
        named = named_cautions((f"{f.location.name} ({f.sex})", f) for f in forecasts)
        self.table_cautions.show_text(
            "\n".join(briefed(warnings_among([*projection.cautions, *named]))), "warning"
        )
        notes = [projection.model, *said, self._state.study.chart_texts.credit(credit)]
        notes += cautions_of(projection, forecasts)
        self.table.set_frame(summary_table(forecasts, history=True), notes, headers=_HEADERS)

    def _draw(self) -> None:
        """Fills the page in front."""
        raise NotImplementedError

    def _reword_table(self) -> None:
        """A chart rewords itself."""
        if self.shows(self.table):
            self._draw()


def side_bar(*widgets: QWidget) -> QWidget:
    side = holder(column(*widgets))
    side.setFixedWidth(235)
    return side


def place_figure(
    forecasts: Sequence[Forecast], projection: Projection, source: str, note: str = ""
) -> Figure:
    """One place: the fan of one sex, or the sexes together."""
    if len(forecasts) == 1:
        return fan_figure(
            forecasts[0],
            subtitle=projection.model,
            cautions=projection.cautions,
            note=note,
            source=source,
        )
    return comparison_figure(
        f"{forecasts[0].location.name}, females and males",
        {SEX_LABELS[forecast.sex]: forecast for forecast in forecasts},
        (80, 95),
        colours=[forecast.sex for forecast in forecasts],
        subtitle=projection.model,
        cautions=projection.cautions,
        note=note,
        source=source,
        identity=("sexes", forecasts[0].location.key),
    )
