"""The data set as a table, whose cells can be corrected."""

import math
from typing import Any

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtWidgets import QTableView, QWidget

from engine.data.location import Sex
from engine.data.panel import Panel
from engine.data.sources import source_name
from engine.data.text import plain
from lifegui.widgets import button, hint, layouts
from lifegui.widgets.frame_table import export_table
from lifegui.widgets.grids import RIGHT, Data, GridModel, Index, grid_view
from lifegui.work.tasks import TaskRunner

_NAME_WIDTH = 200


class _PanelModel(GridModel):
    """`order[i]` is the panel's row that is shown i-th. `typed` gives a panel's row and column."""

    typed = Signal(int, int, str)
    is_editable = True

    def __init__(self) -> None:
        super().__init__()
        self.panel: Panel | None = None
        self.sex: Sex = "both"
        self.order: list[int] = []

    def set_panel(self, panel: Panel, sex: Sex) -> bool:
        """Whether it has other rows or columns than the one before."""
        before, places = self.panel, panel.locations
        is_new = not before or (before.locations, before.timeline) != (places, panel.timeline)
        self.panel, self.sex = panel, sex
        self.order = sorted(range(len(places)), key=lambda row: plain(places[row].name))
        self.reset(len(places), len(panel.timeline), keep_place=not is_new)
        return is_new

    def data(self, index: Index, role: int = Data.DisplayRole) -> Any:
        if role == Data.TextAlignmentRole:
            return RIGHT
        if self.panel is None or role not in (Data.DisplayRole, Data.EditRole):
            return None
        value = self.panel.values[self.sex][self.order[index.row()], index.column()]
        return (
            "" if math.isnan(value) else format(value, ".10g" if role == Data.EditRole else ".2f")
        )

    def setData(self, index: Index, value: Any, role: int = Data.EditRole) -> bool:
        self.typed.emit(self.order[index.row()], index.column(), str(value))
        return True

    def heading(self, section: int, of_column: bool) -> str:
        assert self.panel is not None
        if of_column:
            return self.panel.timeline[section].label
        return self.panel.locations[self.order[section]].name


class ValueTable(QWidget):
    """`picked` gives the key of the location that the user moved to."""

    picked = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.model = _PanelModel()
        self.view = grid_view(self.model, "Life expectancy at birth")
        self.view.setAlternatingRowColors(True)
        self.view.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.view.verticalHeader().setFixedWidth(_NAME_WIDTH)
        self.view.verticalHeader().setTextElideMode(Qt.TextElideMode.ElideRight)
        self.view.selectionModel().currentRowChanged.connect(self._announce)
        self.runner = TaskRunner(self)
        self.export_button = button(
            "Export table…", "Save all sexes, with your corrections, as CSV or xlsx.", self._export
        )
        how = hint("Double-click a cell to correct it. Your file is never changed.")
        self.setLayout(layouts.column((self.view, 1), layouts.row((how, 1), self.export_button)))

    def show_panel(self, panel: Panel, sex: Sex, row: int) -> None:
        if self.model.set_panel(panel, sex):
            widest = max(panel.timeline[0].label, "100.00", key=len)
            width = self.fontMetrics().horizontalAdvance(widest) + 24
            self.view.horizontalHeader().setDefaultSectionSize(width)
        current, shown = self.view.currentIndex(), self.model.order.index(row)
        if current.row() != shown:
            column = current.column() if current.isValid() else len(panel.timeline) - 1
            self.view.setCurrentIndex(self.model.index(shown, column))

    def _announce(self, index: QModelIndex) -> None:
        if index.isValid() and self.model.panel:
            self.picked.emit(self.model.panel.locations[self.model.order[index.row()]].key)

    def _export(self) -> None:
        from engine.data.observed.tidy import wide_table  # pandas is slow to import

        if panel := self.model.panel:
            notes = (f"Source: {source_name(panel)}", *panel.notes)
            export_table(self, self.runner, "life expectancy.xlsx", wide_table(panel), notes)
