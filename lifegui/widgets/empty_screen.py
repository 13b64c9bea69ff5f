"""What stands in place of a result that is not there yet."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton, QWidget

from lifegui.widgets.basics import button, heading, plain_label
from lifegui.widgets.layouts import PADDED, STRETCH, Gap, column, row


class EmptyScreen(QWidget):
    """Says what to do next, and offers buttons that do it."""

    def __init__(self, title: str, text: str) -> None:
        super().__init__()
        self.title = heading(title, 1.4)
        self.text = plain_label(text)
        self._buttons = row()
        self._buttons.setAlignment(Qt.AlignmentFlag.AlignCenter)
        for label in (self.title, self.text):
            label.setAlignment(Qt.AlignmentFlag.AlignCenter)
        parts = (Gap(share=2), self.title, self.text, self._buttons, Gap(share=3))
        self.setLayout(row(STRETCH, (column(*parts, spacing=12), 3), STRETCH, margins=PADDED))

    def set_text(self, title: str, text: str) -> None:
        self.title.setText(title)
        self.text.setText(text)

    def add_button(self, text: str, tooltip: str, on_click: Callable[[], object]) -> QPushButton:
        made = button(text, tooltip, on_click, primary=self._buttons.count() == 0)
        self._buttons.addWidget(made)
        return made
