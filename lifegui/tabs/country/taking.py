"""What was read from files becomes the user's populations, after asking what is left open."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from engine.analysis.editing import Moves, Own, with_population
from engine.analysis.places.adding import with_areas
from engine.data.built_in.locations import by_code
from engine.data.location import Location
from engine.data.population import Population, joined
from engine.data.text import listing, plain
from engine.loading.earlier_years import lacks_years_of, with_years_of
from engine.messages import Message
from engine.reading.choices import Wanted
from engine.reading.records.place_matching import UNNAMED
from lifegui.tabs.country.asking import NameDialog, NationDialog
from lifegui.tabs.country.worlds import world_for
from lifegui.tabs.data.importing import ImportDialog
from lifegui.tabs.data.sources import Source
from lifegui.widgets import dialogs
from lifegui.work.state import AppState


class _Declined(Exception):
    """The user has cancelled a question."""


def population_at(state: AppState, place: Location) -> Population | None:
    return next((each for each in state.own_series if each.location.key == place.key), None)


def put(state: AppState, what: str, own: Own, moves: Moves | None = None) -> None:
    """They need world data to be projected against."""
    if own != state.own_series or moves:
        state.set_populations(what, own, moves, world_for(state, own))


def look_at(state: AppState, own: Population) -> None:
    """The other tabs turn to it, and to a sex that it has: any other would be the world data's."""
    sex = state.viewpoint.sex
    state.look_at(location=own.location.key, sex=sex if sex in own.sexes else own.sexes[0])


