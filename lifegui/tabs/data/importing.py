"""The dialog that opens data files, shows what was understood, and asks what is left open."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QDialog, QWidget

from engine.data.observed.findings import Cell, Finding
from engine.data.population import Population
from engine.errors import LifeGUIError, StorageError
from engine.loading import Loaded
from engine.reading.choices import Choices, Question, Wanted
from engine.reading.holdings import Holding
from engine.reading.layout.headed_columns import column_key
from engine.storage.library_matches import remembered_matches
from engine.storage.remembered_layouts import remember_layouts, remembered_layouts
from lifegui.tabs.data.attempt import Attempt, attempt
from lifegui.tabs.data.findings_list import FindingsList
from lifegui.tabs.data.guesses import Guesses
from lifegui.tabs.data.match_dialog import MatchDialog
from lifegui.tabs.data.preview import Preview
from lifegui.tabs.data.question_bar import QuestionBar
from lifegui.tabs.data.sources import Source, chosen_files, offered
from lifegui.tabs.data.undo_buttons import UndoButtons
from lifegui.widgets import TaskBar, button, check_box, dialogs, layouts
from lifegui.widgets.basics import finish_typing, resize_within_screen
from lifegui.work.tasks import TaskRunner

_SIZE = (1280, 680)


def import_data(
    parent: QWidget | None, wanted: Wanted, known: Sequence[Population] = ()
) -> Loaded | None:
    """Lets the user choose files. None if they give up."""
    if (source := chosen_files(parent)) is None:
        return None
    dialog = ImportDialog(parent, wanted, source, known)
    accepted = dialog.exec()
    dialog.deleteLater()
    return dialog.loaded if accepted else None


class ImportDialog(QDialog):
    """Once accepted, `loaded` holds the data. `keep` is shown by callers that have a library.

    `known` are the user's populations, for which a file of nothing but sizes is enough.
    """

    def __init__(
        self,
        parent: QWidget | None,
        wanted: Wanted,
        source: Source,
        known: Sequence[Population] = (),
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Check the data")
        self.setAcceptDrops(True)
        self._wanted, self._known = wanted, known
        self._choices = Choices(matches=remembered_matches(), layouts=remembered_layouts())
        self.attempt: Attempt | None = None
        self.runner = TaskRunner(self)
        self.history = UndoButtons(lambda: self._choices, self._read_with)
        self.question, self.guesses = QuestionBar(), Guesses()
        self.preview, self.findings = Preview(), FindingsList()
        self._make_buttons()
        self._lay_out()
        self._connect()
        self._read(source)

    @property
    def loaded(self) -> Loaded | None:
        return self.attempt.loaded if self.attempt else None

    def accept(self) -> None:
        finish_typing()
        if self.attempt and self.loaded and not self.runner.busy:
            try:
                remember_layouts(self.attempt.reading.known_layouts())
            except StorageError as error:
                dialogs.show_error(self, f"Your choices hold for these files only. {error}")
            super().accept()

    def done(self, result: int) -> None:
        self.runner.cancel()
        super().done(result)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(offered(event.mimeData()) is not None)

    def dropEvent(self, event: QDropEvent) -> None:
        self._add(offered(event.mimeData()))

    def _make_buttons(self) -> None:
        self.add_button = button(
            "Add files…",
            "Read more files with these: the other sex, exposures, or earlier years.",
            lambda: self._add(chosen_files(self)),
        )
        self.match_button = button(
            "Match locations…", "Say which country an unknown name stands for.", self._match
        )
        self.skip_button = button(
            "Leave out bad cells",
            "Treat impossible values and contradicting duplicates as missing.",
            lambda: self._change(replace(self._choices, skip_bad_cells=True)),
        )
        self.afresh_button = button(
            "Forget earlier choices",
            "Read this file without what you said about an earlier one of its layout.",
            lambda: self._change(replace(self._choices, layouts=())),
        )
        self.keep = check_box(
            "Keep in the library", "Have these data at hand at every later start."
        )
        self.use_button = button(
            "Use these data", "Take what was understood.", self.accept, primary=True
        )
        self.cancel_button = button("Cancel", "Close, and change nothing.", self.reject)

    def _lay_out(self) -> None:
        self.task_bar = TaskBar(self.runner)
        changes = (self.add_button, self.match_button, self.skip_button, self.afresh_button)
        bottom = layouts.row(*changes, *self.history.buttons, (self.task_bar, 10), layouts.STRETCH)
        layouts.extend(bottom, self.keep, self.use_button, self.cancel_button)
        self._middle = layouts.split(self.preview, self.findings, [1500, 400], down=True)
        parts = (self.question, self.guesses, (self._middle, 1), bottom)
        self.setLayout(layouts.column(*parts, margins=layouts.PADDED))
        for hidden in (self.keep, self.skip_button, self.afresh_button):
            hidden.hide()
        for push in self.findChildren(type(self.use_button)):
            push.setAutoDefault(False)  # Enter in a cell or a box must not close the dialog
        resize_within_screen(self, *_SIZE)

    def _connect(self) -> None:
        self.runner.busy_changed.connect(self._update_controls)
        self.task_bar.cancel_button.clicked.connect(self._on_cancelled)
        self.question.answered.connect(self._answer)
        self.guesses.changed.connect(self._choose)
        self.findings.chosen.connect(self._show_finding)
        self.preview.sheet_shown.connect(self._show_guesses)
        self.preview.use_changed.connect(lambda used: self._choose("used", used))
        self.preview.cell_bar.holding_changed.connect(self._give_holding)
        self.preview.cell_bar.label_changed.connect(self._explain)
        self.preview.raw.edited.connect(self._edit)

    def _read(self, added: Source | None = None) -> None:
        sheets = self.attempt.sheets if self.attempt else ()
        work = partial(attempt, sheets, added, self._choices, self._wanted, self._known)
        self.runner.start(work, self._show, "Reading…", self._on_refused)

    def _read_with(self, choices: Choices) -> None:
        self._choices = choices
        self._read()

    def _change(self, choices: Choices) -> None:
        if choices != self._choices:
            self.history.change(choices)

    def _add(self, source: Source | None) -> None:
        if source is not None and not self.runner.busy:
            self._read(source)

    def _on_refused(self, error: LifeGUIError) -> None:
        dialogs.show_error(self, error)
        if self.attempt is None:
            self.reject()

    def _on_cancelled(self) -> None:
        """What is on screen was read under other choices, so those come back."""
        if self.attempt is None:
            self.reject()
        else:
            self._choices = self.attempt.choices
            self._show(self.attempt)

    def _show(self, result: Attempt) -> None:
        self.attempt = result
        if result.problem and not result.reading.question:
            self.question.show_problem(result.problem)
        else:
            self.question.show_question(result.reading.question)
        self.preview.summary.setText(result.summary)
        self.preview.set_reading(result.reading, self._choices)
        verdict = (
            "found nothing to remark on" if result.loaded else "follows once you have answered"
        )
        self.findings.set_findings(result.findings, f"The data check {verdict}.")
        problems = [f for f in result.findings if f.severity == "problem" and f.cell]
        self.skip_button.setVisible(any(found.can_skip for found in problems))
        self.afresh_button.setVisible(any(each.is_recalled for each in result.reading.sheets))
        if problems and not result.reading.question:
            self._show_finding(problems[0])
        self._update_controls()

    def _update_controls(self) -> None:
        is_idle = not self.runner.busy
        self.use_button.setEnabled(is_idle and self.loaded is not None)
        self.add_button.setEnabled(is_idle)
        self.match_button.setEnabled(bool(self.attempt and self.attempt.reading.observations))
        for part in (self.guesses, self._middle):
            part.setEnabled(self.attempt is not None)

    def _show_guesses(self) -> None:
        if self.attempt:
            self.guesses.show_sheet(self.attempt.reading, self.preview.sheet, self._choices)

    def _show_finding(self, finding: Finding) -> None:
        if finding.cell:
            self.preview.show_cell(finding.cell)
        elif finding.location:
            self.preview.show_location(finding.location)

    def _answer(self, question: Question, answer: Any) -> None:
        self._change(self._choices.answering(question, answer))

    def _choose(self, name: str, value: Any) -> None:
        if name == "last_observed":
            self._change(replace(self._choices, last_observed=value))
        else:
            self._change(self._choices.with_sheets([self.preview.sheet], **{name: value}))

    def _give_holding(self, column: int, holding: Holding) -> None:
        holds = self._choices.of_sheet(self.preview.sheet).holds
        self._choose("holds", {**holds, column_key(column): holding})

    def _explain(self, label: str, meaning: str) -> None:
        labels = self._choices.of_sheet(self.preview.sheet).labels
        self._choose("labels", {**labels, label: meaning or label})

    def _edit(self, row: int, column: int, text: str) -> None:
        edits = {**self._choices.edits, Cell(self.preview.sheet, row, column): text}
        self._change(replace(self._choices, edits=edits))

    def _match(self) -> None:
        assert self.attempt and self.attempt.reading.observations
        dialog = MatchDialog(self, self.attempt.reading.observations, self._choices.matches)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.matched.connect(lambda found: self._change(replace(self._choices, matches=found)))
        dialog.open()
