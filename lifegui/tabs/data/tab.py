"""The Data tab: bring data in, look at it, correct it, and choose what each location is for."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QSplitter, QStackedWidget, QVBoxLayout

from engine.data.panel import Inclusion, Panel
from engine.errors import DataError
from engine.loading.corrections import with_inclusion, with_typed_value
from engine.storage.library import DataSet
from lifegui.tabs.data.advice import Advice, are_areas, needs_world
from lifegui.tabs.data.location_roles import LocationRoles
from lifegui.tabs.data.opening import Opener
from lifegui.tabs.data.sources import offered
from lifegui.tabs.data.toolbar import Toolbar
from lifegui.tabs.data.views import Views
from lifegui.widgets import EmptyScreen, LazyView, dialogs
from lifegui.work.state import AppState


class DataTab(LazyView):
    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state = state
        self._world: Panel | None = None
        self.setAcceptDrops(True)
        self.opener = Opener(self, state)
        self.toolbar = Toolbar(self.opener)
        self.advice = Advice()
        self.locations, self.views = LocationRoles(), Views()
        self.empty = EmptyScreen(
            "No data yet",
            "Open or drop a file as you downloaded it, paste cells from a spreadsheet, or pick "
            "one of the examples above.",
        )
        self.empty.add_button(
            "Open files…", "Choose one or more data files.", self.opener.open_files
        )
        self._lay_out()
        self._connect()
        self._on_panel_changed()

    def refresh(self) -> None:
        panel = self._state.panel
        self._pages.setCurrentIndex(int(panel is not None))
        self.advice.show_panel(panel, self._state.mortality)
        if panel is not None:
            self.locations.set_panel(panel, self._state.settings.preset)
            self._show_location()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(offered(event.mimeData()) is not None)

    def dropEvent(self, event: QDropEvent) -> None:
        source = offered(event.mimeData())
        # The program that the files were dragged from waits until this returns.
        QTimer.singleShot(0, self, lambda: self.opener.open(source))

    def _lay_out(self) -> None:
        splitter = QSplitter(Qt.Orientation.Horizontal)
        splitter.addWidget(self.locations)
        splitter.addWidget(self.views)
        splitter.setChildrenCollapsible(False)
        splitter.setStretchFactor(1, 1)
        splitter.setSizes([340, 1000])
        self._pages = QStackedWidget()
        self._pages.addWidget(self.empty)
        self._pages.addWidget(splitter)
        layout = QVBoxLayout(self)
        layout.addWidget(self.toolbar)
        layout.addWidget(self.advice)
        layout.addWidget(self._pages, 1)

    def _connect(self) -> None:
        state = self._state
        state.panel_changed.connect(self._on_panel_changed)
        self.watch(
            state.panel_changed,
            state.settings_changed,
            state.mortality_changed,
            state.location_changed,
        )
        self.locations.current_changed.connect(state.set_location)
        self.locations.inclusion_chosen.connect(self._include)
        self.views.picked.connect(state.set_location)
        self.views.table.model.typed.connect(self._correct, Qt.ConnectionType.QueuedConnection)
        self.opener.opened.connect(self._use)
        self.opener.own_opened.connect(self._offer_world)
        self.toolbar.own_wanted.connect(self._own_country)
        self.advice.own_wanted.connect(self._own_country)
        self.advice.notes_wanted.connect(self.views.show_check)
        self.advice.regions_wanted.connect(self._go_to_regions)
        self.advice.ages_wanted.connect(lambda: state.request_tab("age_specific"))

    def _on_panel_changed(self) -> None:
        panel = self._state.panel
        if panel is not None and not needs_world(panel):
            self._world = panel

    def _show_location(self) -> None:
        panel = self._state.panel
        assert panel is not None
        row = panel.row(self._state.location or "")
        if row is None:
            row = min(range(len(panel.locations)), key=lambda index: panel.locations[index].name)
        self.locations.set_current(panel.locations[row].key)
        self.views.show_panel(panel, row)

    def _include(self, keys: list[str], inclusion: Inclusion) -> None:
        assert self._state.panel is not None
        panel = with_inclusion(self._state.panel, set(keys), inclusion)
        if panel.inclusions != self._state.panel.inclusions:
            self._state.set_panel(panel, "the change of use")

    def _correct(self, row: int, column: int, text: str) -> None:
        before, sex = self._state.panel, self.views.table.model.sex
        assert before is not None
        try:
            panel = with_typed_value(before, sex, row, column, text)
        except DataError as error:
            dialogs.show_error(self, error)
            return
        if panel is not before:
            self._state.set_panel(panel, "the correction")

    def _use(self, data: DataSet) -> None:
        self._state.change(
            "the change of data set",
            panel=data.panel or self._state.panel,
            mortality=data.mortality or self._state.mortality,
        )
        if data.panel is None:
            self._state.request_tab("age_specific")
            return
        if needs_world(data.panel) and not data.mortality and not are_areas(data.panel):
            self._offer_world(data.panel)

    def _own_country(self) -> None:
        panel = self._state.panel
        if panel is not None and needs_world(panel):
            self._offer_world(panel)
        else:
            self.opener.open_own()

    def _offer_world(self, own: Panel) -> None:
        from lifegui.tabs.data.own_country import OwnCountryDialog  # the sampler is slow to import

        dialog = OwnCountryDialog(self, self._state, own, self._world)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.merged.connect(
            lambda panel: self._state.set_panel(panel, "the joining with world data")
        )
        dialog.accepted.connect(lambda: self._after_own(own, dialog.on_run.isChecked()))
        dialog.open()

    def _after_own(self, own: Panel, is_in_run: bool) -> None:
        state = self._state
        state.set_location(own.locations[0].key)
        if not is_in_run:
            state.notify("Your series are in place. Press Run to project them.")
            return
        if state.run and state.panel is own:  # the run's data are the world's, not these few
            self._state.set_panel(state.run.panel, "the return to the run's data")
        state.request_tab("projections")

    def _go_to_regions(self) -> None:
        self._state.set_waiting_areas(self._state.panel)
        if self._world is not None:
            self._state.set_panel(self._world, "the return to the national data")
        self._state.request_tab("regions")
