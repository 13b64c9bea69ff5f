"""The locations of the data set, and what becomes of each."""

from collections import Counter

from PySide6.QtCore import QEvent, QModelIndex, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem, QWidget

from engine.bayes.model.priors import Preset
from engine.bayes.selection import role
from engine.data.panel import Inclusion, Panel
from engine.data.text import plain
from lifegui.shell.theme import current_look
from lifegui.widgets import ChoiceBox, hint, plain_tooltip
from lifegui.widgets.basics import label_for, search_box
from lifegui.widgets.layouts import column, row

ROLE_LABELS = {
    Inclusion.INFORM: "Informs",
    Inclusion.PROJECT_ONLY: "Only projected",
    Inclusion.HIV_EPIDEMIC: "HIV epidemic",
    Inclusion.LEAVE_OUT: "Left out",
}
_CHOICES = {
    Inclusion.DEFAULT: "As the preset has it",
    Inclusion.INFORM: "Informs the model, and is projected",
    Inclusion.PROJECT_ONLY: "Is only projected",
    Inclusion.HIV_EPIDEMIC: "HIV epidemic: only projected",
    Inclusion.LEAVE_OUT: "Is left out",
}
_KEY = Qt.ItemDataRole.UserRole


class LocationRoles(QWidget):
    """Its signals tell of the user's choices: a location's key; or keys and their `Inclusion`."""

    current_changed = Signal(str)
    inclusion_chosen = Signal(list, object)

    def __init__(self) -> None:
        super().__init__()
        self._items: dict[str, QTreeWidgetItem] = {}
        self._inclusions: dict[str, Inclusion] = {}
        how = "Type part of a name, a UN code, or a use such as “left out”."
        self.search = search_box("Search by name, code or use", how)
        self.tree = _tree()
        self.use = ChoiceBox[Inclusion](
            "What becomes of the selected locations. Those that inform the model shape the world's "
            "typical gains; the others are projected from them without feeding back. Select "
            "several with Ctrl or Shift.",
            _CHOICES,
        )
        self.counts = hint()
        use = row(label_for(self.use, "Se&lected:"), (self.use, 1))
        self.setLayout(column(self.search, (self.tree, 1), use, self.counts, margins=(0, 0, 4, 0)))
        self.search.textChanged.connect(self._filter)
        self.search.returnPressed.connect(self._pick_first)
        self.tree.currentItemChanged.connect(self._announce)
        self.tree.itemSelectionChanged.connect(self._show_use)
        self.use.activated.connect(
            lambda: self.inclusion_chosen.emit(self.selected(), self.use.value())
        )

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.StyleChange):
            self._grey_the_defaults()

    def set_panel(self, panel: Panel, preset: Preset) -> None:
        keys = [place.key for place in panel.locations]
        self._inclusions = dict(zip(keys, panel.inclusions, strict=True))
        roles = [
            role(*pair, preset) for pair in zip(panel.locations, panel.inclusions, strict=True)
        ]
        with QSignalBlocker(self.tree):
            if set(keys) != set(self._items):
                self.tree.clear()
                ordered = sorted(panel.locations, key=lambda place: plain(place.name))
                self._items = {place.key: QTreeWidgetItem(self.tree) for place in ordered}
            for place, used in zip(panel.locations, roles, strict=True):
                item = self._items[place.key]
                item.setText(0, place.name)
                item.setText(1, ROLE_LABELS[used])
                item.setData(0, _KEY, place.key)
                item.setToolTip(0, plain_tooltip(f"{place.name} ({place.code or 'no code'})"))
        self._grey_the_defaults()
        counts = Counter(roles)
        self.counts.setText(
            f"{counts[Inclusion.INFORM]} inform the model · "
            f"{counts[Inclusion.PROJECT_ONLY] + counts[Inclusion.HIV_EPIDEMIC]} only projected · "
            f"{counts[Inclusion.LEAVE_OUT]} left out"
        )
        self._filter()
        self._show_use()

    def set_current(self, key: str | None) -> None:
        if key is None:
            self.tree.clearSelection()
            self.tree.setCurrentIndex(QModelIndex())
        elif self.tree.currentItem() is not self._items[key]:
            if self._items[key].isHidden():
                self.search.clear()
            with QSignalBlocker(self):
                self.tree.setCurrentItem(self._items[key])

    def selected(self) -> list[str]:
        return [item.data(0, _KEY) for item in self.tree.selectedItems() if not item.isHidden()]

    def _grey_the_defaults(self) -> None:
        grey = QColor(current_look().muted)
        for key, item in self._items.items():
            is_default = self._inclusions[key] == Inclusion.DEFAULT
            item.setData(1, Qt.ItemDataRole.ForegroundRole, grey if is_default else None)

    def _filter(self) -> None:
        words = plain(self.search.text()).split()
        for key, item in self._items.items():
            text = plain(f"{item.text(0)} {key if key.isdecimal() else ''} {item.text(1)}")
            item.setHidden(not all(word in text for word in words))

    def _pick_first(self) -> None:
        wanted = plain(self.search.text())
        if shown := [item for item in self._items.values() if not item.isHidden()]:
            self.tree.setCurrentItem(
                min(shown, key=lambda i: not plain(i.text(0)).startswith(wanted))
            )

    def _announce(self) -> None:
        if item := self.tree.currentItem():
            self.current_changed.emit(item.data(0, _KEY))

    def _show_use(self) -> None:
        uses = {self._inclusions[key] for key in self.selected()}
        self.use.setEnabled(bool(uses))
        self.use.setPlaceholderText("Mixed" if uses else "None")
        if len(uses) == 1:
            self.use.set_value(uses.pop())
        else:
            self.use.setCurrentIndex(-1)


def _tree() -> QTreeWidget:
    tree = QTreeWidget()
    tree.setAccessibleName("Locations")
    tree.setRootIsDecorated(False)
    tree.setUniformRowHeights(True)
    tree.setHeaderLabels(["Location", "Use"])
    tree.setSelectionMode(QTreeWidget.SelectionMode.ExtendedSelection)
    tree.header().setStretchLastSection(False)
    tree.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
    tree.setColumnWidth(1, tree.fontMetrics().horizontalAdvance("Only projected") + 16)
    return tree
