"""A region's name and members, chosen from a list, on the map, or by typing them."""

from collections.abc import Collection, Sequence

from PySide6.QtWidgets import QDialog, QFormLayout, QLineEdit, QWidget

from engine.analysis.places.members import find_members, split_list
from engine.data.location import Location
from engine.data.text import counted, listing
from engine.errors import DataError
from lifegui.charts import Chart, map_figure
from lifegui.widgets import LocationList, Notice, button
from lifegui.widgets.basics import explained, ok_or_cancel
from lifegui.widgets.layouts import PADDED, column, row


class MembersDialog(QDialog):
    """Members that the run does not project stay in the list, so that they can be named missing."""

    def __init__(
        self, parent: QWidget, projected: Sequence[Location], names_taken: Collection[str]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Members of the region")
        self._projected, self._names_taken = projected, names_taken
        self._offered = {place.key: place for place in projected}
        self.name = QLineEdit(maxLength=100)
        self.name.setToolTip("What the region is called in charts and tables.")
        how = "Names, codes or UN regions, with commas between them. Then press Add."
        self.typed = explained(QLineEdit(placeholderText="India, NPL, 144, Central Asia"), how)
        self.add_button = button("&Add", "Tick the countries typed on the left.", self._add_typed)
        self.clear_button = button("C&lear", "Untick all countries.", lambda: self._tick(()))
        self.list = LocationList(checkable=True)
        self.map = Chart()
        self.notice = Notice()
        self.buttons = ok_or_cancel(self)
        for other in (self.add_button, self.clear_button):
            other.setAutoDefault(False)
        form = QFormLayout()
        form.addRow("&Name", self.name)
        form.addRow("Type members", row(self.typed, self.add_button, self.clear_button))
        self.list.setFixedWidth(250)
        middle = row(self.list, (self.map, 1))
        self.setLayout(column(form, (middle, 1), self.notice, self.buttons, margins=PADDED))
        self.resize(1080, 600)
        self.list.checked_changed.connect(self._draw_map)
        self.map.picked.connect(self._toggle)

    def ask(
        self, name: str, members: Sequence[Location]
    ) -> tuple[str, tuple[Location, ...]] | None:
        self.name.setText(name)
        self.name.selectAll()
        self._tick(members)
        accepted = self.exec()
        self.deleteLater()
        return (self.name.text().strip(), self._members()) if accepted else None

    def accept(self) -> None:
        """Enter after typing members adds them, and leaves the dialog open."""
        name = self.name.text().strip()
        if self.typed.text().strip():
            self._add_typed()
        elif not name:
            self.notice.show_text("Give the region a name.", "warning")
        elif name in self._names_taken:
            self.notice.show_text(f"The name {name} is taken. Choose another.", "warning")
        elif not self._members():
            self.notice.show_text("Choose at least one country or area.", "warning")
        else:
            super().accept()

    def _members(self) -> tuple[Location, ...]:
        return tuple(self._offered[key] for key in self.list.checked_keys())

    def _tick(self, members: Sequence[Location]) -> None:
        self._offered = {member.key: member for member in members} | self._offered
        self.list.set_locations(self._offered.values())
        self.list.set_checked_keys(member.key for member in members)
        self._draw_map()

    def _add_typed(self) -> None:
        try:
            added = find_members(split_list(self.typed.text()), self._projected)
        except DataError as error:
            self.notice.show_text(str(error), "warning")
            return
        self.typed.clear()
        self._tick((*self._members(), *added))

    def _toggle(self, key: str) -> None:
        if key in self._offered:
            self.list.set_checked_keys(set(self.list.checked_keys()) ^ {key})
            self._draw_map()
        else:
            self.notice.show_text("That country is not projected in this run.")

    def _draw_map(self) -> None:
        keys = self.list.checked_keys()
        names = listing([place.name for place in self._members()], most=3)
        self.notice.clear()
        self.map.set_figure(
            map_figure(
                f"{counted(len(keys), 'member')}: {names}" if keys else "No members yet",
                dict.fromkeys(keys, 1.0),
                clickable=self._offered,
                subtitle="Click a country to add or remove it. Turn the wheel to zoom.",
            )
        )
