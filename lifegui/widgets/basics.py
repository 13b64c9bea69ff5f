"""Labels, buttons and number boxes, made the same way everywhere."""

import html
from collections.abc import Callable

from PySide6.QtCore import QLocale, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QDoubleSpinBox, QLabel, QPushButton


def plain_label(text: str = "", *, wrap: bool = True) -> QLabel:
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(wrap)
    label.setText(text)
    return label


def heading(text: str, scale: float = 1.15) -> QLabel:
    label = plain_label(text)
    font = label.font()
    font.setBold(True)
    font.setPointSizeF(font.pointSizeF() * scale)
    label.setFont(font)
    return label


def plain_tooltip(text: str) -> str:
    """For `setToolTip`: wraps, and shows any markup in `text` as it was typed."""
    return "<qt>" + html.escape(text).replace("\n", "<br>") + "</qt>"


def button(
    text: str, tooltip: str, on_click: Callable[[], object], *, primary: bool = False
) -> QPushButton:
    """`primary` marks the next step of a screen, which the theme sets off."""
    made = QPushButton(text)
    made.setToolTip(plain_tooltip(tooltip))
    if primary:
        made.setProperty("role", "primary")
    made.clicked.connect(lambda: on_click())
    return made


class NumberBox(QDoubleSpinBox):
    """Shows a decimal point, as the tables do, and takes a point or a comma in any locale.

    Qt's own box drops the mark that is not the locale's, which turns 0,5 into 5.
    """

    def __init__(self, least: float, most: float, decimals: int, tooltip: str) -> None:
        super().__init__()
        self.setLocale(QLocale.c())
        self.setDecimals(decimals)
        self.setRange(least, most)
        self.setKeyboardTracking(False)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setToolTip(plain_tooltip(tooltip))

    def validate(self, text: str, position: int) -> object:
        return super().validate(text.replace(",", ".") if self.decimals() else text, position)

    def textFromValue(self, value: float) -> str:
        text = f"{value:.{self.decimals()}f}"
        return text.rstrip("0").rstrip(".") if "." in text else text

    def wheelEvent(self, event: QWheelEvent) -> None:
        # Scrolling past a box must not change a setting unseen.
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()
