"""A list of locations with a search box."""

from collections.abc import Iterable

from PySide6.QtCore import QEvent, QObject, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from engine.data.location import Location
from engine.data.text import plain
from lifegui.widgets.basics import plain_label, plain_tooltip, search_box
from lifegui.widgets.layouts import column

_KEY = Qt.ItemDataRole.UserRole
_SEARCH_TEXT = Qt.ItemDataRole.UserRole + 1
_KIND_ORDER = {"country": 0, "aggregate": 1, "area": 2}


class LocationList(QWidget):
    """Speaks in `Location.key`s. Its signals tell of the user's choices, not of the setters'."""

    current_changed = Signal(str)
    checked_changed = Signal()

    def __init__(self, *, checkable: bool = False) -> None:
        super().__init__()
        self._checkable = checkable
        self._items: dict[str, QListWidgetItem] = {}
        how = "Type part of a name, or a UN code. Enter picks the first match."
        self.search = search_box("Search by name or code", how)
        self.search.installEventFilter(self)
        self.list = QListWidget()
        self.list.setAccessibleName("Locations")
        self.list.setUniformItemSizes(True)
        self.list.ensurePolished()  # or rows added before it is shown lack the theme's padding
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._no_match = plain_label("No location matches. Try fewer letters.")
        self.setLayout(column(self.search, self._no_match, self.list))
        self._no_match.hide()
        self.setFocusProxy(self.search)
        self.search.textChanged.connect(self._filter)
        self.list.currentItemChanged.connect(self._announce)
        self.list.itemChanged.connect(self.checked_changed)

    def set_locations(self, locations: Iterable[Location]) -> None:
        """Sorted by kind and name. The current and the ticked ones stay so, if still there."""
        current, checked = self.current_key(), self.checked_keys()
        with QSignalBlocker(self.list):
            self.list.clear()
            self._items = {}
            for place in sorted(locations, key=lambda p: (_KIND_ORDER[p.kind], plain(p.name))):
                item = self._items[place.key] = QListWidgetItem(place.name, self.list)
                code = "" if place.code is None else f" ({place.code})"
                item.setToolTip(plain_tooltip(place.name + code))
                item.setData(_KEY, place.key)
                item.setData(_SEARCH_TEXT, plain(place.name + code))
        self.set_checked_keys(checked)
        self._select(current)
        self._filter()

    def current_key(self) -> str | None:
        item = self.list.currentItem()
        return None if item is None else str(item.data(_KEY))

    def set_current_key(self, key: str | None) -> None:
        """A search that would hide a location picked elsewhere is cleared."""
        if key != self.current_key() and key in self._items and self._items[key].isHidden():
            self.search.clear()
        self._select(key)

    def _select(self, key: str | None) -> None:
        with QSignalBlocker(self):
            self.list.setCurrentRow(self.list.row(self._items[key]) if key in self._items else -1)

    def checked_keys(self) -> list[str]:
        return [k for k, item in self._items.items() if item.checkState() == Qt.CheckState.Checked]

    def set_checked_keys(self, keys: Iterable[str]) -> None:
        if not self._checkable:
            return
        wanted = set(keys)
        with QSignalBlocker(self):
            for key, item in self._items.items():
                ticked = key in wanted
                item.setCheckState(Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.KeyPress:
            return False
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Down):
            return False
        self._pick_best_match(tick=self._checkable and event.key() != Qt.Key.Key_Down)
        if event.key() == Qt.Key.Key_Down:
            self.list.setFocus()
        return True

    def _pick_best_match(self, *, tick: bool) -> None:
        wanted = plain(self.search.text())
        shown = [item for item in self._items.values() if not item.isHidden()]
        if not shown or not wanted:
            return

        def rank(item: QListWidgetItem) -> tuple[bool, bool]:
            name = plain(item.text())
            return wanted not in (name, item.data(_KEY)), not name.startswith(wanted)

        best = min(shown, key=rank)
        self.list.setCurrentItem(best)
        if tick:
            best.setCheckState(Qt.CheckState.Checked)
            self.search.selectAll()

    def _filter(self) -> None:
        words = plain(self.search.text()).split()
        for item in self._items.values():
            item.setHidden(not all(word in item.data(_SEARCH_TEXT) for word in words))
        nothing = bool(self._items) and all(item.isHidden() for item in self._items.values())
        self._no_match.setVisible(nothing)

    def _announce(self) -> None:
        if (key := self.current_key()) is not None:
            self.current_changed.emit(key)
