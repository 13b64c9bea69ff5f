"""The list of the regions saved with the run, followed by the UN's."""

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from engine.analysis.places.regions import Region
from lifegui.widgets import plain_tooltip

_NAME = Qt.ItemDataRole.UserRole


class RegionList(QListWidget):
    """`chosen` tells of the user's choice, by the region's name."""

    chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Regions")
        self.setToolTip("Choose a region to see its projection.")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.currentItemChanged.connect(self._announce)

    def fill(self, saved: Sequence[Region], ready_made: Sequence[Region], current: str) -> None:
        scrolled = self.verticalScrollBar().value()
        with QSignalBlocker(self):
            self.clear()
            for title, regions in (("Saved with the run", saved), ("UN regions", ready_made)):
                if regions:
                    self._add_heading(title)
                for region in regions:
                    item = QListWidgetItem(region.name, self)
                    item.setData(_NAME, region.name)
                    item.setToolTip(plain_tooltip(region.name))
                    if region.name == current:
                        self.setCurrentItem(item)
        self.verticalScrollBar().setValue(scrolled)
        if self.currentItem() is not None:
            self.scrollToItem(self.currentItem())

    def _add_heading(self, title: str) -> None:
        item = QListWidgetItem(title, self)
        font = item.font()
        font.setBold(True)
        item.setFont(font)
        item.setFlags(Qt.ItemFlag.NoItemFlags)

    def _announce(self, item: QListWidgetItem | None) -> None:
        if item is not None:
            self.chosen.emit(item.data(_NAME))
