"""Asks what a place is called, and in which nation areas lie."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCompleter, QDialog, QDialogButtonBox, QLineEdit, QWidget

from engine.data.location import Location
from engine.data.text import tidied
from engine.loading.typed_series import country_called
from lifegui.widgets import LocationList, check_box, plain_label
from lifegui.widgets.basics import explained, ok_or_cancel
from lifegui.widgets.layouts import PADDED, STRETCH, column


class NameDialog(QDialog):
    """`before` is the place that is being renamed. An area is never taken for a country."""

    def __init__(
        self,
        parent: QWidget,
        question: str,
        countries: Sequence[Location],
        before: Location | None = None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Name")
        self._countries, self._before = countries, before
        self.name = explained(QLineEdit(maxLength=100), "It titles the charts and tables.")
        self.name.setPlaceholderText("A country, or any other name")
        self.name.setAccessibleName(question)
        completer = QCompleter(sorted(place.name for place in countries), self)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self.name.setCompleter(completer)
        self.is_country = check_box(
            "",
            "Your figures then take that country's place in lists, maps and regions. Untick to "
            "have a separate location.",
            ticked=True,
        )
        buttons = ok_or_cancel(self)
        self._ok = buttons.button(QDialogButtonBox.StandardButton.Ok)
        parts = (plain_label(question), self.name, self.is_country, STRETCH, buttons)
        self.setLayout(column(*parts, margins=PADDED))
        self.resize(440, 170)
        self.name.textChanged.connect(self._show_match)
        self.name.setText(before.name if before else "")
        self.name.selectAll()
        self._show_match()
        if before and (match := self._match()):
            self.is_country.setChecked(match.key == before.key)

    def ask(self) -> Location | None:
        accepted, name = self.exec(), tidied(self.name.text())
        self.deleteLater()
        if not accepted:
            return None
        if self._before and self._before.kind == "area":
            return replace(self._before, name=name)
        if (match := self._match()) is None or not self.is_country.isChecked():
            return Location(name)
        return match if match.code is None else replace(match, name=name)

    def _match(self) -> Location | None:
        """The country that the name stands for; or else the one that the place has been."""
        before = self._before
        if before and before.kind == "area":
            return None
        found = country_called(tidied(self.name.text()), self._countries)
        was = (place for place in (*self._countries, before) if place and before and before.code)
        return found or next((place for place in was if before and place.key == before.key), None)

    def _show_match(self) -> None:
        match = self._match()
        self._ok.setEnabled(bool(self.name.text().strip()))
        self.is_country.setVisible(match is not None and match.code is not None)
        if match is not None:
            self.is_country.setText(f"It is the country {match.name}".replace("&", "&&"))


class NationDialog(QDialog):
    def __init__(self, parent: QWidget, areas: str, nations: Sequence[Location]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Nation of the areas")
        self._nations = {place.key: place for place in nations}
        self.list = LocationList()
        self.list.set_locations(self._nations.values())
        buttons = ok_or_cancel(self)
        self._ok = buttons.button(QDialogButtonBox.StandardButton.Ok)
        self.list.current_changed.connect(lambda: self._ok.setEnabled(True))
        self.list.list.itemDoubleClicked.connect(self.accept)
        question = plain_label(
            f"In which nation do {areas} lie? If yours is not listed, add its own figures first."
        )
        self.setLayout(column(question, self.list, buttons, margins=PADDED))
        self.resize(380, 480)

    def ask(self, proposed: Location | None) -> Location | None:
        self.list.set_current_key(proposed.key if proposed else None)
        self._ok.setEnabled(self.list.current_key() is not None)
        accepted = self.exec()
        self.deleteLater()
        return self._nations.get(self.list.current_key() or "") if accepted else None
