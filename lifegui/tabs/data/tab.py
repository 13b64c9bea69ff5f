"""The Data tab: bring data in, look at it, correct it, and choose what each location is for."""

from PySide6.QtCore import Qt

from engine.data.panel import Inclusion, Panel
from engine.data.population import series_in
from engine.loading.corrections import with_inclusion, with_typed_value
from engine.storage.library import DataSet
from lifegui.tabs.data.advice import Advice
from lifegui.tabs.data.location_roles import LocationRoles
from lifegui.tabs.data.opening import Opener
from lifegui.tabs.data.sources import DropTarget, Source
from lifegui.tabs.data.toolbar import Toolbar
from lifegui.tabs.data.views import Views
from lifegui.widgets import EmptyScreen, dialogs
from lifegui.widgets.layouts import PADDED, column, split, stack
from lifegui.work.state import AppState


class DataTab(DropTarget):
    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state = state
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
        splitter = split(self.locations, self.views, (340, 1000))
        splitter.setStretchFactor(1, 1)
        self._pages = stack(self.empty, splitter)
        self.setLayout(column(self.toolbar, self.advice, (self._pages, 1), margins=PADDED))
        self._connect()

    def refresh(self) -> None:
        panel = self._state.panel
        self._pages.setCurrentIndex(int(panel is not None))
        self.advice.show_panel(panel, self._state.mortality)
        if panel is not None:
            self.locations.set_panel(panel, self._state.settings.preset)
            self._show_location(panel)

    def take_dropped(self, source: Source | None) -> None:
        self.opener.open(source)

    def _connect(self) -> None:
        state = self._state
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
        self.advice.own_wanted.connect(self._take_as_own)
        self.advice.notes_wanted.connect(self.views.show_check)
        self.advice.ages_wanted.connect(lambda: state.request_tab("age_specific"))

    def _show_location(self, panel: Panel) -> None:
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
        with dialogs.refusals_shown(self):
            if (panel := with_typed_value(before, sex, row, column, text)) is not before:
                self._state.set_panel(panel, "the correction")

    def _use(self, data: DataSet) -> None:
        self._state.change(
            "the change of data set",
            panel=data.panel or self._state.panel,
            mortality=data.mortality or self._state.mortality,
        )
        if data.panel is None:
            self._state.request_tab("age_specific")

    def _take_as_own(self) -> None:
        assert self._state.panel is not None
        self.opener.take_as_own(series_in(self._state.panel))
