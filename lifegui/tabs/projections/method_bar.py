"""The choice of method above the fan chart, with its data errors and crisis years."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal, Slot
from PySide6.QtWidgets import QDialog, QFormLayout, QLineEdit, QPushButton, QWidget

from engine.analysis.scenarios.overlays import Overlay
from engine.bayes.methods import FOR_CRISES, METHODS
from engine.bayes.settings import Settings
from engine.data.location import Location
from engine.data.years import format_years, parse_years
from engine.errors import SettingsError
from lifegui.tabs.projections.browser import Browser
from lifegui.tabs.settings.data_error_box import DataErrorBox
from lifegui.widgets import Notice, TaskBar, button, hint, plain_label
from lifegui.widgets.basics import check_box, explained, ok_or_cancel
from lifegui.widgets.layouts import row
from lifegui.work.reprojection import Reprojector, switch_method

_WIDTH = 520
_EXPLANATION = (
    f"The {FOR_CRISES} method takes a fall in these years as passing, and returns to the trend "
    "from before them. It finds sharp falls itself; name a crisis that you know will pass."
)


class MethodBar(QWidget):
    """The method is the run's, so a click changes all tabs and exports.

    `progress` is that of the other method's projection, and needs a place.
    """

    changed = Signal()

    def __init__(self, browser: Browser) -> None:
        super().__init__()
        self._browser, self._state = browser, browser.state
        self._reprojector = Reprojector.of(browser.state)
        self.buttons = {name: self._segment(name) for name in METHODS}
        self.both = check_box("Show both", "Draw a second method too: the one last chosen.")
        self.crisis_button = button(
            "Crisis years…",
            "Name the years of a pandemic, a war or a disaster, for all locations or for this one.",
            self._name_crises,
        )
        self.data_error = DataErrorBox(self._state)
        segments = row(*self.buttons.values(), spacing=0)
        self.setLayout(row(segments, self.both, self.data_error, self.crisis_button, spacing=8))
        self.progress = TaskBar(self._reprojector.comparer)
        self.progress.cancel_button.clicked.connect(lambda: self.both.setChecked(False))
        self.both.toggled.connect(self._on_both_toggled)
        self._reprojector.other_ready.connect(self.changed)
        self._reprojector.changed.connect(self._show_method)
        self._state.run_changed.connect(self._show_method)
        self._show_method()

    @property
    def other(self) -> Overlay | None:
        """The other method's projection, if it is wanted. `changed` tells when it is ready."""
        if not self.both.isChecked() or not (projection := self._reprojector.other_projection()):
            return None
        name = METHODS[self._reprojector.other_method].label
        return Overlay(name, replace(projection, cautions=()))  # those are the fit's, and are shown

    def _segment(self, name: str) -> QPushButton:
        tooltip = f"{METHODS[name].summary}. Switching takes seconds, as the fit stays as it is."
        made = button(METHODS[name].label, tooltip, partial(switch_method, self._state, name))
        made.setCheckable(True)
        first, *_, last = METHODS
        made.setProperty("segment", {first: "first", last: "last"}.get(name, "middle"))
        made.clicked.connect(self._show_method)  # in a group, Tab would skip one
        return made

    @Slot()
    def _show_method(self) -> None:
        """That of the chart, or of the one that is on its way."""
        state = self._state
        is_coming = self._reprojector.runner.busy or state.running
        settings = state.settings if is_coming or state.run is None else state.run.settings
        for method, choice in self.buttons.items():
            choice.setChecked(method == settings.method)

    @Slot(bool)
    def _on_both_toggled(self, wanted: bool) -> None:
        if not wanted:
            self._reprojector.comparer.cancel()
        self.changed.emit()

    def _name_crises(self) -> None:
        if (results := self._browser.results) is None:
            return
        dialog = CrisisDialog(self, self._state.settings, results.location(self._browser.key))
        if dialog.exec():
            self._state.change("naming crisis years", settings=dialog.settings)
        dialog.deleteLater()


class CrisisDialog(QDialog):
    """Names crisis years, for all locations or the one in view. `settings` is the outcome."""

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
        form = QFormLayout(self)
        form.addRow(hint(_EXPLANATION))
        form.addRow("In &all locations", self.everywhere)
        form.addRow(plain_label(f"Also in {place.name}", wrap=False), self.here)
        form.addRow("", self.switch)
        form.addRow(self.problem)
        form.addRow(ok_or_cancel(self))
        form.setRowVisible(self.switch, self.switch.isChecked())
        if place.kind == "country":
            self.here.setFocus()
        else:
            self.here.setEnabled(False)
            self.here.setPlaceholderText("A region or an area follows its countries")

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
