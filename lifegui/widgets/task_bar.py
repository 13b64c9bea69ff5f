"""The progress of a task, with its Cancel button."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QProgressBar, QSizePolicy, QWidget

from lifegui.widgets.basics import button, plain_label
from lifegui.widgets.layouts import row

if TYPE_CHECKING:
    from lifegui.work.tasks import TaskRunner

_STEPS = 1000


class TaskBar(QWidget):
    """Shows itself while `runner` is busy."""

    def __init__(self, runner: "TaskRunner") -> None:
        super().__init__()
        self.message = plain_label(wrap=False)
        self.message.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.bar = QProgressBar(textVisible=False)
        self.cancel_button = button("Cancel", "Stop this work. Nothing is changed.", runner.cancel)
        self.setLayout(row((self.bar, 1), (self.message, 2), self.cancel_button))
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        runner.progressed.connect(self._show_progress)
        runner.busy_changed.connect(self.setVisible)
        if not runner.busy:
            self.hide()

    @Slot(float, str)
    def _show_progress(self, fraction: float, message: str) -> None:
        self.bar.setRange(0, _STEPS if fraction > 0 else 0)
        self.bar.setValue(round(min(fraction, 1) * _STEPS))
        self.message.setText(message)
