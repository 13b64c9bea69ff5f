"""Asks which life tables go into the workbook, and writes it."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFormLayout, QLineEdit, QWidget

from engine.data.years import format_years, parse_years
from engine.errors import SettingsError
from engine.exports.life_table_book import write_life_table_book
from engine.exports.rates_tables import periods_holding
from engine.rates.results import RatesResult
from lifegui.widgets import ChoiceBox, TaskBar, button, dialogs, hint
from lifegui.widgets.basics import explained
from lifegui.widgets.layouts import PADDED, STRETCH, column, row
from lifegui.work.state import AppState
from lifegui.work.tasks import TaskRunner

_STEPS = {1: "All", 5: "Every fifth", 10: "Every tenth", 0: "These:"}


class WorkbookDialog(QDialog):
    """Stays open while it writes, and after a failure."""

    def __init__(self, state: AppState, model: str, parent: QWidget) -> None:
        super().__init__(parent)
        self._state, self._results, self._runner = state, state.rates, TaskRunner(self)
        self.setWindowTitle("Save life tables")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        titles = {result.settings.model: result.title for result in self._results}
        self.model = ChoiceBox("Whose life tables to save.", titles)
        self.model.set_value(model if model in titles else next(iter(titles)))
        self.step = ChoiceBox("The years whose life tables are saved.", _STEPS)
        self.step.setMinimumContentsLength(10)
        self.years = explained(QLineEdit(), "Years and spans, such as 2030, 2045-2050.")
        self.years.setAccessibleName("Years")
        self.years.setMinimumWidth(260)
        self.save_button = button("Save…", "Choose where the file goes.", self._save, primary=True)
        self._lay_out()
        self.save_button.setDefault(True)
        for box in (self.model, self.step):
            box.activated.connect(self._propose_years)
        self.years.textEdited.connect(lambda: self.step.set_value(0))
        self._runner.busy_changed.connect(self.save_button.setDisabled)
        self.rejected.connect(self._runner.cancel)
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

    def _save(self) -> None:
        results, years = self._chosen, tuple[int, ...]()
        try:
            if self.step.value() != 1:
                years = parse_years(self.years.text(), "Years")
            for result in results:
                periods_holding(result, years)
        except SettingsError as error:
            dialogs.show_error(self, error)
            return
        name = f"{results[0].data.location.name} life tables.xlsx"
        if path := dialogs.save_file(self, "Save life tables", "Excel workbook (*.xlsx)", name):

            def finish(_: None) -> None:
                self._state.notify(f"Saved {path}")
                self.accept()

            self._runner.start(
                lambda progress: write_life_table_book(path, results, years, progress),
                finish,
                f"Saving {path.name}…",
            )

    def _lay_out(self) -> None:
        form = QFormLayout()
        form.addRow("Model", self.model)
        form.addRow("Years", row(self.step, (self.years, 1)))
        contents = hint(
            "One workbook, with a sheet of life tables for each sex, life expectancy at birth and "
            "at 65 by period and by cohort, and the notes on how they were made."
        )
        buttons = row(
            STRETCH, button("Close", "Close without saving.", self.reject), self.save_button
        )
        self.setLayout(column(form, contents, TaskBar(self._runner), buttons, margins=PADDED))
