"""Collects Python's garbage between the window's events, and at no other time.

Left to itself, Python collects at any allocation. In a task's thread that would destroy Qt objects
which belong to the window's. And within a call from Qt, which may hold the lock on its connections,
a destructor that needs the same lock freezes the program for good.
"""

import gc
from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer

_LOOK_MILLISECONDS = 200
_NEW_OBJECTS = 700  # as Python's own threshold
_YOUNG_ROUNDS = 50  # before the old objects are walked too


class GarbageCollector(QObject):
    """While `is_busy`, the old objects wait: walking them would stall a window that is at work."""

    def __init__(self, parent: QObject, is_busy: Callable[[], bool]) -> None:
        super().__init__(parent)
        self._is_busy, self._rounds = is_busy, 0
        gc.disable()
        timer = QTimer(self, interval=_LOOK_MILLISECONDS)
        timer.timeout.connect(self._collect)
        timer.start()

    def _collect(self) -> None:
        if self._rounds >= _YOUNG_ROUNDS and not self._is_busy():
            self._rounds = 0
            gc.collect()
        elif gc.get_count()[0] > _NEW_OBJECTS:
            self._rounds += 1
            gc.collect(1)
