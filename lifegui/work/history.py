"""The steps that Undo and Redo walk through."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from PySide6.QtCore import QObject, Signal

MOST_STEPS = 100
_SECONDS_OF_ONE_GESTURE = 1.0
Parts = Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class Step:
    """`what` completes "Undo …". The parts are by name, and only those that changed."""

    what: str
    before: Parts
    after: Parts

    def followed_by(self, later: "Step") -> "Step":
        return replace(
            self, before={**later.before, **self.before}, after={**self.after, **later.after}
        )


class History(QObject):
    """Only keeps the steps: `AppState` puts them in force."""

    changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.past: list[Step] = []
        self.future: list[Step] = []
        self._gesture_ends = 0.0

    def record(self, step: Step, *, gesture: bool = False) -> None:
        """A `gesture`, such as holding a number box's arrow, is one step however many it makes."""
        now = time.monotonic()
        if gesture and now < self._gesture_ends and self.past and self.past[-1].what == step.what:
            step = self.past.pop().followed_by(step)
        if step.before != step.after:
            self.past = [*self.past, step][-MOST_STEPS:]
        self._gesture_ends = now + _SECONDS_OF_ONE_GESTURE if gesture else 0.0
        self.future = []
        self.changed.emit()

    def back(self) -> Step:
        return self._move(self.past, self.future)

    def forward(self) -> Step:
        return self._move(self.future, self.past)

    def clear(self) -> None:
        self.past, self.future = [], []
        self.changed.emit()

    def _move(self, source: list[Step], target: list[Step]) -> Step:
        target.append(step := source.pop())
        self._gesture_ends = 0.0
        self.changed.emit()
        return step
