"""Matching a file's unknown locations to countries, by hand."""

from collections.abc import Mapping
from difflib import get_close_matches

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QTreeWidget, QTreeWidgetItem, QWidget

from engine.data.built_in import locations
from engine.data.observed.observations import Observations
from engine.data.text import plain
from engine.errors import StorageError
from engine.reading.checks.common_places import is_unmatched
from engine.reading.choices import Match
from engine.reading.records.place_matching import UNNAMED
from engine.storage.library_matches import remember_matches
from lifegui.widgets import LocationList, button, dialogs, hint
from lifegui.widgets.basics import ok_or_cancel
from lifegui.widgets.layouts import PADDED, column, row

_KEY = Qt.ItemDataRole.UserRole
_KINDS = {"country": "A country of its own", "aggregate": "An aggregate, set aside"}


class MatchDialog(QDialog):
    """`matched` gives all matches, by `plain` name, once the user has agreed to the changes."""

    matched = Signal(object)

    def __init__(
        self, parent: QWidget, observations: Observations, matches: Mapping[str, Match]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Match locations")
        self._matches = matches
        self._changes: dict[str, Match | None] = {}
        self.names = QTreeWidget()
        self.names.setRootIsDecorated(False)
        self.names.setHeaderLabels(["In the file", "Counts as"])
        self.names.setColumnWidth(0, 250)
        self.countries = LocationList()
        self.countries.set_locations(locations.countries())
        self.match_button = button(
            "Is this country", "Match the name to the country selected above.", self._match
        )
        self.own_button = button(
            "Is a country of its own",
            "Keep the name, and project it.",
            lambda: self._decide("country"),
        )
        self.group_button = button(
            "Is an aggregate", "Set it aside: it is a group.", lambda: self._decide("aggregate")
        )
        self.forget_button = button(
            "Forget my choice", "Go by the file again.", lambda: self._decide(None)
        )
        self._fill(observations, matches)
        self._lay_out()
        self.names.currentItemChanged.connect(self._suggest)
        self.countries.list.itemActivated.connect(self._match)
        if first := self.names.topLevelItem(0):
            self.names.setCurrentItem(first)

    def accept(self) -> None:
        merged = {**self._matches, **self._changes}
        self.matched.emit({name: match for name, match in merged.items() if match is not None})
        try:
            remember_matches(self._changes)
        except StorageError as error:
            dialogs.show_error(self, f"The matches hold for these files only. {error}")
        super().accept()

    def _fill(self, observations: Observations, matches: Mapping[str, Match]) -> None:
        places = [
            p for p in observations.present_locations if p.kind != "area" and p.name != UNNAMED
        ]
        open_ones = [p for p in places if p.code is None or p.kind == "aggregate"]
        rows = {
            plain(p.name): (p.name, "Not matched" if is_unmatched(p) else _KINDS[p.kind])
            for p in sorted(open_ones, key=lambda place: not is_unmatched(place))
        }
        for key, match in matches.items():
            rows[key] = (rows[key][0] if key in rows else key, _label(match))
        for key, texts in rows.items():
            QTreeWidgetItem(self.names, list(texts)).setData(0, _KEY, key)

    def _lay_out(self) -> None:
        answers = (self.match_button, self.own_button, self.group_button, self.forget_button)
        for control in answers:
            control.setAutoDefault(False)
        middle = row((self.names, 2), (column((self.countries, 1), *answers), 1))
        self.buttons = ok_or_cancel(self)
        how = hint(
            "Select a name, and say what it is. A matched country gets its code, its region and "
            "its place on the map. Your choices are remembered for later files, and the earlier "
            "ones are listed too."
        )
        self.setLayout(column(how, (middle, 1), self.buttons, margins=PADDED))
        self.resize(820, 520)

    def _suggest(self) -> None:
        item = self.names.currentItem()
        known = {plain(place.name): place.key for place in locations.countries()}
        close = get_close_matches(item.data(0, _KEY), known, n=1, cutoff=0.7) if item else []
        self.countries.search.clear()
        self.countries.set_current_key(known[close[0]] if close else None)

    def _match(self) -> None:
        if key := self.countries.current_key():
            self._decide(int(key))

    def _decide(self, match: Match | None) -> None:
        if item := self.names.currentItem():
            self._changes[item.data(0, _KEY)] = match
            item.setText(1, "As the file has it" if match is None else _label(match))
            if following := self.names.itemBelow(item):
                self.names.setCurrentItem(following)


def _label(match: Match) -> str:
    if isinstance(match, str):
        return _KINDS[match]
    place = locations.by_code(match)
    return place.name if place else str(match)
