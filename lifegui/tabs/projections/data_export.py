"""The dialog that saves any table of `engine.exports.catalogue`, for all locations or for one."""

from PySide6.QtWidgets import QFormLayout, QWidget

from engine.analysis.analyses import model_projection
from engine.analysis.other_periods import usual_periods
from engine.data.location import SEX_LABELS, Sex
from engine.exports.catalogue import EXPORTS, Request
from engine.exports.tables import write_table
from engine.messages import without_flags
from engine.progress import Progress
from lifegui.report.export_dialog import ExportDialog
from lifegui.widgets import ChoiceBox, dialogs, hint, plain_label
from lifegui.work.state import AppState

_STEP_LABELS = {None: "As projected", 1: "Single years", 5: "Five-year periods (the UN's)"}


class ProjectionsDialog(ExportDialog):
    def __init__(self, state: AppState, parent: QWidget) -> None:
        super().__init__(state, parent, "Export projections")
        offered = (e for e in EXPORTS.values() if e.needs != "gap" or self.results.run.gap_model)
        self.table = ChoiceBox("What the file holds.", {each: each.label for each in offered})
        self.place = ChoiceBox[str | None]("All, or only the one that is picked.")
        self.sex = ChoiceBox[Sex | None]("The sex to export.")
        self.step = ChoiceBox[int | None](
            "Single years are interpolated from longer steps; periods are the means of their years."
        )
        self._explanation = hint()
        self._explanation.setMinimumHeight(3 * self.fontMetrics().lineSpacing())
        form = QFormLayout(self.form)
        form.addRow("Table", self.table)
        form.addRow("", self._explanation)
        form.addRow("Locations", self.place)
        form.addRow("Sex", self.sex)
        form.addRow("Periods", self.step)
        form.addRow(plain_label("The numbers are those on screen, adjustments included."))
        self.setMinimumWidth(520)
        self.table.currentIndexChanged.connect(self._offer_choices)
        self.place.currentIndexChanged.connect(self._offer_sexes)
        self._offer_choices()

    def save(self) -> None:
        export = self.table.value()
        is_for_r = export.needs == "countries"
        path = self.choose_path(dialogs.CSV if is_for_r else dialogs.TABLE_FILES, export.file_name)
        if path is None:
            return
        choices = (self.place.value(), self.sex.value(), self.step.value())
        results, texts = self.results, self.state.study.chart_texts
        request = Request(results.run, results.analyses, texts, *choices)

        def work(progress: Progress) -> None:
            table, notes = export.make(request, progress)
            write_table(table, path, [*map(without_flags, notes)], plain=is_for_r)

        self.write(work, path)

    def _offer_choices(self) -> None:
        export, results = self.table.value(), self.results
        self._explanation.setText(export.description)
        places: dict[str | None, str] = {None: "All locations"}
        picked = results.location(self.key)
        is_country = picked in model_projection(results.run).locations
        if export.needs == "projection" or (export.needs == "countries" and is_country):
            places[self.key] = picked.name
        self.place.refill(places)
        self._offer_sexes()
        self.step.refill({step: _STEP_LABELS[step] for step in export.steps})
        is_yearly = usual_periods(results.projection.forecasts).step == 1
        self.step.set_value(None if None in export.steps else 1 if is_yearly else 5)

    def _offer_sexes(self) -> None:
        export, key = self.table.value(), self.place.value()
        sexes = self.results.sexes_of(key) if key else export.sexes(self.results.run)
        if export.needs == "projection" and not key:
            sexes = self.results.projection.sexes  # areas may add one
        labels: dict[Sex | None, str] = {} if export.holds_one_sex else {None: "All"}
        self.sex.refill(labels | {sex: SEX_LABELS[sex] for sex in sexes})
