"""A control for each setting, made from what the engine says of it."""

from collections.abc import Iterable, Mapping
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QCheckBox, QFormLayout, QWidget

from engine.rates.options import Option
from engine.rates.settings import LIMITS, RatesSettings
from lifegui.widgets import ChoiceBox, NumberBox, check_box


class Controls(QObject):
    """By the fields of `RatesSettings`. They start from the values of `usual`."""

    changed = Signal()

    def __init__(self, options: Mapping[str, Option], usual: RatesSettings) -> None:
        super().__init__()
        self._options = options
        self.numbers: dict[str, NumberBox] = {}
        self.choices: dict[str, ChoiceBox[str]] = {}
        self.ticks: dict[str, QCheckBox] = {}
        self.automatic: dict[str, QCheckBox] = {}
        for name, option in options.items():
            if option.choices:
                choice = self.choices[name] = ChoiceBox(option.purpose, option.choices)
                choice.setMinimumContentsLength(7)
                choice.activated.connect(self.changed)
            elif name in LIMITS:
                self._add_number(name, option, isinstance(getattr(usual, name), float))
            else:
                self.ticks[name] = self._tick(option)
        self.show_settings(usual)

    def add_rows(self, form: QFormLayout, names: Iterable[str]) -> None:
        boxes: dict[str, QWidget] = {**self.numbers, **self.choices}
        for name in names:
            if name in boxes:
                form.addRow(self._options[name].label, boxes[name])
            if tick := self.ticks.get(name) or self.automatic.get(name):
                form.addRow(tick)

    def values(self) -> dict[str, Any]:
        return {
            **{n: b.value() if b.decimals() else int(b.value()) for n, b in self.numbers.items()},
            **{name: choice.value() for name, choice in self.choices.items()},
            **{name: tick.isChecked() for name, tick in self.ticks.items()},
            **{name: None for name, tick in self.automatic.items() if tick.isChecked()},
        }

    def show_settings(self, settings: RatesSettings) -> None:
        for name, box in self.numbers.items():
            if (value := getattr(settings, name)) is not None:
                box.show_value(value)
        for name, choice in self.choices.items():
            choice.set_value(getattr(settings, name))
        for name, tick in self.ticks.items():
            tick.setChecked(getattr(settings, name))
        for name, tick in self.automatic.items():
            tick.setChecked(getattr(settings, name) is None)

    def _add_number(self, name: str, option: Option, is_share: bool) -> None:
        box = self.numbers[name] = NumberBox(*LIMITS[name], 3 if is_share else 0, option.purpose)
        box.setAccessibleName(name.replace("_", " "))
        box.setSingleStep(0.05 if is_share else 1)
        box.valueChanged.connect(self.changed)
        if option.automatic:
            self.automatic[name] = self._tick(option.automatic)
            self.automatic[name].toggled.connect(box.setDisabled)

    def _tick(self, option: Option) -> QCheckBox:
        tick = check_box(option.label, option.purpose)
        tick.toggled.connect(self.changed)
        return tick
