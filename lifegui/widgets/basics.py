"""Labels, buttons and number boxes, made the same way everywhere."""

import html
from collections.abc import Callable, Mapping
from typing import Generic, TypeVar

from PySide6.QtCore import QLocale, QSignalBlocker, Qt
from PySide6.QtGui import QValidator, QWheelEvent
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QApplication,
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QLabel,
    QLineEdit,
    QMenu,
    QPushButton,
    QWidget,
)

T = TypeVar("T")
_Control = TypeVar("_Control", bound=QWidget)
_TITLE_BAR = 40


def plain_label(text: str = "", *, wrap: bool = True) -> QLabel:
    return QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)


def label_for(control: QWidget, text: str) -> QLabel:
    """`&` in the text marks the key that reaches the control."""
    label = plain_label(text, wrap=False)
    label.setBuddy(control)
    return label


def hint(text: str = "", *, wrap: bool = True) -> QLabel:
    """An explanation, in the theme's quieter colour."""
    label = plain_label(text, wrap=wrap)
    label.setProperty("role", "hint")
    return label


def heading(text: str, scale: float = 1.15, *, wrap: bool = True) -> QLabel:
    label = plain_label(text, wrap=wrap)
    font = label.font()
    font.setBold(True)
    font.setPointSizeF(font.pointSizeF() * scale)
    label.setFont(font)
    return label


def plain_tooltip(text: str) -> str:
    """For `setToolTip`: wraps, and shows any markup in `text` as it was typed."""
    return "<qt>" + html.escape(text).replace("\n", "<br>") + "</qt>"


def explained(control: _Control, tooltip: str) -> _Control:
    control.setToolTip(plain_tooltip(tooltip))
    return control


def search_box(placeholder: str, tooltip: str) -> QLineEdit:
    box = QLineEdit(placeholderText=placeholder, clearButtonEnabled=True)
    box.setAccessibleName(placeholder)
    return explained(box, tooltip)


def button(
    text: str, tooltip: str, on_click: Callable[[], object], *, primary: bool = False
) -> QPushButton:
    """`primary` marks the next step of a screen, which the theme sets off."""
    made = explained(QPushButton(text), tooltip)
    made.setProperty("primary", primary)
    made.clicked.connect(lambda: on_click())
    return made


def check_box(text: str, tooltip: str, *, ticked: bool = False) -> QCheckBox:
    box = explained(QCheckBox(text), tooltip)
    box.setChecked(ticked)
    return box


def ok_or_cancel(dialog: QDialog) -> QDialogButtonBox:
    standard = QDialogButtonBox.StandardButton
    buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    return buttons


def add_action(menu: QMenu, text: str, tooltip: str, act: Callable[[], object]) -> None:
    """`text` may be the user's own, so it marks no shortcut."""
    action = menu.addAction(text.replace("&", "&&"))
    action.setToolTip(plain_tooltip(tooltip))
    action.triggered.connect(lambda: act())


def resize_within_screen(window: QWidget, width: int, height: int) -> None:
    room = window.screen().availableGeometry()
    window.resize(min(width, room.width()), min(height, room.height() - _TITLE_BAR))


def set_primary(control: QPushButton, primary: bool) -> None:
    if control.property("primary") != primary:
        control.setProperty("primary", primary)
        control.style().unpolish(control)
        control.style().polish(control)


def finish_typing() -> None:
    """Makes a value that is still being typed count, before a shortcut acts on it."""
    typing_in = QApplication.focusWidget()
    if isinstance(typing_in, QAbstractSpinBox | QLineEdit):
        typing_in.clearFocus()
        typing_in.setFocus()


class ChoiceBox(QComboBox, Generic[T]):
    """A drop-down list of any Python values. `activated` tells of the user's choice."""

    def __init__(self, tooltip: str, labels: Mapping[T, str] | None = None) -> None:
        super().__init__()
        self._choices: list[tuple[T, str]] = []
        self.setToolTip(plain_tooltip(tooltip))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(16)
        self.setMaxVisibleItems(20)
        self.set_choices(labels or {})

    def set_choices(self, labels: Mapping[T, str], default: T | None = None) -> None:
        """Keeps the present choice if it is still among them, or else takes `default`."""
        if list(labels.items()) == self._choices:
            return
        before = [self.value()] if self._choices else []
        self._choices = list(labels.items())
        self.clear()
        self.addItems(list(labels.values()))
        if before and before[0] in labels:
            self.set_value(before[0])
        elif default is not None and default in labels:
            self.set_value(default)

    def refill(self, labels: Mapping[T, str]) -> None:
        """Sets the choices without signalling. With only one, the box is greyed."""
        with QSignalBlocker(self):
            self.set_choices(labels)
        self.setEnabled(len(labels) > 1)

    def value(self) -> T:
        return self._choices[self.currentIndex()][0]

    def set_value(self, value: T) -> None:
        self.setCurrentIndex([each for each, _ in self._choices].index(value))

    def showPopup(self) -> None:
        """The list is as wide as its names, however narrow the box."""
        view = self.view()
        view.setMinimumWidth(
            view.sizeHintForColumn(0) + view.verticalScrollBar().sizeHint().width()
        )
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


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

    def show_value(self, value: float) -> None:
        """Sets the value without signalling, since it is not the user's edit."""
        with QSignalBlocker(self):
            self.setValue(value)

    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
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
