"""The user's nations, each with its areas beneath it."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem

from engine.data.location import Location
from engine.data.text import plain
from lifegui.widgets import plain_tooltip

_KEY = Qt.ItemDataRole.UserRole


class PlaceTree(QTreeWidget):
    """`picked` gives the key of a location that the user chose."""

    picked = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._shown: Mapping[Location, Sequence[Location]] = {}
        self._items: dict[str, QTreeWidgetItem] = {}
        self.setHeaderHidden(True)
        self.ensurePolished()
        self.setAccessibleName("My populations and their areas")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.currentItemChanged.connect(self._announce)

    def show_places(
        self, nations: Mapping[Location, Sequence[Location]], current: Location
    ) -> None:
        with QSignalBlocker(self):
            if nations != self._shown:
                self._shown, self._items = nations, {}
                self.clear()
                for nation in sorted(nations, key=lambda place: plain(place.name)):
                    top = self._add(self.invisibleRootItem(), nation)
                    for area in nations[nation]:
                        self._add(top, area)
                self.expandAll()
            self.setCurrentItem(self._items[current.key])

    def _add(self, parent: QTreeWidgetItem, place: Location) -> QTreeWidgetItem:
        item = self._items[place.key] = QTreeWidgetItem(parent, [place.name])
        item.setData(0, _KEY, place.key)
        item.setToolTip(0, plain_tooltip(place.name))
        return item

    def _announce(self, item: QTreeWidgetItem | None) -> None:
        if item is not None:
            self.picked.emit(item.data(0, _KEY))
