"""Keeps a table from showing part of a number as if it were all of it."""

from PySide6.QtCore import QRect, Qt, Slot
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import (
    QAbstractItemView,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from lifegui.widgets.frame_model import Index

_EDITOR_PADDING = 16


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
