"""Holds the two pages, or says that a projection comes first."""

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
_RUN_FIRST = (
    "Regions and subnational areas are made from the projections of countries. Run the model first."
)


class RegionsTab(LazyView):
    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state = state
        self.empty = EmptyScreen("No projection yet", _RUN_FIRST)
        self._run_button = self.empty.add_button(
            "Run", "Fit the model with the present data and settings.", state.request_run
        )
        self.regions, self.areas = RegionsPage(state), AreasPage(state)
        self.pages = QTabWidget(documentMode=True)
        add_page(self.pages, *_REGIONS, self.regions)
        add_page(self.pages, *_AREAS, self.areas)
        self._stack = stack(self.empty, self.pages)
        self.setLayout(column(self._stack))
        self.watch(state.run_changed, state.running_changed)

    def refresh(self) -> None:
        run = self._state.run
        self._run_button.setEnabled(not self._state.running)
        self._stack.setCurrentWidget(self.pages if run and run.projection else self.empty)
