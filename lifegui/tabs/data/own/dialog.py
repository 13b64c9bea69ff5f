"""The one dialog in which own series are added and edited: typed in, pasted or from a file."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialog, QPushButton, QWidget

from engine.data.panel import Panel
from engine.data.population import Population, joined
from engine.data.text import listing
from engine.errors import DataError
from engine.loading.typed_series import TITLES, bare_cells
from lifegui.charts import Chart
from lifegui.tabs.data.importing import ImportDialog
from lifegui.tabs.data.own.draft import Draft
from lifegui.tabs.data.own.form import Form
from lifegui.tabs.data.own.showing import has_earlier_years, own_figure, show_outcome
from lifegui.tabs.data.sources import Source, chosen_files, pasted
from lifegui.widgets import ChoiceBox, Notice, button, dialogs, hint
from lifegui.widgets.basics import resize_within_screen
from lifegui.widgets.layouts import PADDED, STRETCH, column, row
from lifegui.work.state import AppState

_WHY = (
    "Type life expectancy at birth for the years that you have, however uneven; or paste it, or "
    "open a file. The model learns the usual course of gains from the world, and fits your series "
    "to it. No other country's numbers change."
)
_NOTHING_YET = "Your values will be drawn here."
_SIZE = (1120, 640)


class OwnSeriesDialog(QDialog):
    """Changes `state` when accepted, and makes `world` its data. `edited` is replaced."""

    def __init__(
        self,
        parent: QWidget,
        state: AppState,
        world: Panel,
        series: Sequence[Population] = (),
        edited: Population | None = None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("My own country")
        self._state, self._world, self._edited = state, world, edited
        self._drafts = [Draft()]
        self.which = ChoiceBox[int]("The file holds several locations. All of them are added.")
        self.form, self.notice, self.chart = Form(world), Notice(), Chart(_NOTHING_YET)
        self.open_button = button(
            "&Open a file…",
            "Fill the table from a file of life expectancy, or of death rates by age.",
            lambda: self._read(chosen_files(self)),
        )
        self.paste_button = button(
            "&Paste", "Fill the table with cells copied from a spreadsheet.", self._paste
        )
        self.ok_button = button(
            "Save changes" if edited else "Add",
            "It is projected with the present run, and with every later one.",
            self.accept,
            primary=True,
        )
        self._lay_out()
        self.form.edited.connect(self._on_edited)
        self.form.table.paste_wanted.connect(self._paste)
        self.which.activated.connect(self._show_draft)
        self._set_drafts([Draft.of(each, world) for each in series] or [Draft()])
        self.form.name.setFocus()

    def accept(self) -> None:
        self.ok_button.setFocus()  # so that a cell that is still being typed counts
        made = []
        for index, draft in enumerate(self._drafts):
            try:
                made.append(draft.series(self._world))
            except DataError as error:
                self.which.set_value(index)
                self._show_draft()
                self.notice.show_text(str(error), "error")
                return
        state, names = self._state, listing([series.location.name for series in made])
        state.change(
            f"{'editing' if self._edited else 'adding'} {names}",
            own_series=joined(self._others(), made),
            panel=self._world,
        )
        sexes = made[0].sexes  # any other would be the world data's
        sex = state.viewpoint.sex if state.viewpoint.sex in sexes else sexes[0]
        state.look_at(location=made[0].location.key, sex=sex)
        super().accept()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):  # it ends a cell, not all
            super().keyPressEvent(event)

    def _lay_out(self) -> None:
        left, right = column(self.which, (self.form, 1)), column((self.chart, 1), self.notice)
        cancel = button("Cancel", "Close, and change nothing.", self.reject)
        bottom = row(self.open_button, self.paste_button, STRETCH, self.ok_button, cancel)
        self.setLayout(column(hint(_WHY), (row((left, 2), (right, 3)), 1), bottom, margins=PADDED))
        for push in self.findChildren(QPushButton):
            push.setAutoDefault(False)
        resize_within_screen(self, *_SIZE)

    def _others(self) -> list[Population]:
        return [series for series in self._state.own_series if series != self._edited]

    def _set_drafts(self, drafts: list[Draft]) -> None:
        self._drafts = drafts
        self.which.set_choices(
            {i: f"{i + 1} of {len(drafts)}: {draft.name}" for i, draft in enumerate(drafts)}
        )
        self.which.set_value(0)
        self.which.setVisible(len(drafts) > 1)
        self._show_draft()

    def _show_draft(self) -> None:
        self.form.show_draft(self._drafts[self.which.value()])
        self._preview()

    def _on_edited(self) -> None:
        self._drafts[self.which.value()] = self.form.draft
        self._preview()

    def _preview(self) -> None:
        draft, world, settings = self.form.draft, self._world, self._state.settings
        try:
            series = replace(draft, name=draft.name.strip() or "Your series").series(world)
        except DataError as error:
            has_values = any(text.strip() for row in draft.rows for text in row[1:])
            self.notice.show_text(str(error) if has_values else "", "error")
            self.chart.clear(_NOTHING_YET)
            self.form.keeps_earlier.setEnabled(False)
            return
        self.form.keeps_earlier.setEnabled(has_earlier_years(series, world, settings))
        self.chart.set_figure(own_figure(series, world))
        show_outcome(self.notice, series, world, settings)
        if any(other.location.key == series.location.key for other in self._others()):
            text = "It replaces the series that you added under this name, for the sexes it has."
            self.notice.show_text(f"{self.notice.text()} {text}", "warning")

    def _paste(self) -> None:
        source = pasted(self)
        cells = bare_cells(source.text) if source else None
        if cells is None:
            self._read(source)
        elif not self.form.table.paste_cells(cells):
            dialogs.inform(
                self,
                f"These cells do not fit into the columns {listing(list(TITLES))} from the "
                "selected one on. Select the first cell to fill, or copy the headings too.",
            )

    def _read(self, source: Source | None) -> None:
        if source is None:
            return
        reader = ImportDialog(self, "own series", source)
        reader.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        reader.accepted.connect(lambda: self._take(reader.loaded.series if reader.loaded else ()))
        reader.open()

    def _take(self, series: Sequence[Population]) -> None:
        """What the user has typed as the name and source stays, if the file has one location."""
        drafts, typed = [Draft.of(each, self._world) for each in series], self.form.draft
        if len(drafts) == 1 and typed.name.strip() and (self._edited or typed.origin is None):
            source = typed.source if typed.origin is None and typed.source else drafts[0].source
            drafts = [replace(typed, rows=drafts[0].rows, source=source)]
        self._set_drafts(drafts or self._drafts)
