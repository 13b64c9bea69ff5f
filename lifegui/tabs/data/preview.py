"""The raw sheet beside what was understood of it."""

import numpy as np
from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtWidgets import QHeaderView, QSplitter, QTableView

from engine.data.observed.findings import Cell
from engine.reading.checks.repeats import cell_of
from engine.reading.checks.verdicts import SheetReading
from engine.reading.choices import Ambiguity, Choices
from engine.reading.pipeline import Reading
from lifegui.tabs.data.cell_bar import CellBar
from lifegui.tabs.data.preview_models import SheetModel, UnderstoodModel
from lifegui.widgets import ChoiceBox, check_box, heading, hint, layouts
from lifegui.widgets.grids import GridModel, grid_view

_ROWS_MEASURED = 30
_COLUMNS_MEASURED = 40
_WIDEST = 140
_ROWS_ABOVE_HEADER = 2


class Preview(QSplitter):
    """Its signals tell of the user's changes, which concern the sheet `sheet`."""

    sheet_shown = Signal()
    use_changed = Signal(bool)

    def __init__(self) -> None:
        super().__init__(childrenCollapsible=False)
        self._reading: Reading | None = None
        self._choices = Choices()
        self.raw, self.understood = SheetModel(), UnderstoodModel()
        self.raw_view = _table(self.raw, "The sheet as it stands")
        self.understood_view = _table(self.understood, "What was understood")
        self.understood_view.verticalHeader().hide()
        self.understood_view.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.understood_view.setToolTip("Click a row to see the cell that it came from.")
        self.sheets = ChoiceBox[int]("The file or sheet to look at and to correct.")
        self.used = check_box("Read it", "Untick to pass over this file or sheet.")
        self.cell_bar = CellBar()
        self.summary = hint()
        self._lay_out()
        self.sheets.activated.connect(lambda: self.show_sheet(self.sheet))
        self.used.clicked.connect(self.use_changed)
        self.raw_view.selectionModel().currentChanged.connect(self._show_selected)
        self.understood_view.selectionModel().currentRowChanged.connect(self._show_origin)

    @property
    def sheet(self) -> int:
        return max(self.sheets.currentIndex(), 0)

    def set_reading(self, reading: Reading, choices: Choices) -> None:
        is_new = self._reading is None or len(self._reading.sheets) != len(reading.sheets)
        self._reading, self._choices = reading, choices
        several_files = len({each.sheet.file for each in reading.sheets}) > 1
        self.sheets.set_choices(
            {index: _title(each, several_files) for index, each in enumerate(reading.sheets)}
        )
        self.understood.set_observations(reading.observations)
        _fit_columns(self.understood_view)
        with_data = (index for index, each in enumerate(reading.sheets) if each.extracts)
        first = next(with_data, 0) if is_new else self.sheet
        self.show_sheet(reading.question.sheets[0] if reading.question else first)
        if reading.question and reading.question.cell:
            self.show_cell(reading.question.cell)
        if is_new and reading.observations:
            self._scroll_to_first_country(reading)

    def show_sheet(self, index: int) -> None:
        assert self._reading is not None
        shown, reading = self.raw.reading, self._reading.sheets[index]
        self.sheets.set_value(index)
        self.used.setChecked(self._choices.of_sheet(index).used)
        self.used.setVisible(len(self._reading.sheets) > 1)
        self.raw.set_reading(reading)
        if shown is None or shown.sheet.blocks is not reading.sheet.blocks:
            rows = reading.layouts[0].table.header_rows if reading.layouts else ()
            top = self.raw.index(max(min(rows, default=0) - _ROWS_ABOVE_HEADER, 0), 0)
            self.raw_view.scrollTo(top, QTableView.ScrollHint.PositionAtTop)
            _fit_columns(self.raw_view)
        self._show_selected()
        self.sheet_shown.emit()

    def show_cell(self, cell: Cell) -> None:
        self.show_sheet(cell.sheet)
        index = self.raw.index(cell.row, cell.column)
        self.raw_view.setCurrentIndex(index)
        self.raw_view.scrollTo(index, QTableView.ScrollHint.PositionAtCenter)

    def show_location(self, key: str) -> None:
        if observations := self.understood.observations:
            position = [place.key for place in observations.locations].index(key)
            self._scroll_to(int(np.searchsorted(observations.records["location"], position)), True)

    def _scroll_to_first_country(self, reading: Reading) -> None:
        assert reading.observations is not None
        kinds = np.array([place.kind != "aggregate" for place in reading.observations.locations])
        self._scroll_to(int(kinds[reading.observations.records["location"]].argmax()), False)

    def _scroll_to(self, row: int, select: bool) -> None:
        index = self.understood.index(row, 0)
        self.understood_view.doItemsLayout()  # or the scroll bar still has the earlier range
        self.understood_view.scrollTo(index, QTableView.ScrollHint.PositionAtTop)
        if select:
            self.understood_view.setCurrentIndex(index)
        _fit_columns(self.understood_view)

    def _show_selected(self) -> None:
        index = self.raw_view.currentIndex()
        if self.raw.reading:
            self.cell_bar.show_cell(self.raw.reading, max(index.row(), 0), max(index.column(), 0))

    def _show_origin(self, index: QModelIndex) -> None:
        if index.isValid() and self.understood.observations:
            self.show_cell(cell_of(self.understood.observations.records[index.row()]))

    def _lay_out(self) -> None:
        top = layouts.row(heading("Your file", wrap=False), (self.sheets, 1), self.used)
        left = layouts.column(top, (self.raw_view, 1), self.cell_bar, margins=(0, 0, 4, 0))
        understood = (heading("What was understood"), self.summary, (self.understood_view, 1))
        self.addWidget(layouts.holder(left))
        self.addWidget(layouts.holder(layouts.column(*understood, margins=(4, 0, 0, 0))))
        self.setSizes([1050, 950])


def _title(reading: SheetReading, with_file: bool) -> str:
    sheet = reading.sheet
    parts = (sheet.name, sheet.file if with_file or not sheet.name else "")
    is_passed_over = not reading.extracts and not isinstance(reading.failure, Ambiguity)
    return " · ".join(filter(None, parts)) + (" (not read)" if is_passed_over else "")


def _table(model: GridModel, name: str) -> QTableView:
    view = grid_view(model, name, padding=6)
    view.setSelectionMode(QTableView.SelectionMode.SingleSelection)
    view.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
    view.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
    view.horizontalHeader().setResizeContentsPrecision(_ROWS_MEASURED)
    view.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
    view.horizontalHeader().setHighlightSections(False)
    return view


def _fit_columns(view: QTableView) -> None:
    for column in range(min(view.model().columnCount(), _COLUMNS_MEASURED)):
        view.resizeColumnToContents(column)
        view.setColumnWidth(column, min(view.columnWidth(column), _WIDEST))
