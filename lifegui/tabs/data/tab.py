"""The Data tab: bring data in, look at it, correct it, and choose what each location is for."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QDragEnterEvent, QDropEvent

from engine.data.panel import Inclusion, Panel
from engine.data.population import Population, needs_world, series_in
from engine.loading.corrections import with_inclusion, with_typed_value
from engine.storage.library import DataSet
from lifegui.tabs.data.advice import Advice, are_areas
from lifegui.tabs.data.location_roles import LocationRoles
from lifegui.tabs.data.opening import Opener
from lifegui.tabs.data.own.listing import OwnList, OwnPage
from lifegui.tabs.data.sources import offered
from lifegui.tabs.data.toolbar import Toolbar
from lifegui.tabs.data.views import Views
from lifegui.widgets import EmptyScreen, LazyView, dialogs
from lifegui.widgets.layouts import PADDED, column, holder, split, stack
from lifegui.work.state import AppState


class DataTab(LazyView):
    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state = state
        self._world: Panel | None = None
        self._world_key: str | None = None
        self.setAcceptDrops(True)
        self.opener = Opener(self, state)
        self.toolbar = Toolbar(self.opener)
        self.advice = Advice()
        self.locations, self.views = LocationRoles(), Views()
        self.own_list, self.own_page = OwnList(), OwnPage()
        self.empty = EmptyScreen(
            "No data yet",
            "Open or drop a file as you downloaded it, paste cells from a spreadsheet, or pick "
            "one of the examples above.",
        )
        self.empty.add_button(
            "Open files…", "Choose one or more data files.", self.opener.open_files
        )
        self._right = stack(self.views, self.own_page)
        splitter = split(
            holder(column(self.own_list, (self.locations, 1))), self._right, (340, 1000)
        )
        splitter.setStretchFactor(1, 1)
        self._pages = stack(self.empty, splitter)
        self.setLayout(column(self.toolbar, self.advice, (self._pages, 1), margins=PADDED))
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

    def _connect(self) -> None:
        state = self._state
        state.study_replacing.connect(self._forget_world)
        state.panel_changed.connect(self._on_panel_changed)
        self.watch(
            state.panel_changed,
            state.settings_changed,
            state.own_series_changed,
            state.mortality_changed,
            state.location_changed,
        )
        self.locations.current_changed.connect(self._pick_world)
        self.own_list.picked.connect(self._pick_own)
        self.own_list.edit_wanted.connect(self._edit_own)
        self.own_list.remove_wanted.connect(self._remove_own)
        self.locations.inclusion_chosen.connect(self._include)
        self.views.picked.connect(self._pick_world)
        self.views.table.model.typed.connect(self._correct, Qt.ConnectionType.QueuedConnection)
        self.opener.opened.connect(self._use)
        self.opener.own_opened.connect(self._open_own)
        self.toolbar.own_wanted.connect(self._add_own)
        self.advice.own_wanted.connect(self._add_own)
        self.advice.notes_wanted.connect(self.views.show_check)
        self.advice.regions_wanted.connect(self._go_to_regions)
        self.advice.ages_wanted.connect(lambda: state.request_tab("age_specific"))

    def _forget_world(self) -> None:
        self._world = self._world_key = None

    def _on_panel_changed(self) -> None:
        panel = self._state.panel
        if panel is not None and not needs_world(panel.locations):
            self._world = panel

    @property
    def _nations(self) -> list[Population]:
        return [each for each in self._state.own_series if each.within is None]

    def _shown_own(self) -> Population | None:
        """That of the present location, unless the user has picked the world's series of it."""
        key = None if self._state.location == self._world_key else self._state.location
        return next((each for each in self._nations if each.location.key == key), None)

    def _pick_own(self, key: str | None) -> None:
        self._world_key = None
        self._state.set_location(key)
        self.invalidate()

    def _pick_world(self, key: str) -> None:
        self._world_key = key
        self._state.set_location(key)
        if self._right.currentWidget() is self.own_page:
            self.invalidate()

    def _show_location(self) -> None:
        panel, own = self._state.panel, self._shown_own()
        assert panel is not None
        self.own_list.show_series(self._nations, own)
        self._right.setCurrentWidget(self.own_page if own else self.views)
        if own is not None:
            self.locations.set_current(None)
            self.own_page.show_series(own, panel, self._state.settings)
            return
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

    def _add_own(self) -> None:
        """Data of a few countries that are open are taken to be what the user means."""
        panel = self._state.panel
        is_own = panel is not None and needs_world(panel.locations) and not are_areas(panel)
        self._open_own(series_in(panel) if panel and is_own else ())

    def _open_own(self, series: Sequence[Population], edited: Population | None = None) -> None:
        # The sampler and the readers are slow to import.
        from lifegui.tabs.data.own.dialog import OwnSeriesDialog
        from lifegui.tabs.data.own.worlds import best_world

        state, world = self._state, self._world
        if world is None or state.panel is None:
            world = best_world(series)
            state.mark_stored(world)
        dialog = OwnSeriesDialog(self, state, world, series, edited)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.accepted.connect(self._after_own)
        dialog.open()

    def _after_own(self) -> None:
        self._pick_own(self._state.location)
        if self._state.run and self._state.run.projection:
            self._state.request_tab("projections")
        else:
            self._state.notify("Your series is in place. Press Run to project it.")

    def _edit_own(self) -> None:
        if series := self._shown_own():
            self._open_own([series], series)

    def _remove_own(self) -> None:
        if series := self._shown_own():
            rest = tuple(other for other in self._state.own_series if other != series)
            self._state.change(f"removing {series.location.name}", own_series=rest)

    def _go_to_regions(self) -> None:
        self._state.set_waiting_areas(self._state.panel)
        if self._world is not None:
            self._state.set_panel(self._world, "the return to the national data")
        self._state.request_tab("regions")
