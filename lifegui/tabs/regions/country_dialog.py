"""Asks which country some areas lie in, where their file does not say."""

from collections.abc import Sequence

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from engine.data.location import Location
from lifegui.widgets import LocationList, plain_label
from lifegui.widgets.basics import ok_or_cancel
from lifegui.widgets.layouts import PADDED, column


class CountryDialog(QDialog):
    def __init__(self, parent: QWidget, areas: str, projected: Sequence[Location]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Country of the areas")
        self._countries = {place.key: place for place in projected}
        self.list = LocationList()
        self.list.set_locations(projected)
        buttons = ok_or_cancel(self)
        ok = buttons.button(QDialogButtonBox.StandardButton.Ok)
        ok.setEnabled(False)
        self.list.current_changed.connect(lambda: ok.setEnabled(True))
        self.list.list.itemDoubleClicked.connect(self.accept)
        question = plain_label(f"In which country do {areas} lie?")
        self.setLayout(column(question, self.list, buttons, margins=PADDED))
        self.resize(380, 480)

    def ask(self) -> Location | None:
        accepted = self.exec()
        self.deleteLater()
        return self._countries.get(self.list.current_key() or "") if accepted else None
