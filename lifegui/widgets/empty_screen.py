"""What stands in place of a result that is not there yet."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from lifegui.widgets.basics import button, heading, plain_label


class EmptyScreen(QWidget):
    """Says what to do next, and offers buttons that do it."""

    def __init__(self, title: str, text: str) -> None:
        super().__init__()
        self.title = heading(title, 1.4)
        self.text = plain_label(text)
        self._buttons = QHBoxLayout()
        self._buttons.setAlignment(Qt.AlignmentFlag.AlignCenter)
        column = QVBoxLayout()
        column.setSpacing(12)
        column.addStretch(2)
        for label in (self.title, self.text):
            label.setAlignment(Qt.AlignmentFlag.AlignCenter)
            column.addWidget(label)
        column.addLayout(self._buttons)
        column.addStretch(3)
        row = QHBoxLayout(self)
        row.addStretch(1)
        row.addLayout(column, 3)
        row.addStretch(1)

    def set_text(self, title: str, text: str) -> None:
        self.title.setText(title)
        self.text.setText(text)

    def add_button(self, text: str, tooltip: str, on_click: Callable[[], object]) -> QPushButton:
        made = button(text, tooltip, on_click, primary=self._buttons.count() == 0)
        self._buttons.addWidget(made)
        return made
