"""All locations in one sortable table."""

from PySide6.QtCore import Signal

from engine.analysis.overview import location_table
from engine.data.periods import Period
from engine.data.population import Sex
from engine.data.text import plain
from lifegui.charts.results.results import Results
from lifegui.tabs.projections.browser import Browser
from lifegui.tabs.projections.controls import PeriodSlider
from lifegui.tabs.projections.view import View, column_title
from lifegui.theme import styled
from lifegui.widgets import FrameTable, plain_label

_TITLES = {"last_observed": "Last\nobserved", "last_value": "Last\nvalue"}
_TOOLTIPS = {"gain": "The median minus the last observed value. Click to sort."}
_HIDDEN = ("sex", "period")


class OverviewView(View):
    location_opened = Signal()

    def __init__(self, browser: Browser) -> None:
        super().__init__(browser)
        self.slider = PeriodSlider()
        self.table = FrameTable()
        self._keys: list[str] = []
        self._shown: tuple[Results, Sex, Period] | None = None
        hint = "Click a heading to sort, or double-click a row for its chart."
        self.controls.addWidget(self.slider, 1)
        self.controls.addWidget(styled(plain_label(hint), "hint"), 1)
        self.column.addWidget(self.table, 1)
        self.table.row_activated.connect(self._open)
        self.watch(self.slider.changed)

    def draw(self, results: Results) -> None:
        sex = self.offer_sexes(results.projection.sexes)
        self.slider.set_timeline(results.future)
        period = self.slider.period
        if self._shown != (results, sex, period):
            self._shown = results, sex, period
            self._fill(results, sex, period)
        if self.browser.key in self._keys:
            row = self._keys.index(self.browser.key)
            self.table.view.selectRow(self.table.model.order.index(row))

    def _fill(self, results: Results, sex: Sex, period: Period) -> None:
        frame = location_table(results.projection, sex, period)
        frame = frame.sort_values("location", key=lambda names: names.map(plain))
        self._keys = list(frame.index)
        headers = {name: _TITLES.get(name, column_title(name)) for name in frame.columns}
        self.table.name = f"All locations, {self.sex_choice.currentText().lower()}, {period.label}"
        # Each location's own cautions have a column.
        self.table.set_frame(frame, results.notes([]), headers=headers, tooltips=_TOOLTIPS)
        for position, name in enumerate(frame.columns):
            self.table.view.setColumnHidden(position, name in _HIDDEN)

    def _open(self, row: int) -> None:
        self.browser.state.set_location(self._keys[row])
        self.location_opened.emit()
