"""The models to tick, and their advanced options."""

from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QFormLayout, QVBoxLayout, QWidget

from engine.rates import catalogue
from engine.rates.settings import LIMITS, Convergence, Graduation, RatesSettings
from lifegui.widgets import ChoiceBox, NumberBox, check_box

_TICKED_AT_FIRST = (
    catalogue.LEE_CARTER,
    catalogue.LEE_MILLER,
    catalogue.BOOTH,
    catalogue.HYNDMAN_ULLAH,
    catalogue.DIRECT,
)
_TICKS = ("leave_out_shock", "smooth_old_ages", "refit_index", "optimal_period", "paper_intervals")
_CONVERGENCE: dict[Convergence, str] = {"gradual": "Gradual", "instant": "Instant", "none": "None"}
_GRADUATION: dict[Graduation, str] = {"auto": "If needed", "always": "Always", "never": "Never"}


def setting_box(name: str, tooltip: str, decimals: int = 0) -> NumberBox:
    """For the setting of that name, within its limits."""
    box = NumberBox(*LIMITS[name], decimals, tooltip)
    box.setAccessibleName(name.replace("_", " "))
    box.show_value(getattr(RatesSettings(), name) or LIMITS[name][0])
    return box


class ModelList(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.boxes: dict[str, QCheckBox] = {}
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        for model in (catalogue.BAYESIAN, *catalogue.EXTRAPOLATIVE):
            tooltip = (
                f"{model.description}\nIts own jump-off: "
                f"{catalogue.JUMP_OFF_LABELS[model.jump_off]}.\n{model.citation}."
            )
            box = self.boxes[model.key] = check_box(
                model.title, tooltip, ticked=model in _TICKED_AT_FIRST
            )
            box.toggled.connect(self.changed)
            layout.addWidget(box)

    def ticked(self) -> list[str]:
        return [key for key, box in self.boxes.items() if box.isChecked()]

    def tick_only(self, keys: set[str]) -> None:
        for key, box in self.boxes.items():
            box.setChecked(key in keys)


class AdvancedOptions(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._make_controls()
        form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        form.addRow(self.leave_out_shock)
        form.addRow(self.smooth_old_ages)
        form.addRow("Smooth all ages", self.graduation)
        form.addRow(self.refit_index)
        form.addRow(self.optimal_period)
        form.addRow("Components", self.numbers["components"])
        form.addRow("Recent weight (κ)", self.decay)
        form.addRow(self.validate_decay)
        form.addRow("Convergence", self.convergence)
        form.addRow("Error simulations", self.numbers["error_rounds"])
        form.addRow(self.paper_intervals)
        form.addRow("Trajectories", self.numbers["trajectories"])
        form.addRow("Seed", self.numbers["seed"])
        self.validate_decay.toggled.connect(self.decay.setDisabled)
        for choice in (self.convergence, self.graduation):
            choice.activated.connect(self.changed)
        for tick in (*self._ticks.values(), self.validate_decay):
            tick.toggled.connect(self.changed)
        for box in (self.decay, *self.numbers.values()):
            box.valueChanged.connect(self.changed)

    def values(self) -> dict[str, Any]:
        """By the names of `RatesSettings`."""
        return {
            **{name: int(box.value()) for name, box in self.numbers.items()},
            **{name: tick.isChecked() for name, tick in self._ticks.items()},
            "graduation": self.graduation.value(),
            "decay": None if self.validate_decay.isChecked() else self.decay.value(),
            "convergence": self.convergence.value(),
        }

    def show_settings(self, settings: RatesSettings) -> None:
        for name, box in self.numbers.items():
            box.show_value(getattr(settings, name))
        for name, tick in self._ticks.items():
            tick.setChecked(getattr(settings, name))
        self.graduation.set_value(settings.graduation)
        self.validate_decay.setChecked(settings.decay is None)
        self.decay.show_value(settings.decay or self.decay.value())
        self.convergence.set_value(settings.convergence)

    @property
    def _ticks(self) -> dict[str, QCheckBox]:
        return {name: getattr(self, name) for name in _TICKS}

    def _make_controls(self) -> None:
        self.leave_out_shock = check_box(
            "Leave out a last shock",
            "If the last years are a shock, such as a pandemic, keeps them out of the trend and "
            "the jump-off.",
        )
        self.smooth_old_ages = check_box(
            "Smooth the oldest ages",
            "Few die at the highest ages, so their rates are ragged. This smooths them, and makes "
            "the forecast rates rise from age 80 on.",
            ticked=True,
        )
        self.graduation = ChoiceBox(
            "Smooths the rates over age and time before the fit. A small population or a short "
            "series needs that; the published models do without.",
            _GRADUATION,
        )
        self.graduation.setMinimumContentsLength(7)
        self.paper_intervals = check_box(
            "Ediev's own, narrow intervals",
            "Direct extrapolation: the intervals of the paper, without a random walk common to "
            "all ages. They are far too narrow for life expectancy.",
        )
        self.refit_index = check_box(
            "Refit k(t), as each model does",
            "Lee-Carter refits k(t) to total deaths, Lee-Miller to life expectancy, and "
            "Booth-Maindonald-Smith to deaths by age. Untick to keep the first estimate.",
            ticked=True,
        )
        self.optimal_period = check_box(
            "Lee-Carter from Ediev's start year",
            "Fits the Lee-Carter variants from the mean year in which the recent straight trends "
            "begin, as Ediev does. Booth-Maindonald-Smith still picks its own.",
        )
        self.decay = setting_box(
            "decay", "Weighted Hyndman-Ullah: each earlier period counts this share less.", 3
        )
        self.decay.setSingleStep(0.05)
        self.validate_decay = check_box(
            "Choose κ by validation", "Takes the κ that best forecasts the last years of the data."
        )
        self.convergence = ChoiceBox(
            "Direct extrapolation: how soon each age's pace of decline approaches the plausible "
            "long-run pattern.",
            _CONVERGENCE,
        )
        self.convergence.setMinimumContentsLength(7)
        tooltips = {
            "components": "Hyndman-Ullah: how many age patterns are forecast.",
            "error_rounds": "Direct extrapolation: how often the long-run slopes are estimated "
            "anew from simulated data, to measure their error. 0 leaves that error out.",
            "trajectories": "How many futures are simulated. More give smoother intervals.",
            "seed": "The same seed gives the same trajectories.",
        }
        self.numbers = {name: setting_box(name, tooltip) for name, tooltip in tooltips.items()}
