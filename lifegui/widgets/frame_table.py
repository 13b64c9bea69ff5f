"""A table that can be sorted, copied and exported."""

import csv
import io
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import QLocale, QModelIndex, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeySequence
from PySide6.QtWidgets import QTableView, QWidget

from engine.messages import without_flags
from lifegui.widgets import dialogs, layouts
from lifegui.widgets.basics import button
from lifegui.widgets.frame_model import FrameModel
from lifegui.widgets.grids import grid_view
from lifegui.widgets.task_bar import TaskBar

if TYPE_CHECKING:
    import pandas as pd

    from engine.exports.workbook import Table
    from lifegui.work.tasks import TaskRunner

_ROWS_MEASURED = 20
_PADDING = 10
_WIDEST_COLUMN = 380


class FrameTable(QWidget):
    """Shows a DataFrame, without its index. `name` is proposed for the exported file.

    `row_activated` (double click or Enter) gives the position in the frame.
    Further controls can go into `buttons`.
    """

    row_activated = Signal(int)

    def __init__(self, name: str = "table") -> None:
        from lifegui.work.tasks import TaskRunner  # which itself shows errors through this package

        super().__init__()
        self.name = name
        self._notes: tuple[str, ...] = ()
        self.model = FrameModel()
        self.view = self._make_view()
        self.runner = TaskRunner(self)
        self.copy_button = button(
            "Copy", "Copy the selected cells, or else the whole table, as shown.", self.copy
        )
        self.export_button = button(
            "Export table…", "Save the table as a CSV file or an Excel workbook.", self.export
        )
        controls = (self.copy_button, self.export_button)
        self.buttons = layouts.row((TaskBar(self.runner), 4), layouts.STRETCH, *controls)
        self.setLayout(layouts.column((self.view, 1), self.buttons))
        for control in controls:
            control.setEnabled(False)

    def set_frame(
        self,
        frame: "pd.DataFrame",
        notes: Sequence[str] = (),
        *,
        decimals: int | Mapping[str, int] = 2,
        headers: Mapping[str, str] | None = None,
        tooltips: Mapping[str, str] | None = None,
    ) -> None:
        """`notes` go into exports. `decimals`, `headers` and `tooltips` are for the screen."""
        before = self.model.frame
        same_shape = before is not None and len(before) and before.columns.equals(frame.columns)
        self._notes = tuple(map(without_flags, notes))
        self.model.set_frame(frame, decimals, headers or {}, tooltips or {})
        if not same_shape:
            self.view.sortByColumn(-1, Qt.SortOrder.AscendingOrder)
        for column, dtype in enumerate(frame.dtypes):
            if not same_shape or dtype.kind not in "iuf":
                self._fit_column(column)
            if dtype.kind in "iuf":
                self._widen_for_numbers(column)
        for control in (self.copy_button, self.export_button):
            control.setEnabled(len(frame) > 0)

    def shown_frame(self) -> "pd.DataFrame":
        """The frame in the order of the screen."""
        assert self.model.frame is not None, "set_frame comes first"
        return self.model.frame.iloc[self.model.order]

    def copy(self) -> None:
        model, cells = self.model, self.view.selectionModel().selectedIndexes()
        rows: Sequence[int] = range(model.rowCount())
        columns: Sequence[int] = range(model.columnCount())
        if len(cells) > 1:
            rows = sorted({cell.row() for cell in cells})
            columns = sorted({cell.column() for cell in cells})
        lines = [[model.headerData(column, Qt.Orientation.Horizontal) for column in columns]]
        lines += [[model.text(row, column) for column in columns] for row in rows]
        lines += [[note] for note in self._notes]
        text = io.StringIO()
        writer = csv.writer(text, delimiter="\t", lineterminator="\n")
        writer.writerows([_for_spreadsheet(cell) for cell in line] for line in lines)
        QGuiApplication.clipboard().setText(text.getvalue())

    def export(self) -> None:
        export_table(self, self.runner, f"{self.name}.xlsx", self.shown_frame(), self._notes)

    def _make_view(self) -> QTableView:
        view = grid_view(self.model, self.name)
        view.setAlternatingRowColors(True)
        view.setShowGrid(False)
        view.verticalHeader().hide()
        view.horizontalHeader().setResizeContentsPrecision(_ROWS_MEASURED)
        view.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        view.horizontalHeader().setSortIndicatorClearable(True)
        view.setSortingEnabled(True)
        view.activated.connect(self._announce_activated)
        copy = view.addAction("Copy", QKeySequence(QKeySequence.StandardKey.Copy), self.copy)
        copy.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        view.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        return view

    def _fit_column(self, column: int) -> None:
        """Qt's own fit leaves room for a sort arrow beside the heading, where ours is above it."""
        title = str(self.model.headerData(column, Qt.Orientation.Horizontal))
        heading = self.view.horizontalHeader().fontMetrics().size(0, title).width()
        width = max(self.view.sizeHintForColumn(column), heading + _PADDING) + _PADDING
        self.view.setColumnWidth(column, min(width, _WIDEST_COLUMN))

    def _widen_for_numbers(self, column: int) -> None:
        """Only some rows are measured, and a table that is refilled keeps its widths."""
        needed = self.view.fontMetrics().horizontalAdvance(self.model.longest_number(column))
        self.view.setColumnWidth(column, max(self.view.columnWidth(column), needed + _PADDING))

    def _announce_activated(self, index: QModelIndex) -> None:
        self.row_activated.emit(self.model.order[index.row()])


def export_table(
    parent: QWidget, runner: "TaskRunner", name: str, frame: "Table", notes: Sequence[str]
) -> None:
    """Asks where, proposing that file `name`, and saves it there."""
    from engine.exports.tables import write_table  # pandas is slow to import

    if path := dialogs.save_file(parent, "Export table", dialogs.TABLE_FILES, name):
        said = [without_flags(note) for note in notes]
        runner.start(
            lambda _: write_table(frame, path, said), lambda _: None, f"Saving {path.name}…"
        )


def _for_spreadsheet(cell: str) -> str:
    """Numbers take the user's decimal mark, and text cannot become a formula."""
    try:
        float(cell)
    except ValueError:
        return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell
    return cell.replace(".", QLocale.system().decimalPoint())
