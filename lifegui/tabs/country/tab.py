"""The list of the user's places, and the pages of the one that is chosen."""

from dataclasses import replace

from PySide6.QtWidgets import QLineEdit, QTabWidget

from engine.analysis.editing import renamed, with_population
from engine.data.location import Location
from engine.data.text import counted, tidied
from engine.loading.typed_series import TYPED_IN
from engine.messages import Message
from lifegui.tabs.country.ages_page import AgesPage
from lifegui.tabs.country.areas_page import AreasPage
from lifegui.tabs.country.asking import NameDialog
from lifegui.tabs.country.observed.page import ObservedPage
from lifegui.tabs.country.place_tree import PlaceTree
from lifegui.tabs.country.series_page import SeriesPage
from lifegui.tabs.country.size_page import SizePage
from lifegui.tabs.country.taking import Taker, population_at, put
from lifegui.tabs.country.worlds import world_for
from lifegui.tabs.data.sources import DropTarget, Source, chosen_files
from lifegui.widgets import EmptyScreen, button, dialogs, heading
from lifegui.widgets.basics import explained, label_for
from lifegui.widgets.layouts import PADDED, Gap, add_page, column, holder, row, stack
from lifegui.work.state import AppState

_OPEN = "Life expectancy, life tables, deaths and population by age, or provinces. Or drop them."
_NEW = "Name a country or any other population, and type or paste its figures."
_INVITATION = (
    "Give your own censuses, a life table or your provinces. The model learns the usual course of "
    "gains from the world, and fits your figures to it. They are saved with your work, and used by "
    "every tab and report."
)
_SIDE_WIDTH = 210


