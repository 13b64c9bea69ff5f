"""What all tables on screen share: a model without children, and its view."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QRect, Qt, Slot
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import (
    QAbstractItemView,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

Index = QModelIndex | QPersistentModelIndex
Data = Qt.ItemDataRole
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_ROOT = QModelIndex()
_EDITOR_PADDING = 16


class GridModel(QAbstractTableModel):
    """A subclass gives `data` and `heading`, and calls `reset` when it has taken other contents."""

    is_editable = False
    _shape = (0, 0)

    def heading(self, section: int, of_column: bool) -> str | None:
        raise NotImplementedError

    def reset(self, rows: int, columns: int, keep_place: bool = False) -> None:
        """With `keep_place` the shape is the same, and the view stays where it is."""
        if not keep_place:
            self.beginResetModel()
            self._shape = (rows, columns)
            self.endResetModel()
        elif rows and columns:
            self.dataChanged.emit(self.index(0, 0), self.index(rows - 1, columns - 1))
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, columns - 1)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else self._shape[0]

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else self._shape[1]

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsEditable if self.is_editable else flags

    def headerData(self, section: int, side: Qt.Orientation, role: int = Data.DisplayRole) -> Any:
        of_column = side == Qt.Orientation.Horizontal
        return self.heading(section, of_column) if role == Data.DisplayRole else None


def grid_view(model: GridModel, name: str, padding: int = 8) -> QTableView:
    view = QTableView(wordWrap=False)
    view.setAccessibleName(name)
    view.setTabKeyNavigation(False)
    view.setModel(model)
    UncutCells(view)
    view.verticalHeader().setDefaultSectionSize(view.fontMetrics().height() + padding)
    return view


class UncutCells(QStyledItemDelegate):
    """A cell that the table's edge cuts ends in "…", and an editor is as wide as its text."""

    def __init__(self, view: QAbstractItemView) -> None:
        super().__init__(view)
        self._viewport = view.viewport()
        view.setItemDelegate(self)
        view.horizontalScrollBar().valueChanged.connect(self._repaint)
        view.horizontalScrollBar().rangeChanged.connect(self._repaint)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        seen = QStyleOptionViewItem(option)
        seen.rect.setLeft(max(option.rect.left(), 0))
        seen.rect.setRight(min(option.rect.right(), self._viewport.width() - 1))
        super().paint(painter, seen, index)

    def updateEditorGeometry(
        self, editor: QWidget, option: QStyleOptionViewItem, index: Index
    ) -> None:
        text = str(index.data(Qt.ItemDataRole.EditRole) or "")
        needed = editor.fontMetrics().horizontalAdvance(text) + _EDITOR_PADDING
        area = QRect(option.rect)
        area.setWidth(min(max(area.width(), needed), self._viewport.width()))
        area.moveRight(min(area.right(), self._viewport.width() - 1))
        editor.setGeometry(area)

    @Slot()
    def _repaint(self) -> None:
        """Scrolling and resizing keep the pixels of a cell that was cut before."""
        self._viewport.update()
