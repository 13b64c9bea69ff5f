"""The numbers of all locations, or of one: summaries, trajectories, and bayesLife's layouts."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import pandas as pd
from PySide6.QtWidgets import QFormLayout, QWidget

from engine.analysis.analyses import analysis_notes
from engine.analysis.chart_texts import ChartTexts
from engine.analysis.other_periods import STEPS, in_periods, usual_periods
from engine.data.location import SEX_LABELS, Sex
from engine.exports.bayeslife_tables import (
    bayespop_note,
    bayespop_table,
    code_notes,
    user_friendly_table,
)
from engine.exports.tables import summary_table, trajectory_tables, write_table
from engine.progress import Progress
from engine.projection import Forecast, Projection
from lifegui.charts.results.charted_run import Results
from lifegui.report.export_dialog import ExportDialog
from lifegui.tabs.projections.controls import Choice
from lifegui.widgets import dialogs, hint, plain_label
from lifegui.work.state import AppState


@dataclass(frozen=True)
class Layout:
    """`parts` gives the table of a projection. One `for_r` has one sex, and no notes in it.

    `steps` are those on offer, where None is the periods as they were projected.
    """

    title: str
    explanation: str
    file_name: str
    parts: Callable[[Projection], Iterable[pd.DataFrame]]
    for_r: bool = False
    steps: tuple[int | None, ...] = (None, 1, 5)


_STEP_LABELS = {None: "As projected", 1: "Single years", 5: "Five-year periods (the UN's)"}


_BAYESPOP = Layout(
    "Trajectories for bayesPop",
    "The file that bayesPop reads, for one sex. Notes, with the arguments to give bayesPop, "
    "are saved in a text file beside it.",
    "ascii_trajectories.csv",
    lambda chosen: bayespop_table(chosen, chosen.sexes[0]),
    for_r=True,
    steps=(5, 1),
)
LAYOUTS = (
    Layout(
        "Summary",
        "Median, 80% and 95% intervals and mean, for each projected period.",
        "Summary.xlsx",
        lambda chosen: (summary_table([forecast]) for forecast in chosen.forecasts),
    ),
    Layout(
        "Summary with the observations",
        "The summary, after the observed periods.",
        "Summary.xlsx",
        lambda chosen: (summary_table([forecast], history=True) for forecast in chosen.forecasts),
        steps=(None,),
    ),
    Layout(
        "Trajectories",
        "Every simulated future, one value a row. For all locations this is a very large file.",
        "Trajectories.csv",
        trajectory_tables,
    ),
    _BAYESPOP,
    Layout(
        "Summary in bayesLife's layout",
        "Seven rows a country, for one sex. Notes are saved in a text file beside it.",
        "projection_summary_user_friendly.csv",
        lambda chosen: [user_friendly_table(chosen, chosen.sexes[0])],
        for_r=True,
    ),
)


def export_projections(state: AppState, parent: QWidget) -> None:
    ProjectionsDialog(state, parent).open()


class ProjectionsDialog(ExportDialog):
    def __init__(self, state: AppState, parent: QWidget) -> None:
        super().__init__(state, parent, "Export projections")
        self.table = Choice("What the file holds.", {layout: layout.title for layout in LAYOUTS})
        places = {None: "All locations", self.key: self.results.location(self.key).name}
        self.place: Choice[str | None] = Choice("All, or only the one that is picked.", places)
        self.sex: Choice[Sex | None] = Choice("The sex to export.")
        self.step: Choice[int | None] = Choice(
            "Single years are interpolated from longer steps; periods are the means of their years."
        )
        self._explanation = hint()
        self._explanation.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        form = QFormLayout(self.form)
        form.addRow("Table", self.table)
        form.addRow("", self._explanation)
        form.addRow("Locations", self.place)
        form.addRow("Sex", self.sex)
        form.addRow("Periods", self.step)
        form.addRow(plain_label("The numbers are those on screen, adjustments included."))
        self.setMinimumWidth(520)
        self.table.changed.connect(self._show_layout)
        self._show_layout()

    def save(self) -> None:
        layout = self.table.value()
        if not self._forecasts():
            dialogs.show_error(self, f"{self.place.currentText()} is not projected for that sex.")
            return
        filters = dialogs.CSV if layout.for_r else dialogs.TABLE_FILES
        if path := self.choose_path(filters, layout.file_name):
            choices = (layout, self._forecasts(), self.step.value(), path)
            self.write(partial(_write, self.results, self.state.study.chart_texts, *choices), path)

    def _forecasts(self) -> list[Forecast]:
        return [
            forecast
            for forecast in self.results.projection.forecasts
            if self.place.value() in (None, forecast.location.key)
            and self.sex.value() in (None, forecast.sex)
        ]

    def _show_layout(self) -> None:
        layout = self.table.value()
        self._explanation.setText(layout.explanation)
        sexes: dict[Sex | None, str] = {} if layout.for_r else {None: "All"}
        sexes.update((sex, SEX_LABELS[sex]) for sex in self.results.projection.sexes)
        self.sex.set_options(sexes)
        is_yearly = usual_periods(self.results.projection.forecasts).step == 1
        self.step.set_options({step: _STEP_LABELS[step] for step in layout.steps})
        self.step.prefer(None if None in layout.steps else 1 if is_yearly else 5)
        self.step.setEnabled(len(layout.steps) > 1)


def _write(
    results: Results,
    texts: ChartTexts,
    layout: Layout,
    forecasts: list[Forecast],
    step: int | None,
    path: Path,
    progress: Progress,
) -> None:
    chosen = replace(results.projection, forecasts=tuple(forecasts))
    notes = [*map(texts.credit, results.notes(forecasts))]
    notes += analysis_notes(results.run, results.analyses)
    if step or layout.for_r:
        chosen, moved = in_periods(chosen, STEPS[step] if step else usual_periods(forecasts))
        notes += moved
    if layout.for_r:
        sex = chosen.sexes[0]
        notes = [f"{SEX_LABELS[sex]}.", *notes, *code_notes(chosen, sex)]
        notes += [bayespop_note(chosen, sex)] if layout is _BAYESPOP else []

    def parts() -> Iterator[pd.DataFrame]:
        for done, part in enumerate(layout.parts(chosen)):
            progress(done / len(forecasts), f"Saving {path.name}…")
            yield part

    write_table(parts(), path, notes, plain=layout.for_r)
