"""The menu of further lines on the fan chart, scenarios and imported projections among them."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction

from engine.analysis.scenarios.overlays import Overlay
from engine.analysis.scenarios.scenario import Scenario, free_name
from engine.data.panel import Panel
from engine.data.sources import source_name
from lifegui.charts.results.fan import Extra
from lifegui.tabs.projections.browser import Browser
from lifegui.tabs.projections.controls import MenuButton
from lifegui.widgets import plain_tooltip
from lifegui.work.scenario_keeper import ScenarioKeeper

_EXTRAS: dict[Extra, tuple[str, str]] = {
    "trend": ("Trend", "Where the method puts the past, without its passing crises."),
    "world": ("The world data's version", "The UN's series, whose place your own has taken."),
    "typical": ("Typical trajectory", "One that strays from the median by a middling amount."),
    "samples": ("Sample of trajectories", "A few of the possible futures behind the intervals."),
    "mean": ("Mean", "The mean of the trajectories."),
    "best practice": ("Best-practice line", "The pace at which the world's record has risen."),
    "medium pace": ("UN medium pace", "The UN's earlier, deterministic projection."),
    "other paces": ("UN slow and fast paces", "Four more paces, re-estimated from these data."),
}


class LinesButton(MenuButton):
    changed = Signal()

    def __init__(self, browser: Browser) -> None:
        tooltip = "Add trajectories, reference lines or another projection to the chart."
        super().__init__("Add lines", tooltip)
        self._state = browser.state
        self._keeper = ScenarioKeeper(browser.state, self, browser.opener)
        self._of_the_study: list[QAction] = []
        menu = self.menu()
        self._end_of_list = menu.addSeparator()
        self._extras = {
            extra: self._add_tick(text, tooltip, extra == "trend", lambda _: self.changed.emit())
            for extra, (text, tooltip) in _EXTRAS.items()
        }
        menu.addAction("Another run…", lambda: self._keeper.add_from_file(shown=True))
        menu.addAction("A projection from a file, such as the UN's…", self.import_projection)
        self._removing = menu.addMenu("Remove a projection from a file")
        for part in ("overlays", "scenarios"):
            self._state.changes_of(part).connect(self._list_projections)
        self._list_projections()

    @property
    def extras(self) -> frozenset[Extra]:
        return frozenset(extra for extra, action in self._extras.items() if action.isChecked())

    @property
    def overlays(self) -> tuple[Overlay, ...]:
        study = self._state.study
        return (*(scenario.overlay for scenario in study.scenarios), *study.overlays)

    def offer(self, extra: Extra, exists: bool) -> None:
        self._extras[extra].setVisible(exists)

    @property
    def imported(self) -> dict[Panel, str]:
        """The imported projections, ticked or not, with their names."""
        overlays = self._state.study.overlays
        return {o.source: o.name for o in overlays if isinstance(o.source, Panel)}

    def import_projection(self) -> Panel | None:
        from lifegui.tabs.data.importing import import_data  # the readers are slow to import

        loaded = import_data(self, "projection")
        if loaded is None or loaded.panel is None:
            return None
        self.add_overlay(Overlay(source_name(loaded.panel), loaded.panel))
        return loaded.panel

    def add_overlay(self, overlay: Overlay) -> None:
        others = self._state.study.overlays
        name = free_name(others, overlay.name)
        self._state.change(f"adding “{name}”", overlays=(*others, replace(overlay, name=name)))

    def _list_projections(self) -> None:
        study, tip = self._state.study, "Show or hide this projection."
        for action in self._of_the_study:
            self.menu().removeAction(action)
            self._removing.removeAction(action)
            action.deleteLater()  # it may be the one that was just picked
        self._of_the_study = []
        kept: list[Scenario | Overlay] = [*study.scenarios, *study.overlays]
        for each in kept:
            tick = self._add_tick(each.name, tip, each.shown, partial(self._keeper.show, each))
            self._of_the_study.append(tick)
            if isinstance(each, Overlay):
                remove = self._removing.addAction(tick.text(), partial(self._keeper.remove, each))
                self._of_the_study.append(remove)
        self._removing.menuAction().setVisible(bool(study.overlays))
        self.changed.emit()

    def _add_tick(
        self, text: str, tooltip: str, ticked: bool, on_toggle: Callable[[bool], object]
    ) -> QAction:
        action = QAction(text.replace("&", "&&"), self, checkable=True, checked=ticked)
        action.setToolTip(plain_tooltip(tooltip))
        action.toggled.connect(lambda now: on_toggle(now))
        self.menu().insertAction(self._end_of_list, action)
        return action
