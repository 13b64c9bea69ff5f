"""The controls for one own series."""

from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCompleter, QFormLayout, QLineEdit, QVBoxLayout, QWidget

from engine.data.panel import Panel
from lifegui.tabs.data.own.draft import TYPED_IN, Draft
from lifegui.tabs.data.own.entry_table import EntryTable
from lifegui.widgets import check_box, plain_tooltip


class Form(QWidget):
    """`edited` tells of the user's changes to `draft`."""

    edited = Signal()

    def __init__(self, world: Panel) -> None:
        super().__init__()
        self._world, self._shown = world, Draft()
        self.name = _line("A country, a region, or any other name", "It titles the charts.")
        completer = QCompleter(sorted(place.name for place in world.locations), self)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self.name.setCompleter(completer)
        self.source = _line(TYPED_IN, "Whom charts and tables credit for these values.")
        self.is_country = check_box(
            "",
            "It then takes that country's place in lists, maps and regions. Untick to have a "
            "separate location.",
        )
        self.keeps_earlier = check_box(
            "&Keep the world data's earlier years beneath it",
            "A short series then learns its pace from the country's earlier history too. A step "
            "between the two sources is not taken for a change.",
        )
        self.table = EntryTable()
        fields = QFormLayout()
        fields.addRow("&Name", self.name)
        fields.addRow("&Source", self.source)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(fields)
        layout.addWidget(self.table, 1)
        layout.addWidget(self.is_country)
        layout.addWidget(self.keeps_earlier)
        for signal in (
            self.name.textEdited,
            completer.activated,
            self.source.textEdited,
            self.is_country.clicked,
            self.keeps_earlier.clicked,
            self.table.edited,
        ):
            signal.connect(self._on_edited)

    @property
    def draft(self) -> Draft:
        return replace(
            self._shown,
            name=self.name.text(),
            source=self.source.text(),
            rows=self.table.texts(),
            keeps_earlier=self.keeps_earlier.isChecked(),
            is_country=self.is_country.isChecked(),
        )

    def show_draft(self, draft: Draft) -> None:
        self._shown = draft
        for line, text in ((self.name, draft.name), (self.source, draft.source)):
            line.setText(text)
            line.setCursorPosition(0)
        self.is_country.setChecked(draft.is_country)
        self.keeps_earlier.setChecked(draft.keeps_earlier)
        self.table.set_texts(draft.rows)
        self._show_match()

    def _on_edited(self) -> None:
        self._show_match()
        self.edited.emit()

    def _show_match(self) -> None:
        match = self.draft.match(self._world)
        self.is_country.setVisible(match is not None and match.code is not None)
        if match is not None:
            self.is_country.setText(f"It is the country {match.name}".replace("&", "&&"))


def _line(placeholder: str, tooltip: str) -> QLineEdit:
    line = QLineEdit()
    line.setPlaceholderText(placeholder)
    line.setToolTip(plain_tooltip(tooltip))
    return line
