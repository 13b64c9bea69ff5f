"""A banner for what the user should know, without stopping them."""

from collections.abc import Callable
from typing import Literal

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QPushButton, QSizePolicy, QWidget

from engine.messages import without_flags
from lifegui.widgets.basics import button, plain_label
from lifegui.widgets.layouts import row

Level = Literal["info", "success", "warning", "error"]
_COLOURS: dict[Level, str] = {
    "info": "#3a8fd0",
    "success": "#009e73",
    "warning": "#e69f00",
    "error": "#d55e00",
}
_TINT = 38  # faint enough for the palette's own text, light or dark


class Notice(QWidget):
    """Hidden while it has no text."""

    def __init__(self) -> None:
        super().__init__()
        self.level: Level = "info"
        self._label = plain_label()
        self._label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._row = row((self._label, 1), margins=(14, 7, 8, 7))
        self.setLayout(self._row)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.hide()

    def text(self) -> str:
        return self._label.text()

    def show_text(self, text: str, level: Level = "info") -> None:
        self.level = level
        self._label.setText(without_flags(text))
        self.setVisible(bool(text))
        self.update()

    def clear(self) -> None:
        self.show_text("")

    def add_button(self, text: str, tooltip: str, on_click: Callable[[], object]) -> QPushButton:
        made = button(text, tooltip, on_click)
        self._row.addWidget(made)
        return made

    def paintEvent(self, event: QPaintEvent) -> None:
        colour = QColor(_COLOURS[self.level])
        with QPainter(self) as painter:
            painter.fillRect(QRectF(0, 0, 4, self.height()), colour)
            colour.setAlpha(_TINT)
            painter.fillRect(self.rect(), colour)