class Taker:
    def __init__(self, parent: QWidget, state: AppState) -> None:
        self._parent, self._state = parent, state

    def read(self, source: Source | None, into: Location | None = None) -> None:
        """`into` is the place that the user means a single location for."""
        self._read(source, "own series", into, None)

    def read_areas(self, source: Source | None, nation: Location) -> None:
        self._read(source, "areas", None, nation)

    def take(
        self,
        found: Sequence[Population],
        into: Location | None = None,
        within: Location | None = None,
        resized: Sequence[Population] = (),
    ) -> bool:
        """All in one step, or nothing. With `within`, they are areas of that nation."""
        state = self._state
        with dialogs.refusals_shown(self._parent):
            try:
                known = reduce(with_population, resized, state.own_series)
                own = self._beside_earlier(self._with(known, found, into, within))
            except _Declined:
                return False
            changed = [each for each in own if each not in state.own_series]
            places = list(dict.fromkeys(each.within or each.location for each in changed))
            names = listing([each.location.name for each in changed], most=3)
            put(state, f"adding {names}", own)
            if changed:
                is_single = len(changed) == 1 and within is None
                look_at(state, changed[0])
                state.set_location((changed[0].location if is_single else places[0]).key)
                state.notify(Message("The figures of {names} are in place.", names=names))
            return True
        return False

    def _read(
        self, source: Source | None, wanted: Wanted, into: Location | None, within: Location | None
    ) -> None:
        def use() -> None:
            assert dialog.loaded is not None
            self.take(dialog.loaded.series, into, within, dialog.loaded.resized)

        if source is not None:
            dialog = ImportDialog(self._parent, wanted, source, self._state.own_series)
            dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            dialog.accepted.connect(use)
            dialog.open()

    def _with(
        self, own: Own, found: Sequence[Population], into: Location | None, within: Location | None
    ) -> Own:
        if within is not None:
            nations, areas = [], list(found)
        else:
            found = [each.at(self._known_as(each.location)) for each in found]
            if len(found) == 1:
                found = [found[0].at(self._place_of(found[0].location, into))]
            unknown = [
                p for p in found if not (p.location.code or population_at(self._state, p.location))
            ]
            unknown = [each for each in unknown if each.location.kind != "area"]
            within = self._nation_of_unknown(found, unknown) if len(unknown) > 1 else None
            areas = [
                each
                for each in found
                if each.location.kind == "area"
                or (within and each in unknown and each.location != within)
            ]
            nations = [each for each in found if each not in areas]
        own = joined(own, nations)
        for parent in dict.fromkeys(each.location.parent for each in areas):
            group = [each for each in areas if each.location.parent == parent]
            nation = self._named_nation(group[0].location, within) or self._ask_nation(
                group, nations
            )
            own = with_areas(own, group, nation)
        return own

    def _known_as(self, place: Location) -> Location:
        """A file need not say that a place is an area, if the user has one of that name."""
        places = [each.location for each in self._state.own_series]
        same = [each for each in places if each.key == place.key]
        if not same and place.parent is None and (place.code is None or place.kind == "area"):
            same = [each for each in places if plain(each.name) == plain(place.name)]
        return same[0] if len(same) == 1 else place

    def _place_of(self, named: Location, into: Location | None) -> Location:
        if into is None and named.name == UNNAMED:
            question = "The file names no place. Whose figures are these?"
            known = [*(p.location for p in self._state.own_series), *self._countries()]
            if (answer := NameDialog(self._parent, question, known).ask()) is None:
                raise _Declined
            return answer
        if into is None or named.key == into.key or plain(named.name) == plain(into.name):
            return into or named
        if named.name == UNNAMED:
            return into
        key = "The file calls its place {named}. Are these the figures of {into}?"
        question = Message(key, named=named.name, into=into.name)
        return into if self._ask(question, "Yes", "No, keep them apart") == "Yes" else named

    def _nation_of_unknown(
        self, found: Sequence[Population], unknown: list[Population]
    ) -> Location | None:
        """Several unknown names may be provinces, or populations that follow no nation."""
        likely, apart = self._likely_nation(found), "No, each stands alone"
        others = [each for each in unknown if each.location != likely]
        names = listing([each.location.name for each in others], most=3)
        if likely is None:
            question = Message("Are these the areas of one nation: {names}?", names=names)
            answer = self._ask(question, "Yes…", apart)
        else:
            key = "Are these the areas of {nation}: {names}?"
            question = Message(key, nation=likely.name, names=names)
            if (answer := self._ask(question, "Yes", "Of another nation…", apart)) == "Yes":
                return likely
        return None if answer == apart else self._ask_nation(others, found)

    def _named_nation(self, area: Location, within: Location | None) -> Location | None:
        """The one that its file names comes first. It may be in the data of a later run only."""
        if within and (area.parent is None or within.code is None):
            return within
        if known := population_at(self._state, area):
            return known.within
        if area.parent is None:
            return None
        nations = (*self._mine(), *self._countries())
        return next((p for p in nations if p.code == area.parent), None) or by_code(area.parent)

    def _ask_nation(self, areas: Sequence[Population], beside: Sequence[Population]) -> Location:
        """`beside` came in the same files, and may have the nation among them."""
        nations = [*self._countries(), *self._mine(), *(each.location for each in beside)]
        names = listing([each.location.name for each in areas], most=3)
        answer = NationDialog(self._parent, names, nations).ask(self._likely_nation(beside))
        if answer is None:
            raise _Declined
        return answer

    def _likely_nation(self, found: Sequence[Population]) -> Location | None:
        """A known one among those, or the one with the most dates, or else one of the user's."""
        most = max((len(each.periods) for each in found), default=0)
        longest = [each.location for each in found if len(each.periods) == most]
        known = [each.location for each in found if each.location in self._mine()]
        known += [p.location for p in found if p.location.code and p.location.kind == "country"]
        front = [place for place in self._mine() if place.key == self._state.location]
        return next(iter([*known, *longest * (len(longest) == 1), *front, *self._mine()]), None)

    def _mine(self) -> list[Location]:
        return [each.within or each.location for each in self._state.own_series]

    def _beside_earlier(self, own: Own) -> Own:
        """Years that a place had, and that its new figures lack, are dropped only if asked."""
        before = {each.location.key: each for each in self._state.own_series}
        pairs = [(new, before.get(new.location.key, new)) for new in own]
        own = tuple(replace(new, keeps_earlier=old.keeps_earlier) for new, old in pairs)
        losing = {
            new: old
            for new, (_, old) in zip(own, pairs, strict=True)
            if new != old and lacks_years_of(new, old)
        }
        if not losing:
            return own
        key = "You have figures of {names} for years that the new ones lack. Keep those too?"
        question = Message(key, names=listing([each.location.name for each in losing], most=3))
        if self._ask(question, "Keep them", "Replace them") != "Keep them":
            return own
        return tuple(with_years_of(each, losing[each]) if each in losing else each for each in own)

    def _countries(self) -> Sequence[Location]:
        return world_for(self._state, self._state.own_series).locations

    def _ask(self, question: str, *choices: str) -> str:
        if (answer := dialogs.ask(self._parent, question, choices)) is None:
            raise _Declined
        return answer
