"""The small controls that the views share."""

from collections.abc import Mapping
from typing import TypeVar

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QMenu, QSlider, QToolButton, QWidget

from engine.data.calendar import Period, Timeline
from lifegui.charts.results.charted_run import usual_period
from lifegui.widgets import ChoiceBox, plain_label
from lifegui.widgets.basics import explained
from lifegui.widgets.layouts import STRETCH, holder, row

T = TypeVar("T")
INTERVALS: dict[tuple[float, ...], str] = {
    (80, 95): "80% and 95% intervals",
    (80,): "80% interval",
    (90,): "90% interval",
    (95,): "95% interval",
    (50, 80, 95): "50%, 80% and 95% intervals",
    (80, 90, 95): "80%, 90% and 95% intervals",
    (): "No intervals",
}


class Choice(ChoiceBox[T]):
    """For views that refill it as they draw: `changed` tells of picks, never of new options."""

    changed = Signal()

    def __init__(self, tooltip: str, options: Mapping[T, str] | None = None) -> None:
        super().__init__(tooltip, options)
        self.setAccessibleName(tooltip)
        self.setMinimumContentsLength(0)
        self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToContents)
        self.currentIndexChanged.connect(self.changed)

    def set_options(self, options: Mapping[T, str], default: T | None = None) -> None:
        """The present choice stays, if it is still offered."""
        with QSignalBlocker(self):
            self.set_choices(options, default)

    def prefer(self, value: T) -> None:
        """Shows that value, if it is offered."""
        if value in dict(self._choices):
            with QSignalBlocker(self):
                self.set_value(value)


def interval_choice(default: tuple[float, ...]) -> Choice[tuple[float, ...]]:
    tooltip = "The prediction intervals to show. An 80% interval holds 80% of the trajectories."
    choice = Choice(tooltip, INTERVALS)
    choice.set_value(default)
    return choice


def period_options(timeline: Timeline) -> dict[Period, str]:
    return {period: period.label for period in timeline}


class PeriodSlider(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._timeline: Timeline | None = None
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setToolTip("Drag, or use the arrow keys, to move through the years.")
        self.slider.setAccessibleName("Period")
        self.slider.setMinimumWidth(140)
        self._label = plain_label(wrap=False)
        self._label.setMinimumWidth(self.fontMetrics().horizontalAdvance("0000-00000"))
        self.setLayout(row((self.slider, 1), self._label, margins=(6, 0, 0, 0)))
        self.slider.valueChanged.connect(self._announce)

    @property
    def period(self) -> Period:
        assert self._timeline is not None, "set_timeline comes first"
        return self._timeline[self.slider.value()]

    def set_timeline(self, timeline: Timeline) -> None:
        if timeline == self._timeline:
            return
        kept = None if self._timeline is None else timeline.index(self.period)
        self._timeline, usual = timeline, list(timeline).index(usual_period(timeline))
        with QSignalBlocker(self.slider):
            self.slider.setRange(0, len(timeline) - 1)
            self.slider.setPageStep(max(1, 10 // timeline.step))
            self.slider.setValue(usual if kept is None else kept)
        self._label.setText(self.period.label)

    def _announce(self) -> None:
        self._label.setText(self.period.label)
        self.changed.emit()


def row_of(*parts: QWidget | str) -> QWidget:
    """Controls and the words between them, on one line."""
    return holder(row(*parts, STRETCH))


class MenuButton(QToolButton):
    def __init__(self, text: str, tooltip: str) -> None:
        super().__init__(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        explained(self, tooltip).setText(text)
        self.setMenu(QMenu(self, toolTipsVisible=True))
