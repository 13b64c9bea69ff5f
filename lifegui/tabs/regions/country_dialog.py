"""Asks which country some areas lie in, where their file does not say."""

from collections.abc import Sequence

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from engine.data.location import Location
from lifegui.widgets import LocationList, plain_label


class CountryDialog(QDialog):
    def __init__(self, parent: QWidget, areas: str, projected: Sequence[Location]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Country of the areas")
        self._countries = {place.key: place for place in projected}
        self.list = LocationList()
        self.list.set_locations(projected)
        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        buttons.button(standard.Ok).setEnabled(False)
        self.list.current_changed.connect(lambda: buttons.button(standard.Ok).setEnabled(True))
        self.list.list.itemDoubleClicked.connect(self.accept)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for widget in (plain_label(f"In which country do {areas} lie?"), self.list, buttons):
            layout.addWidget(widget)
        self.resize(380, 480)

    def ask(self) -> Location | None:
        accepted = self.exec()
        self.deleteLater()
        return self._countries.get(self.list.current_key() or "") if accepted else None
