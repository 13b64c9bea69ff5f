"""Undo and redo within a dialog, whose choices are no part of the study yet."""

from collections.abc import Callable
from typing import Generic, TypeVar

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QWidget

from lifegui.widgets import button

T = TypeVar("T")


class UndoButtons(Generic[T]):
    """`current` gives the value in force, and `apply` puts one in force."""

    def __init__(self, current: Callable[[], T], apply: Callable[[T], object]) -> None:
        self._current, self._apply = current, apply
        self._past: list[T] = []
        self._future: list[T] = []
        self.undo_button = button("Undo", "Take back the last change.", self.undo)
        self.redo_button = button("Redo", "Make the change again.", self.redo)
        self.undo_button.setShortcut(QKeySequence.StandardKey.Undo)
        self.redo_button.setShortcut(QKeySequence.StandardKey.Redo)
        self.buttons: tuple[QWidget, ...] = (self.undo_button, self.redo_button)
        self._show()

    def change(self, value: T) -> None:
        self._past.append(self._current())
        self._future.clear()
        self._apply(value)
        self._show()

    def undo(self) -> None:
        self._step(self._past, self._future)

    def redo(self) -> None:
        self._step(self._future, self._past)

    def _step(self, source: list[T], target: list[T]) -> None:
        if source:
            target.append(self._current())
            self._apply(source.pop())
            self._show()

    def _show(self) -> None:
        self.undo_button.setEnabled(bool(self._past))
        self.redo_button.setEnabled(bool(self._future))
