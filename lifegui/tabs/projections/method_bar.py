"""The choice of method above the fan chart, with its crisis years."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal, Slot
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QWidget

from engine.analysis.scenarios.overlays import Overlay
from engine.bayes.settings import METHOD_LABELS, Method
from lifegui.tabs.projections.browser import Browser
from lifegui.tabs.projections.crisis_dialog import CrisisDialog
from lifegui.widgets import TaskBar, button
from lifegui.widgets.basics import check_box
from lifegui.work.reprojection import Reprojector, other_method, switch_method

_TOOLTIPS: dict[Method, str] = {
    "classic": "The published model, as the UN uses it. It takes every fall as permanent.",
    "adaptive": "LifeGUI's own method, not peer reviewed. Crises pass, and the recent pace counts.",
}


class MethodBar(QWidget):
    """The method is the run's, so a click changes all tabs and exports.

    `progress` is that of the other method's projection, and needs a place.
    """

    changed = Signal()

    def __init__(self, browser: Browser) -> None:
        super().__init__()
        self._browser, self._state = browser, browser.state
        self._reprojector = Reprojector.of(browser.state)
        self.buttons: dict[Method, QPushButton] = {}
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(0)
        for (method, label), side in zip(METHOD_LABELS.items(), ("first", "last"), strict=True):
            tooltip = f"{_TOOLTIPS[method]} Switching takes seconds, as the fit stays as it is."
            made = button(label, tooltip, partial(switch_method, self._state, method))
            made.setCheckable(True)
            made.setProperty("segment", side)
            made.clicked.connect(self._show_method)  # in a group, Tab would skip one
            row.addWidget(made)
            self.buttons[method] = made
        self.both = check_box("Show both", "Draw the other method's median and interval too.")
        self.crisis_button = button(
            "Crisis years…",
            "Name the years of a pandemic, a war or a disaster, for all locations or for this one.",
            self._name_crises,
        )
        for control in (self.both, self.crisis_button):
            row.addSpacing(8)
            row.addWidget(control)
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
        run = self._state.run
        if run is None or not self.both.isChecked():
            return None
        projection = self._reprojector.other_projection()
        if projection is None:
            return None
        name = METHOD_LABELS[other_method(run.settings.method)]
        return Overlay(name, replace(projection, cautions=()))  # those are the fit's, and are shown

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
