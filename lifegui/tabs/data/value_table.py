"""The data set as a table, whose cells can be corrected."""

import math
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QTableView, QVBoxLayout, QWidget

from engine.data.location import Sex
from engine.data.panel import Panel
from engine.data.sources import source_name
from engine.data.text import plain, without_flags
from lifegui.widgets import button, dialogs, hint
from lifegui.widgets.frame_model import Index
from lifegui.widgets.uncut_cells import UncutCells
from lifegui.work.tasks import TaskRunner

_ROOT = QModelIndex()
_Data = Qt.ItemDataRole
_NAME_WIDTH = 200


class _PanelModel(QAbstractTableModel):
    """`order[i]` is the panel's row that is shown i-th. `typed` gives a panel's row and column."""

    typed = Signal(int, int, str)

    def __init__(self) -> None:
        super().__init__()
        self.panel: Panel | None = None
        self.sex: Sex = "both"
        self.order: list[int] = []

    def set_panel(self, panel: Panel, sex: Sex) -> bool:
        """Whether it has other rows or columns than the one before."""
        before = self.panel
        is_new = not before or (before.locations, before.timeline) != (
            panel.locations,
            panel.timeline,
        )
        if is_new:
            self.beginResetModel()
        self.panel, self.sex = panel, sex
        self.order = sorted(
            range(len(panel.locations)), key=lambda r: plain(panel.locations[r].name)
        )
        if is_new:
            self.endResetModel()
        else:
            self.dataChanged.emit(
                self.index(0, 0), self.index(self.rowCount() - 1, self.columnCount() - 1)
            )
        return is_new

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() or self.panel is None else len(self.panel.timeline)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def data(self, index: Index, role: int = _Data.DisplayRole) -> Any:
        if role == _Data.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if self.panel is None or role not in (_Data.DisplayRole, _Data.EditRole):
            return None
        value = self.panel.values[self.sex][self.order[index.row()], index.column()]
        return (
            "" if math.isnan(value) else format(value, ".10g" if role == _Data.EditRole else ".2f")
        )

    def setData(self, index: Index, value: Any, role: int = _Data.EditRole) -> bool:
        self.typed.emit(self.order[index.row()], index.column(), str(value))
        return True

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _Data.DisplayRole
    ) -> Any:
        if self.panel is None or role != _Data.DisplayRole:
            return None
        if orientation == Qt.Orientation.Horizontal:
            return self.panel.timeline[section].label
        return self.panel.locations[self.order[section]].name


class ValueTable(QWidget):
    """`picked` gives the key of the location that the user moved to."""

    picked = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.model = _PanelModel()
        self.view = QTableView()
        self.view.setModel(self.model)
        UncutCells(self.view)
        self.view.setWordWrap(False)
        self.view.setAccessibleName("Life expectancy at birth")
        self.view.setAlternatingRowColors(True)
        self.view.setTabKeyNavigation(False)
        self.view.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.view.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.view.verticalHeader().setFixedWidth(_NAME_WIDTH)
        self.view.verticalHeader().setTextElideMode(Qt.TextElideMode.ElideRight)
        self.view.selectionModel().currentRowChanged.connect(self._announce)
        self.runner = TaskRunner(self)
        self.export_button = button(
            "Export table…", "Save all sexes, with your corrections, as CSV or xlsx.", self._export
        )
        row = QHBoxLayout()
        row.addWidget(hint("Double-click a cell to correct it. Your file is never changed."), 1)
        row.addWidget(self.export_button)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.view, 1)
        layout.addLayout(row)

    def show_panel(self, panel: Panel, sex: Sex, row: int) -> None:
        if self.model.set_panel(panel, sex):
            width = (
                self.fontMetrics().horizontalAdvance(
                    max(panel.timeline[0].label, "100.00", key=len)
                )
                + 24
            )
            self.view.horizontalHeader().setDefaultSectionSize(width)
        current, shown = self.view.currentIndex(), self.model.order.index(row)
        if current.row() != shown:
            column = current.column() if current.isValid() else len(panel.timeline) - 1
            self.view.setCurrentIndex(self.model.index(shown, column))

    def _announce(self, index: QModelIndex) -> None:
        if index.isValid() and self.model.panel:
            self.picked.emit(self.model.panel.locations[self.model.order[index.row()]].key)

    def _export(self) -> None:
        # pandas is slow to import
        from engine.data.observed.tidy import wide_table
        from engine.exports.tables import write_table

        panel, filters = self.model.panel, dialogs.TABLE_FILES
        if panel and (
            path := dialogs.save_file(self, "Export table", filters, "life expectancy.xlsx")
        ):
            notes = (f"Source: {source_name(panel)}", *map(without_flags, panel.notes))
            self.runner.start(lambda _: write_table(wide_table(panel), path, notes), lambda _: None)
