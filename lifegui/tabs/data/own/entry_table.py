"""A table to type or paste years and life expectancies into."""

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QHeaderView,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from engine.loading.typed_series import TITLES, Rows
from lifegui.widgets import plain_tooltip

_FEWEST_ROWS = 12
_SPARE_ROWS = 2


class EntryTable(QTableWidget):
    """It always ends in empty rows. Its signals tell of what the user did."""

    edited = Signal()
    paste_wanted = Signal()

    def __init__(self) -> None:
        super().__init__(_FEWEST_ROWS, len(TITLES))
        self.setHorizontalHeaderLabels(TITLES)
        self.setAccessibleName("Years and life expectancies")
        self.setToolTip(
            plain_tooltip(
                "A year or a period, such as 2012 or 2010-2012, and life expectancy at birth for "
                "the sexes that you have. Delete clears the selected cells."
            )
        )
        self.setTabKeyNavigation(False)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        self.setItemPrototype(_item(""))
        self.setCurrentCell(0, 0)
        self.itemChanged.connect(self._on_edited)

    def texts(self) -> list[list[str]]:
        return [
            [
                item.text() if (item := self.item(row, column)) else ""
                for column in range(len(TITLES))
            ]
            for row in range(self.rowCount())
        ]

    def set_texts(self, rows: Rows) -> None:
        with QSignalBlocker(self):
            self.clearContents()
            self.setRowCount(_FEWEST_ROWS)
            self._put(rows, 0, 0)
            self.setCurrentCell(0, 0)

    def paste_cells(self, rows: Rows) -> bool:
        """From the current cell on. False, with nothing changed, if they have too many columns."""
        top, left = max(self.currentRow(), 0), max(self.currentColumn(), 0)
        if left + max(map(len, rows)) > len(TITLES):
            return False
        with QSignalBlocker(self):
            self._put(rows, top, left)
        self.edited.emit()
        return True

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self.paste_wanted.emit()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            with QSignalBlocker(self):
                for item in self.selectedItems():
                    item.setText("")
            self.edited.emit()
        else:
            super().keyPressEvent(event)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """Enter goes down, as in a spreadsheet."""
        super().closeEditor(editor, hint)
        if hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache:
            self.setCurrentCell(self.currentRow() + 1, self.currentColumn())

    def _put(self, rows: Rows, top: int, left: int) -> None:
        self._make_room(top + len(rows))
        for row, texts in enumerate(rows, start=top):
            for column, text in enumerate(texts, start=left):
                self.setItem(row, column, _item(text))

    def _make_room(self, rows: int) -> None:
        self.setRowCount(max(self.rowCount(), rows + _SPARE_ROWS))

    def _on_edited(self, item: QTableWidgetItem) -> None:
        self._make_room(item.row() + 1)
        self.edited.emit()


def _item(text: str) -> QTableWidgetItem:
    item = QTableWidgetItem(text)
    item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
    return item
