"""Asks which life tables go into the workbook, and writes it."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from engine.data.years import format_years, parse_years
from engine.exports.life_table_book import write_life_table_book
from engine.exports.rates_tables import periods_holding
from engine.rates.results import RatesResult
from lifegui.report.export_dialog import SaveDialog
from lifegui.widgets import ChoiceBox, dialogs, hint
from lifegui.widgets.basics import explained
from lifegui.widgets.layouts import row
from lifegui.work.state import AppState

_STEPS = {1: "All", 5: "Every fifth", 10: "Every tenth", 0: "These:"}
_CONTENTS = (
    "One workbook, with a sheet of life tables for each sex, life expectancy at birth and at 65 by "
    "period and by cohort, and the notes on how they were made."
)


class WorkbookDialog(SaveDialog):
    def __init__(self, state: AppState, model: str, parent: QWidget) -> None:
        super().__init__(state, parent, "Save life tables")
        self._results = state.rates
        titles = {result.settings.model: result.title for result in self._results}
        self.model = ChoiceBox("Whose life tables to save.", titles)
        self.model.set_value(model if model in titles else next(iter(titles)))
        self.step = ChoiceBox("The years whose life tables are saved.", _STEPS)
        self.step.setMinimumContentsLength(10)
        self.years = explained(QLineEdit(), "Years and spans, such as 2030, 2045-2050.")
        self.years.setAccessibleName("Years")
        self.years.setMinimumWidth(260)
        form = QFormLayout(self.form)
        form.addRow("Model", self.model)
        form.addRow("Years", row(self.step, (self.years, 1)))
        form.addRow(hint(_CONTENTS))
        for box in (self.model, self.step):
            box.activated.connect(self._propose_years)
        self.years.textEdited.connect(lambda: self.step.set_value(0))
        self._propose_years()

    @property
    def _chosen(self) -> Sequence[RatesResult]:
        return [result for result in self._results if result.settings.model == self.model.value()]

    def _propose_years(self) -> None:
        step, future = self.step.value(), self._chosen[0].future
        if step:
            years = [year for year in future.starts.tolist() if year % step == 0]
            self.years.setText(format_years(years or future.starts.tolist()))
            self.years.setCursorPosition(0)

    def save(self) -> None:
        results, title = self._chosen, self.windowTitle()
        with dialogs.refusals_shown(self):
            years = () if self.step.value() == 1 else parse_years(self.years.text(), "Years")
            for result in results:
                periods_holding(result, years)
            name = f"{results[0].data.location.name} life tables.xlsx"
            if path := dialogs.save_file(self, title, dialogs.WORKBOOK, name):
                self.write(partial(write_life_table_book, path, results, years), path)
