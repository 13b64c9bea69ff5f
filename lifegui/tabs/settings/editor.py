"""What the parts of the Settings tab have in common."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QFormLayout, QGroupBox, QLineEdit, QWidget

from engine.bayes.settings import Settings
from engine.data.location import Location
from engine.data.panel import Panel
from engine.data.years import format_years, parse_years
from lifegui.widgets import ChoiceBox, NumberBox
from lifegui.widgets.basics import explained, label_for
from lifegui.widgets.layouts import row

_FAR_BEYOND_ANY_LIMIT = 99_999_999_999
_LABEL_WIDTH = 170
_Control = TypeVar("_Control", bound=QWidget)


class Editor(QGroupBox):
    """Edits some fields of the settings.

    `edited` carries a field's name and a function that reads its new value, or raises a
    `SettingsError`. Only edited fields are read back, so no box rounds a value that was loaded.
    """

    edited = Signal(str, object)

    def __init__(self, title: str) -> None:
        super().__init__(title)
        self._showers: dict[str, Callable[[Any], object]] = {}
        self.form = QFormLayout(self)
        self.form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)

    def show_settings(self, settings: Settings, panel: Panel | None) -> None:
        """Shows the bound fields. An editor adds what depends on the data or on other fields."""
        for field, show in self._showers.items():
            show(getattr(settings, field))

    def bind(self, field: str, control: _Control) -> _Control:
        """Makes it show and edit that field: a choice, a whole number, a tick, or else years."""
        if isinstance(control, ChoiceBox):
            control.activated.connect(self.reporter(field, control.value))
            self._showers[field] = control.set_value
        elif isinstance(control, NumberBox):
            control.valueChanged.connect(self.reporter(field, lambda: round(control.value())))
            self._showers[field] = control.show_value
        elif isinstance(control, QCheckBox):
            control.clicked.connect(self.reporter(field, control.isChecked))
            self._showers[field] = control.setChecked
        else:
            assert isinstance(control, YearsBox)
            control.editingFinished.connect(self.reporter(field, control.years))
            self._showers[field] = control.show_years
        return control

    def reporter(self, field: str, read: Callable[[], object]) -> Callable[..., None]:
        """A slot for the signals of the controls behind `field`."""
        return lambda *_: self.edited.emit(field, read)

    def add_row(self, label: str, *controls: QWidget) -> None:
        caption = label_for(controls[0], label)
        caption.setToolTip(controls[0].toolTip())
        caption.setMinimumWidth(_LABEL_WIDTH)
        for control in controls:
            control.setAccessibleName(label)
        parts = row(*((control, int(isinstance(control, ChoiceBox))) for control in controls))
        if not isinstance(controls[0], ChoiceBox):
            parts.addStretch()
        self.form.addRow(caption, parts)

    def add_field(self, field: str, label: str, control: _Control, *beside: QWidget) -> _Control:
        self.add_row(label, self.bind(field, control), *beside)
        return control


class YearsBox(QLineEdit):
    def __init__(self, example: str, tooltip: str) -> None:
        super().__init__(placeholderText=example)
        explained(self, tooltip).setMinimumWidth(220)

    def years(self) -> tuple[int, ...]:
        return parse_years(self.text(), self.accessibleName())

    def show_years(self, years: tuple[int, ...]) -> None:
        self.setText(format_years(years))


def location_names(places: Iterable[Location], set_for: Iterable[str]) -> dict[str, str]:
    """By key, in the order of names. Keys that a setting is `set_for` stay on offer."""
    names = {key: f"{key.removeprefix('name:')} (not in the data)" for key in set_for}
    names |= {place.key: place.name for place in places}
    return dict(sorted(names.items(), key=lambda item: item[1].casefold()))


def number_box(tooltip: str, decimals: int = 6, width: int = 110) -> NumberBox:
    """Takes any number, so that one out of range gets the settings' own explanation."""
    box = NumberBox(-_FAR_BEYOND_ANY_LIMIT, _FAR_BEYOND_ANY_LIMIT, decimals, tooltip)
    box.setFixedWidth(width)
    return box
