"""Holds the two pages, or says that a projection comes first."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QTabWidget

from lifegui.tabs.regions.areas_page import AreasPage
from lifegui.tabs.regions.regions_page import RegionsPage
from lifegui.widgets import EmptyScreen, LazyView
from lifegui.widgets.layouts import add_page, column, stack
from lifegui.work.state import AppState

_REGIONS = ("groups_of_countries", "Groups of countries", "The UN regions, and your own.")
_AREAS = (
    "subnational_areas",
    "Subnational areas",
    "Provinces or states, projected from their country.",
)
_TITLE = "No projection yet"
_RUN_FIRST = (
    "Regions and subnational areas are made from the projections of countries. Run the model first."
)


class RegionsTab(LazyView):
    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state = state
        self.empty = EmptyScreen(_TITLE, _RUN_FIRST)
        self._run_button = self.empty.add_button(
            "Run", "Fit the model with the present data and settings.", state.request_run
        )
        self.regions, self.areas = RegionsPage(state), AreasPage(state)
        self.pages = QTabWidget(documentMode=True)
        add_page(self.pages, *_REGIONS, self.regions)
        add_page(self.pages, *_AREAS, self.areas)
        self._stack = stack(self.empty, self.pages)
        self.setLayout(column(self._stack))
        self.watch(state.run_changed, state.running_changed, state.waiting_areas_changed)

    def refresh(self) -> None:
        run, areas = self._state.run, self._state.waiting_areas
        waiting = f" Then come back: the areas of {areas.source} wait here." if areas else ""
        self.empty.set_text(_TITLE, _RUN_FIRST + waiting)
        self._run_button.setEnabled(not self._state.running)
        self._stack.setCurrentWidget(self.pages if run and run.projection else self.empty)
        if areas:
            # Taking them may open a dialog, which must wait until this tab is on screen.
            QTimer.singleShot(0, self, self._take_waiting_areas)

    def _take_waiting_areas(self) -> None:
        state = self._state
        if (areas := state.waiting_areas) and state.run and state.run.projection:
            self.pages.setCurrentWidget(self.areas)
            state.set_waiting_areas(None)
            self.areas.take(areas)
