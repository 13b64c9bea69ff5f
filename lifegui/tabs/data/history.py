"""Undo and redo for a value that is replaced whole."""

from collections.abc import Callable
from typing import Generic, TypeVar

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QWidget

from lifegui.widgets import button, plain_tooltip

T = TypeVar("T")


class History(Generic[T]):
    """Owns the two buttons. `current` gives the value in force, and `apply` puts one in force."""

    def __init__(self, current: Callable[[], T], apply: Callable[[T], object]) -> None:
        self._current, self._apply = current, apply
        self._past: list[tuple[str, T]] = []
        self._future: list[tuple[str, T]] = []
        self.undo_button = button("Undo", "", self.undo)
        self.redo_button = button("Redo", "", self.redo)
        self.undo_button.setShortcut(QKeySequence.StandardKey.Undo)
        self.redo_button.setShortcut(QKeySequence.StandardKey.Redo)
        self.buttons: tuple[QWidget, ...] = (self.undo_button, self.redo_button)
        self._show()

    def change(self, value: T, what: str) -> None:
        """`what` completes "Undo ...", as in "the correction"."""
        self._past.append((what, self._current()))
        self._future.clear()
        self._apply(value)
        self._show()

    def undo(self) -> None:
        self._step(self._past, self._future)

    def redo(self) -> None:
        self._step(self._future, self._past)

    def clear(self) -> None:
        self._past, self._future = [], []
        self._show()

    def _step(self, source: list[tuple[str, T]], target: list[tuple[str, T]]) -> None:
        if source:
            what, value = source.pop()
            target.append((what, self._current()))
            self._apply(value)
            self._show()

    def _show(self) -> None:
        for control, steps in ((self.undo_button, self._past), (self.redo_button, self._future)):
            control.setEnabled(bool(steps))
            verb = control.text()
            tip = f"{verb} {steps[-1][0]}." if steps else f"Nothing to {verb.lower()}."
            control.setToolTip(plain_tooltip(tip))
