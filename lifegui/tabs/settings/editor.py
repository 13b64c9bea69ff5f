"""What the parts of the Settings tab have in common."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QGroupBox, QHBoxLayout, QLineEdit, QWidget

from engine.bayes.settings import Settings
from engine.data.location import Location
from engine.data.panel import Panel
from lifegui.widgets import NumberBox, plain_label, plain_tooltip

_FAR_BEYOND_ANY_LIMIT = 99_999_999_999
_LABEL_WIDTH = 170


class Editor(QGroupBox):
    """Edits some fields of the settings.

    `edited` carries a field's name and a function that reads its new value, or raises a
    `SettingsError`. Only edited fields are read back, so no box rounds a value that was loaded.
    """

    edited = Signal(str, object)

    def __init__(self, title: str) -> None:
        super().__init__(title)
        self.form = QFormLayout(self)
        self.form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)

    def show_settings(self, settings: Settings, panel: Panel | None) -> None:
        raise NotImplementedError

    def reporter(self, field: str, read: Callable[[], object]) -> Callable[..., None]:
        """A slot for the signals of the controls behind `field`."""
        return lambda *_: self.edited.emit(field, read)

    def add_row(self, label: str, *controls: QWidget) -> None:
        caption = plain_label(label, wrap=False)
        caption.setBuddy(controls[0])
        caption.setToolTip(controls[0].toolTip())
        caption.setMinimumWidth(_LABEL_WIDTH)
        row = QHBoxLayout()
        for control in controls:
            control.setAccessibleName(label)
            row.addWidget(control, 1 if control.inherits("QComboBox") else 0)
        if not controls[0].inherits("QComboBox"):
            row.addStretch()
        self.form.addRow(caption, row)

    def add_whole_number(self, field: str, label: str, tooltip: str, *beside: QWidget) -> NumberBox:
        box = number_box(tooltip, decimals=0)
        box.valueChanged.connect(self.reporter(field, lambda: round(box.value())))
        self.add_row(label, box, *beside)
        return box


def location_names(places: Iterable[Location], set_for: Iterable[str]) -> dict[str, str]:
    """By key, in the order of names. Keys that a setting is `set_for` stay on offer."""
    names = {key: f"{key.removeprefix('name:')} (not in the data)" for key in set_for}
    names |= {place.key: place.name for place in places}
    return dict(sorted(names.items(), key=lambda item: item[1].casefold()))


def years_box(example: str, tooltip: str) -> QLineEdit:
    box = QLineEdit()
    box.setPlaceholderText(example)
    box.setMinimumWidth(220)
    box.setToolTip(plain_tooltip(tooltip))
    return box


def number_box(tooltip: str, decimals: int = 6, width: int = 110) -> NumberBox:
    """Takes any number, so that one out of range gets the settings' own explanation."""
    box = NumberBox(-_FAR_BEYOND_ANY_LIMIT, _FAR_BEYOND_ANY_LIMIT, decimals, tooltip)
    box.setFixedWidth(width)
    return box
