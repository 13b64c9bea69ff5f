"""The choice of method above the fan chart, with its crisis years."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal, Slot
from PySide6.QtWidgets import QPushButton, QWidget

from engine.analysis.scenarios.overlays import Overlay
from engine.bayes.methods import METHODS
from lifegui.tabs.projections.browser import Browser
from lifegui.tabs.projections.crisis_dialog import CrisisDialog
from lifegui.widgets import TaskBar, button
from lifegui.widgets.basics import check_box
from lifegui.widgets.layouts import Gap, row
from lifegui.work.reprojection import Reprojector, switch_method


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
        parts = (*self.buttons.values(), Gap(8), self.both, Gap(8), self.crisis_button)
        self.setLayout(row(*parts, spacing=0))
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
