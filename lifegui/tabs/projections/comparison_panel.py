"""Beside the chart of two scenarios: what differs between them, and a table of differences."""

from collections.abc import Callable, Sequence
from html import escape

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSplitter, QTextBrowser

from engine.analysis.scenarios.differences import NOTHING_DIFFERS, Difference, what_differs
from engine.analysis.scenarios.scenario import PRESENT, Scenario
from engine.data.location import Sex
from engine.errors import DataError
from engine.exports.comparison_tables import compare
from lifegui.tabs.projections.tables import fill_table
from lifegui.tabs.projections.view import KEY_COLUMNS
from lifegui.widgets import FrameTable, button

_MARGIN = 12
_NEXT_STEP = " Change the method, an adjustment, the data or a setting to see its effect here."


class ComparisonPanel(QSplitter):
    def __init__(self, export_all: Callable[[], object]) -> None:
        super().__init__(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._text = ""
        self.differences = QTextBrowser()
        self.differences.setTabChangesFocus(True)
        self.differences.setAccessibleName("What differs")
        self.table = FrameTable("Comparison")
        self.export_button = button(
            "Export all locations…",
            "Save both medians and bounds of every location, their differences, and what differs.",
            export_all,
        )
        self.table.buttons.addWidget(self.export_button)
        self.addWidget(self.differences)
        self.addWidget(self.table)
        self.setStretchFactor(1, 1)

    def show_pair(
        self, first: Scenario, second: Scenario, intervals: Sequence[float], series: tuple[str, Sex]
    ) -> None:
        try:
            comparison = compare(first, second, intervals, series)
        except DataError as refusal:
            self._show_differences(first, second, what_differs(first, second), [str(refusal)])
            self.table.view.hide()
            self.table.copy_button.setEnabled(False)
            self.table.export_button.setEnabled(False)
            return
        self._show_differences(first, second, comparison.differences, comparison.remarks)
        frame = comparison.table
        hidden = [*KEY_COLUMNS, *frame.filter(regex=r"\d_[ab]$").columns]
        name = f"{frame['location'][0]}, {first.name} and {second.name}"
        titles = {str(column): _title(str(column)) for column in frame}
        fill_table(self.table, name, frame, comparison.all_notes, hidden, titles)
        self.table.view.show()

    def _show_differences(
        self, first: Scenario, second: Scenario, found: list[Difference], remarks: Sequence[str]
    ) -> None:
        heads = ("What differs", f"A: {first.name}", f"B: {second.name}")
        rows = [_row(heads, "th"), *(_row(difference, "td") for difference in found)]
        text = f"<table width='100%' cellpadding='3' cellspacing='0'>{''.join(rows)}</table>"
        if not found:
            has_present = first is not second and PRESENT in (first.name, second.name)
            text = f"<p>{NOTHING_DIFFERS}{_NEXT_STEP * has_present}</p>"
        text += "".join(f"<p>{escape(line)}</p>" for line in remarks)
        if text != self._text:
            self._text = text
            self.differences.setHtml(text)
            self._fit_height()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_height()

    def _fit_height(self) -> None:
        needed = round(self.differences.document().size().height()) + _MARGIN
        height = min(needed, self.height() // 2)
        self.setSizes([height, self.height() - height - self.handleWidth()])


def _row(cells: Sequence[str], tag: str) -> str:
    return f"<tr>{''.join(f'<{tag} align=left>{escape(cell)}</{tag}>' for cell in cells)}</tr>"


def _title(column: str) -> str:
    measure, _, side = column.partition("_")
    name = measure.capitalize() if measure.isalpha() else f"{measure[:5].title()} {measure[5:]}%"
    return f"{name}\n{'B − A' if side == 'difference' else side.upper()}".strip()
