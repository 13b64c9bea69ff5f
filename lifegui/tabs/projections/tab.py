"""A list of locations beside the views of the projection."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QHBoxLayout,
    QMenu,
    QStackedLayout,
    QStackedWidget,
    QTabWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from engine.data.location import Location
from lifegui.report.dialog import export_report
from lifegui.tabs.projections.browser import Browser
from lifegui.tabs.projections.compare_view import CompareView
from lifegui.tabs.projections.data_export import export_projections
from lifegui.tabs.projections.fan_view import FanView
from lifegui.tabs.projections.map_view import MapView
from lifegui.tabs.projections.model_view import ModelView
from lifegui.tabs.projections.overview_view import OverviewView
from lifegui.tabs.projections.questions_view import QuestionsView
from lifegui.tabs.projections.scenarios_view import ScenariosView
from lifegui.tabs.projections.sexes_view import SexesView
from lifegui.widgets import EmptyScreen, LazyView, LocationList, TaskBar
from lifegui.work.state import AppState

_LIST_WIDTH = 200


class ProjectionsTab(LazyView):
    def __init__(self, state: AppState) -> None:
        super().__init__()
        self.state = state
        self._listed: tuple[Location, ...] = ()
        self.browser = Browser(state, self)
        self.locations = LocationList()
        self.fan, self.sexes = FanView(self.browser), SexesView(self.browser)
        self.compare, self.model = CompareView(self.browser), ModelView(self.browser)
        self.map, self.overview = MapView(self.browser), OverviewView(self.browser)
        self.questions, self.scenarios = QuestionsView(self.browser), ScenariosView(self.browser)
        self.views = self._make_views()
        self.empty = EmptyScreen("", "")
        self.run_button = self.empty.add_button(
            "Run", "Fit the model and project.", state.request_run
        )
        self._lists = QStackedWidget()
        self._pages = QStackedLayout(self)
        self._pages.addWidget(self.empty)
        self._pages.addWidget(self._make_page())
        self.locations.current_changed.connect(state.set_location)
        self.overview.location_opened.connect(lambda: self.views.setCurrentWidget(self.fan))
        self.views.currentChanged.connect(self._show_list)
        QShortcut(QKeySequence.StandardKey.Find, self).activated.connect(self._focus_search)
        self.watch(self.browser.changed, state.running_changed)

    def refresh(self) -> None:
        results = self.browser.results
        was_empty = self._pages.currentWidget() is self.empty
        self._pages.setCurrentIndex(results is not None)
        if results is None:
            self._explain_absence()
            return
        if results.projection.locations != self._listed:
            self._listed = results.projection.locations
            self.locations.set_locations(self._listed)
            self.compare.locations.set_locations(self._listed)
        self.locations.set_current_key(self.browser.key)
        if was_empty:
            self._focus_search()

    def _explain_absence(self) -> None:
        self.run_button.setVisible(not self.state.running)
        if self.state.running:
            text = "The projection appears here when it ends. The Run tab shows its progress."
            self.empty.set_text("The model is running", text)
        else:
            text = "Run the model, and browse its projections here as charts, maps and tables."
            self.empty.set_text("No projection yet", text)

    def _make_views(self) -> QTabWidget:
        views = QTabWidget()
        for view, title, tooltip in (
            (self.fan, "Fan chart", "One location's projection, with its intervals."),
            (self.sexes, "Sexes", "Females and males together, their average, and their gap."),
            (self.compare, "Compare", "Several locations on one chart."),
            (
                self.scenarios,
                "Scenarios",
                "Keep a result under a name, and compare it with others.",
            ),
            (self.map, "Map", "Any year, quantile or parameter on a world map."),
            (self.overview, "All locations", "A sortable table of one period."),
            (self.questions, "Questions", "Chances and timing, each in a sentence."),
            (self.model, "Model", "The curve of gains, its parameters, and the residuals."),
        ):
            views.setTabToolTip(views.addTab(view, title), tooltip)
        self.export_button = QToolButton()
        self.export_button.setText("Report and data")
        self.export_button.setToolTip("Save a report, or the numbers of all locations.")
        self.export_button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        menu = QMenu(self.export_button)
        menu.addAction("Export report…", lambda: export_report(self.state, self))
        menu.addAction("Export projections…", lambda: export_projections(self.state, self))
        self.export_button.setMenu(menu)
        views.setCornerWidget(self.export_button, Qt.Corner.TopRightCorner)
        return views

    def _make_page(self) -> QWidget:
        self._lists.setFixedWidth(_LIST_WIDTH)
        self._lists.addWidget(self.locations)
        self._lists.addWidget(self.compare.locations)
        column = QVBoxLayout()
        column.addWidget(self.views, 1)
        for runner in (self.browser.exporter, self.browser.opener, self.browser.adjuster):
            column.addWidget(TaskBar(runner))
        page = QWidget()
        row = QHBoxLayout(page)
        row.setSpacing(10)
        row.addWidget(self._lists)
        row.addLayout(column, 1)
        return page

    def _show_list(self) -> None:
        comparing = self.views.currentWidget() is self.compare
        self._lists.setCurrentIndex(comparing)
        if comparing and self.browser.results is not None:
            self.compare.begin_with(self.browser.key)

    def _focus_search(self) -> None:
        (self.compare.locations if self._lists.currentIndex() else self.locations).setFocus()
