"""A list of locations beside the views of the projection."""

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QTabWidget

from engine.data.location import Location
from lifegui.report.dialog import ReportDialog
from lifegui.tabs.projections.browser import Browser
from lifegui.tabs.projections.compare_view import CompareView
from lifegui.tabs.projections.controls import MenuButton
from lifegui.tabs.projections.data_export import ProjectionsDialog
from lifegui.tabs.projections.fan_view import FanView
from lifegui.tabs.projections.map_view import MapView
from lifegui.tabs.projections.model_view import ModelView
from lifegui.tabs.projections.overview_view import OverviewView
from lifegui.tabs.projections.questions_view import QuestionsView
from lifegui.tabs.projections.scenarios_view import ScenariosView
from lifegui.tabs.projections.sexes_view import SexesView
from lifegui.widgets import EmptyScreen, LazyView, LocationList, TaskBar
from lifegui.widgets.layouts import PADDED, add_page, column, holder, row, stack
from lifegui.work.state import AppState

_LIST_WIDTH = 200


class ProjectionsTab(LazyView):
    def __init__(self, state: AppState) -> None:
        super().__init__()
        self.state = state
        self._listed: tuple[Location, ...] = ()
        self.browser = browser = Browser(state, self)
        self.locations = LocationList()
        self.fan, self.sexes = FanView(browser), SexesView(browser)
        self.compare, self.model = CompareView(browser), ModelView(browser)
        self.map, self.overview = MapView(browser), OverviewView(browser)
        self.questions, self.scenarios = QuestionsView(browser), ScenariosView(browser)
        self.views = self._make_views()
        self.empty = EmptyScreen("", "")
        self.run_button = self.empty.add_button(
            "Run", "Fit the model and project.", state.request_run
        )
        self._lists = stack(self.locations, self.compare.locations)
        self._lists.setFixedWidth(_LIST_WIDTH)
        progress = map(TaskBar, (browser.exporter, browser.opener, browser.adjuster))
        page = row(self._lists, (column((self.views, 1), *progress), 1), margins=PADDED, spacing=10)
        self._pages = stack(self.empty, holder(page))
        self.setLayout(column(self._pages))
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
        of_places = (self.fan, self.sexes, self.compare, self.scenarios)
        for view in (*of_places, self.map, self.overview, self.questions, self.model):
            add_page(views, *view.PAGE, view)
        tooltip = "Save a report, or the numbers of all locations."
        self.export_button = MenuButton("Report and data", tooltip)
        menu = self.export_button.menu()
        menu.addAction("Export report…", lambda: ReportDialog(self.state, self).open())
        menu.addAction("Export projections…", lambda: ProjectionsDialog(self.state, self).open())
        views.setCornerWidget(self.export_button)
        return views

    def _show_list(self) -> None:
        comparing = self.views.currentWidget() is self.compare
        self._lists.setCurrentIndex(comparing)
        if comparing and self.browser.results is not None:
            self.compare.begin_with(self.browser.key)

    def _focus_search(self) -> None:
        (self.compare.locations if self._lists.currentIndex() else self.locations).setFocus()
