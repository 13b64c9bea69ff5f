"""All locations in one sortable table."""

from PySide6.QtCore import Signal

from engine.analysis.questions.overview import location_table
from engine.cautions import warnings_among
from engine.data.calendar import Period
from engine.data.location import Sex
from engine.data.text import plain
from lifegui.charts.results.charted_run import Results
from lifegui.tabs.projections.browser import Browser
from lifegui.tabs.projections.controls import PeriodSlider
from lifegui.tabs.projections.tables import fill_table
from lifegui.tabs.projections.view import View
from lifegui.widgets import FrameTable, Notice, hint
from lifegui.widgets.layouts import extend


class OverviewView(View):
    PAGE = ("all_locations", "All locations", "A sortable table of one period.")
    location_opened = Signal()

    def __init__(self, browser: Browser) -> None:
        super().__init__(browser)
        self.slider = PeriodSlider()
        self.table = FrameTable()
        self._keys: list[str] = []
        self._marked = ""
        self._shown: tuple[Sex, Period] | None = None
        self.cautions, self._method = Notice(), hint(wrap=False)
        advice = hint("Click a heading to sort, or double-click a row for its chart.")
        extend(self.controls, (self.slider, 1), (advice, 1))
        extend(self.column, self.cautions, (self.table, 1))
        self.table.view.horizontalHeader().setStretchLastSection(True)
        self.table.buttons.insertWidget(0, self._method)
        self.table.row_activated.connect(self._open)
        self.watch(self.slider.changed)

    def draw(self, results: Results) -> None:
        sex = self.offer_sexes(results.projection.sexes)
        self.slider.set_timeline(results.future)
        period = self.slider.period
        self.cautions.show_text(" ".join(warnings_among(results.projection.cautions)), "warning")
        self._method.setText(results.projection.model)
        if self._shown != (sex, period):
            self._shown = sex, period
            self._fill(results, sex, period)
        if self.browser.key != self._marked and self.browser.key in self._keys:
            self._marked = self.browser.key
            row = self._keys.index(self.browser.key)
            cell = self.table.model.index(self.table.model.order.index(row), 0)
            self.table.view.setCurrentIndex(cell)
            self.table.view.scrollTo(cell, self.table.view.ScrollHint.PositionAtCenter)

    def forget(self) -> None:
        self._shown = None

    def _fill(self, results: Results, sex: Sex, period: Period) -> None:
        frame = location_table(results.projection, sex, period)
        frame = frame.sort_values("location", key=lambda names: names.map(plain))
        self._keys = list(frame.index)
        name = f"All locations, {self.sex_choice.currentText().lower()}, {period.label}"
        notes = results.notes([])  # each location's own cautions have a column
        fill_table(self.table, name, frame, notes, hidden=("sex", "period"))

    def _open(self, row: int) -> None:
        self.browser.state.set_location(self._keys[row])
        self.location_opened.emit()
