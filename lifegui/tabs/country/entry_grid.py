"""A table to type or paste figures into, which behaves like a spreadsheet."""

import math
from collections.abc import Mapping, Sequence
from statistics import median
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QFont, QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QHeaderView,
    QLineEdit,
    QStyledItemDelegate,
    QTableView,
    QWidget,
)

from engine.data.population import LARGEST_ERROR
from engine.loading.typed_areas import AreaName
from engine.loading.typed_cells import Computed, Rows
from engine.reading.labels.estimates import parse_estimate
from lifegui.widgets import plain_tooltip
from lifegui.widgets.grids import LEFT, RIGHT, Data, GridModel, Index

_FEWEST_ROWS = 16
_SPARE_ROWS = 2
_PADDING = 12
_WRONG = QColor(213, 94, 0, 90)
_COMPUTED = "Computed from the data by age. Type over it to state another figure."


class EntryModel(GridModel):
    """It always ends in empty rows. `edited` tells of the user's changes."""

    is_editable = True
    edited = Signal()

    def __init__(self, headings: Sequence[str]) -> None:
        super().__init__()
        self.headings, self.has_names = headings, False
        self.rows: list[list[str]] = []
        self.wrong: tuple[int, int] | None = None

    def set_rows(self, rows: Rows) -> None:
        self.rows = [list(row) for row in rows]
        while self.rows and not any(self.rows[-1]):
            self.rows.pop()
        self.rows += self._blank(max(_FEWEST_ROWS - len(self.rows), _SPARE_ROWS))
        self.reset(len(self.rows), len(self.headings), len(self.rows) == self.rowCount())

    def put(self, texts: Mapping[tuple[int, int], str]) -> None:
        """By row and column. What is computed cannot be cleared, nor moved to another year."""
        if (more := max(row for row, _ in texts) + 1 + _SPARE_ROWS - len(self.rows)) > 0:
            self.beginInsertRows(self.index(-1, -1), len(self.rows), len(self.rows) + more - 1)
            self.rows += self._blank(more)
            self._shape = (len(self.rows), len(self.headings))
            self.endInsertRows()
        for (row, column), text in texts.items():
            cells = self.rows[row]
            is_computed = any(isinstance(cell, Computed) for cell in cells)
            is_fixed = column <= self.has_names or (
                not text and isinstance(cells[column], Computed)
            )
            if text != cells[column] and not (is_computed and is_fixed):
                cells[column] = text
        self.edited.emit()
        self.mark(self.wrong)

    def set_headings(self, headings: Sequence[str]) -> None:
        self.headings = headings
        self.mark(self.wrong)

    def mark(self, wrong: tuple[int, int] | None) -> None:
        self.wrong = wrong
        self.reset(len(self.rows), len(self.headings), keep_place=True)

    def heading(self, section: int, of_column: bool) -> str:
        return self.headings[section] if of_column else str(section + 1)

    def headerData(self, section: int, side: Qt.Orientation, role: int = Data.DisplayRole) -> Any:
        if role == Data.TextAlignmentRole and side == Qt.Orientation.Horizontal:
            return self.data(self.index(0, section), role)
        return super().headerData(section, side, role)

    def data(self, index: Index, role: int = Data.DisplayRole) -> Any:
        text = self.rows[index.row()][index.column()]
        if role in (Data.DisplayRole, Data.EditRole):
            return "".join(text)
        if role == Data.TextAlignmentRole:
            return LEFT if self.has_names and index.column() == 0 else RIGHT
        if role == Data.BackgroundRole and (index.row(), index.column()) == self.wrong:
            return _WRONG
        if isinstance(text, Computed) and role == Data.FontRole:
            font = QFont()
            font.setItalic(True)
            return font
        return _COMPUTED if isinstance(text, Computed) and role == Data.ToolTipRole else None

    def setData(self, index: Index, value: Any, role: int = Data.EditRole) -> bool:
        before, text = self.rows[index.row()][index.column()], str(value).strip()
        if text == before:
            return True
        if isinstance(before, AreaName) and text:
            for cells in self.rows:
                if isinstance(cells[0], AreaName) and cells[0].key == before.key:
                    cells[0] = AreaName(text, before.key)
        self.put({(index.row(), index.column()): text})
        return True

    def _blank(self, count: int) -> list[list[str]]:
        return [[""] * len(self.headings) for _ in range(count)]


class _Typing(QStyledItemDelegate):
    """Qt refills an open editor whenever the table is redrawn, as when a projection arrives."""

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        if not (isinstance(editor, QLineEdit) and editor.isModified()):
            super().setEditorData(editor, index)