class CountryTab(DropTarget):
    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state, self._taker = state, Taker(self, state)
        self._named: dict[str, Location] = {}  # places that have been given no figures yet
        self._lineage: tuple[Location, ...] = ()  # the place in front, and its nation
        self._code: int | None = None  # by which it is found again when a renaming is undone
        self.empty = EmptyScreen("Project your own country", _INVITATION)
        self.empty.add_button("Open files…", _OPEN, self._open)
        self.empty.add_button("Type figures…", _NEW, self._new)
        self.tree = PlaceTree()
        self.open_button = button("Open fi&les…", _OPEN, self._open)
        self.new_button = button("&New…", _NEW, self._new)
        self.rename_button = button("&Rename…", "It keeps all that it has.", self._rename)
        self.remove_button = button("Remove", "Undo brings it back.", self._remove)
        self.title = heading("", 1.25, wrap=False)
        self.title.setMinimumWidth(100)
        self.source = explained(QLineEdit(), "Whom charts and tables credit for these figures.")
        self.source.setMinimumWidth(340)
        self.series, self.ages = SeriesPage(state), AgesPage(state)
        self.sizes, self.areas = SizePage(state), AreasPage(state)
        self._typing = (self.series, self.ages, self.sizes, self.areas)
        self.pages = QTabWidget(documentMode=True)
        self.observed = ObservedPage(state)
        for page in (*self._typing, self.observed):
            add_page(self.pages, *page.PAGE, page)
        self._lay_out()
        self.tree.picked.connect(state.set_location)
        self.source.editingFinished.connect(self._change_source)
        state.study_replacing.connect(self._named.clear)
        self.watch(state.own_series_changed, state.location_changed)

    @property
    def place(self) -> Location:
        return self._lineage[0]

    def refresh(self) -> None:
        nations = self._nations()
        self._stack.setCurrentIndex(int(bool(nations)))
        if not nations:
            return
        lineages = {place.key: (place, n) for n in nations for place in (n, *nations[n])}
        alike = (p.location.key for p in self._state.own_series if p.code and p.code == self._code)
        wanted = (self._state.location or "", *alike, *(p.key for p in self._lineage), *lineages)
        self._lineage = next(lineages[key] for key in wanted if key in lineages)
        place, own = self.place, population_at(self._state, self.place)
        self._code = own.code if own else None
        self.tree.show_places(nations, place)
        is_area = own is not None and own.within is not None
        self.title.setText(f"{place.name}, in {self._lineage[1].name}" if is_area else place.name)
        self.source.setText(own.source if own else "")
        self.source.setCursorPosition(0)
        self.source.setEnabled(own is not None)
        for page in (*self._typing, self.observed):
            page.show_place(place)

    def take_dropped(self, source: Source | None) -> None:
        self._taker.read(source)

    def _lay_out(self) -> None:
        adding = row((self.open_button, 3), (self.new_button, 2))
        side = holder(
            column(self.tree, adding, row((self.rename_button, 3), (self.remove_button, 2)))
        )
        side.setFixedWidth(_SIDE_WIDTH)
        top = row((self.title, 1), label_for(self.source, "&Source"), self.source, spacing=6)
        content = holder(row(side, Gap(6), (column(top, (self.pages, 1), spacing=0), 1)))
        self._stack = stack(self.empty, content)
        self.setLayout(column(self._stack, margins=PADDED))

    def _nations(self) -> dict[Location, list[Location]]:
        """With their areas. A country of the world data is here if it has areas."""
        own = self._state.own_series
        places = [*self._named.values(), *(each.within for each in own if each.within)]
        places += [each.location for each in own if each.within is None]
        return {
            nation: [each.location for each in own if each.lies_in(nation)]
            for nation in {place.key: place for place in places}.values()
        }

    def _ask_name(self, question: str, before: Location | None = None) -> Location | None:
        countries = world_for(self._state, self._state.own_series).locations
        return NameDialog(self, question, countries, before).ask()

    def _open(self) -> None:
        self._taker.read(chosen_files(self))

    def _new(self) -> None:
        if place := self._ask_name("Which country or population are your figures of?"):
            self._named[place.key] = place
            self._state.set_location(place.key)
            self.invalidate()
            self.pages.setCurrentWidget(self.series)
            self.series.grid.setFocus()

    def _rename(self) -> None:
        old = self.place
        new = self._ask_name(Message("What is {name} to be called?", name=old.name), old)
        if new is None or new == old:
            return
        with dialogs.refusals_shown(self):
            own, moves = renamed(self._state.own_series, old, new)
            self._named.pop(old.key, None)
            for page in self._typing:
                page.move_drafts(moves)
            if own == self._state.own_series:
                self._named[new.key] = new
            else:
                put(self._state, f"renaming {old.name}", own, moves)
            self._state.set_location(new.key)
            self.invalidate()

    def _remove(self) -> None:
        state, place = self._state, self.place
        own = population_at(state, place)
        gone = [each for each in state.own_series if each is own or each.lies_in(place)]
        if areas := len(gone) - bool(own):
            key = "Remove {name} with its {areas}?" if own else "Remove the {areas} of {name}?"
            question = Message(key, name=place.name, areas=counted(areas, "area"))
            choices = {"Remove": gone}
            if own and world_for(state, ()).row(place.key) is not None:
                choices["Keep the areas, under the world data"] = [own]
            if (answer := dialogs.ask(self, question, list(choices))) is None:
                return
            gone = choices[answer]
        self._named.pop(place.key, None)
        rest = tuple(each for each in state.own_series if each not in gone)
        put(state, f"removing {place.name}", rest)
        self.invalidate()

    def _change_source(self) -> None:
        """Areas that were credited alike stay so."""
        own = population_at(self._state, self.place)
        if own is None or not self.source.isModified():
            return
        self.source.setModified(False)
        source, changed = tidied(self.source.text()) or TYPED_IN, self._state.own_series
        for each in changed:
            if (each is own or each.lies_in(self._lineage[1])) and each.source == own.source:
                rates = tuple(replace(data, source=source) for data in each.rates)
                changed = with_population(changed, replace(each, source=source, rates=rates))
        put(self._state, f"changing the source of {self.place.name}", changed)
