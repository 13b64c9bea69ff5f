"""Holds the two pages, or says that a projection comes first."""

from PySide6.QtWidgets import QStackedLayout, QTabWidget

from lifegui.state import AppState
from lifegui.tabs.regions.areas_page import AreasPage
from lifegui.tabs.regions.regions_page import RegionsPage
from lifegui.widgets import EmptyScreen, LazyView


class RegionsTab(LazyView):
    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state = state
        self.empty = EmptyScreen(
            "No projection yet",
            "Regions and subnational areas are made from the projections of countries. "
            "Run the model first.",
        )
        self._run_button = self.empty.add_button(
            "Run", "Fit the model with the present data and settings.", state.request_run
        )
        self.regions, self.areas = RegionsPage(state), AreasPage(state)
        self.pages = QTabWidget()
        self.pages.setDocumentMode(True)
        self.pages.addTab(self.regions, "Groups of countries")
        self.pages.setTabToolTip(0, "The UN regions, and your own.")
        self.pages.addTab(self.areas, "Subnational areas")
        self.pages.setTabToolTip(1, "Provinces or states, projected from their country.")
        self._stack = QStackedLayout(self)
        self._stack.addWidget(self.empty)
        self._stack.addWidget(self.pages)
        self.watch(state.run_changed, state.running_changed)

    def refresh(self) -> None:
        run = self._state.run
        self._run_button.setEnabled(not self._state.running)
        self._stack.setCurrentWidget(self.pages if run and run.projection else self.empty)