class EntryGrid(QTableView):
    """`ceilings` has the most that some columns can hold, by which pasted ones find their place."""

    paste_wanted = Signal()

    def __init__(self, name: str, tooltip: str, headings: Sequence[str]) -> None:
        super().__init__(wordWrap=False)
        self.cells = EntryModel(headings)
        self.ceilings: dict[int, float] = {}
        self._typed: list[tuple[int, int]] = []
        self.setModel(self.cells)
        self.setItemDelegate(_Typing(self))
        self.cells.set_rows(())
        self.setAccessibleName(name)
        self.setToolTip(plain_tooltip(f"{tooltip} Delete clears the selected cells."))
        self.setTabKeyNavigation(False)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setHighlightSections(False)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.go_to(0, 0)

    @property
    def shown_columns(self) -> list[int]:
        return [c for c in range(self.cells.columnCount()) if not self.isColumnHidden(c)]

    def fix_width(self, column: int, widest: str) -> None:
        """The other columns share the rest."""
        self.horizontalHeader().setSectionResizeMode(column, QHeaderView.ResizeMode.Interactive)
        self.setColumnWidth(column, self.fontMetrics().horizontalAdvance(widest) + _PADDING)

    def go_to(self, row: int, column: int) -> None:
        self.setCurrentIndex(self.cells.index(row, column))

    def paste_cells(self, rows: Rows) -> bool:
        """From the current cell on. False, with nothing changed, if they have too many columns."""
        top, left = (max(n, 0) for n in (self.currentIndex().row(), self.currentIndex().column()))
        width = max(map(len, rows))
        block = [
            [row[number] if number < len(row) else "" for row in rows] for number in range(width)
        ]
        free = [column for column in self.shown_columns if column > left]
        levels = [_typical(texts) for texts in block[1:]]
        if len(levels) < len(free) and not any(level <= LARGEST_ERROR for level in levels):
            free = [column for column in free if self._ceiling(column) > LARGEST_ERROR]
        targets = [left]
        for level in levels:
            if not free:
                return False
            fitting = (column for column in free if not level > self._ceiling(column))
            targets.append(next(fitting, max(free, key=self._ceiling)))
            free = free[free.index(targets[-1]) + 1 :]
        self.cells.put(
            {
                (row, column): text
                for column, texts in zip(targets, block, strict=True)
                for row, text in enumerate(texts, start=top)
            }
        )
        return True

    def keyPressEvent(self, event: QKeyEvent) -> None:
        chosen = sorted((index.row(), index.column()) for index in self.selectedIndexes())
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if event.matches(QKeySequence.StandardKey.Paste):
            self.paste_wanted.emit()
        elif event.matches(QKeySequence.StandardKey.Copy):
            lines: dict[int, list[str]] = {}
            for row, column in chosen:
                lines.setdefault(row, []).append(self.cells.rows[row][column])
            QGuiApplication.clipboard().setText("\n".join(map("\t".join, lines.values())))
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace) and chosen:
            self.cells.put(dict.fromkeys(chosen, ""))
        elif is_enter and self.state() != QTableView.State.EditingState:
            self._go_on()
        else:
            super().keyPressEvent(event)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        here = (self.currentIndex().row(), self.currentIndex().column())
        self._typed = [*(cell for cell in self._typed if cell[0] == here[0]), here]
        super().closeEditor(editor, hint)
        if hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache:
            self._go_on()

    def _go_on(self) -> None:
        """Enter goes down, and at the end of a row to the start of the next.

        A row ends at its last column, or wherever the typing along it stops.
        """
        row, column = self.currentIndex().row(), self.currentIndex().column()
        below = min(row + 1, self.cells.rowCount() - 1)
        start = min([column, *(cell[1] for cell in self._typed if cell[0] == row)])
        is_row_end = start < column or column == self.shown_columns[-1]
        self._typed = []
        self.go_to(below, 0 if is_row_end and not any(self.cells.rows[below]) else start)

    def _ceiling(self, column: int) -> float:
        return self.ceilings.get(column, math.inf)


def _typical(texts: Sequence[str]) -> float:
    """Of the numbers that they begin with. NaN if there are none."""
    estimates = filter(None, map(parse_estimate, texts))
    numbers = (each.margin if math.isnan(each.value) else each.value for each in estimates)
    return median([number for number in numbers if not math.isnan(number)] or [math.nan])
