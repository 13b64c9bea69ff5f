"""Naming crisis years, for all locations or for the one in view."""

from dataclasses import replace

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from engine.bayes.methods import FOR_CRISES, METHODS
from engine.bayes.settings import Settings
from engine.data.location import Location
from engine.data.years import format_years, parse_years
from engine.errors import SettingsError
from lifegui.widgets import Notice, hint, plain_label
from lifegui.widgets.basics import check_box, explained

_WIDTH = 520
_EXPLANATION = (
    f"The {FOR_CRISES} method takes a fall in these years as passing, and returns to the trend "
    "from before them. It finds sharp falls itself; name a crisis that lasted, or came on slowly."
)


class CrisisDialog(QDialog):
    """`settings` is the outcome."""

    def __init__(self, parent: QWidget, settings: Settings, place: Location) -> None:
        super().__init__(parent)
        self.setWindowTitle("Crisis years")
        self.setMinimumWidth(_WIDTH)
        self.settings, self._before, self._place = settings, settings, place
        self.everywhere = _years("Such as those of a pandemic.", settings.crisis_years)
        self.here = _years("Such as those of a war.", settings.local_crisis_years(place.key))
        self.switch = check_box(
            f"Switch to the {FOR_CRISES} method",
            f"The {settings.method} method marks crisis years, but projects as if there were none.",
            ticked=not METHODS[settings.method].uses_crisis_years,
        )
        self.problem = Notice()
        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        form = QFormLayout(self)
        form.addRow(hint(_EXPLANATION))
        form.addRow("In &all locations", self.everywhere)
        form.addRow(plain_label(f"Also in {place.name}", wrap=False), self.here)
        form.addRow("", self.switch)
        form.addRow(self.problem)
        form.addRow(buttons)
        form.setRowVisible(self.switch, self.switch.isChecked())
        if place.kind == "country":
            self.here.setFocus()
        else:
            self.here.setEnabled(False)
            self.here.setPlaceholderText("A region or an area follows its countries")
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)

    def accept(self) -> None:
        before, place = self._before, self._place
        try:
            self.settings = replace(
                before.with_local_crisis(place.key, parse_years(self.here.text(), place.name)),
                crisis_years=parse_years(self.everywhere.text(), "All locations"),
                method=FOR_CRISES if self.switch.isChecked() else before.method,
            )
        except SettingsError as refusal:
            self.problem.show_text(str(refusal), "error")
        else:
            super().accept()


def _years(tooltip: str, years: tuple[int, ...]) -> QLineEdit:
    example = "none; write them like 1994, 2020-2022"
    return explained(QLineEdit(format_years(years), placeholderText=example), tooltip)
