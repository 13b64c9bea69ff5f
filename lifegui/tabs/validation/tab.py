"""Chooses cut-offs, runs the validation as a task, and shows the one that the study holds."""

from engine.analysis.validation.kept import KeptValidation, keep_validation
from engine.analysis.validation.out_of_sample import validate
from engine.analysis.validation.revisions import as_judge
from engine.analysis.validation.splits import Splits
from engine.bayes.selection import select
from engine.cautions import warnings_among
from engine.data.panel import Panel
from engine.data.text import counted
from engine.errors import LifeGUIError
from engine.messages import without_flags
from engine.progress import Progress
from lifegui.tabs.settings.data_error_box import DataErrorBox
from lifegui.tabs.validation.choices import CutoffChoices
from lifegui.tabs.validation.judge_choice import JudgeChoice
from lifegui.tabs.validation.results import Results
from lifegui.widgets import EmptyScreen, LazyView, Notice, TaskBar, button, dialogs, heading
from lifegui.widgets.layouts import PADDED, column, holder, row, stack
from lifegui.work.fit_limit import kept_fits
from lifegui.work.run_control import chosen_workers
from lifegui.work.state import AppState
from lifegui.work.tasks import TaskRunner

_INTRODUCTION = (
    "How good would the forecasts have been?",
    "Validation hides the latest periods from the model, forecasts them by every method, and "
    "compares that with what happened. Tick where the data should end, and press Validate. "
    "To test them as they would have been made at the time, judge by a later revision of the data. "
    "Your run is not changed.",
)
_OUTDATED = "The data or the settings changed since this validation. Validate again to use them."


class ValidationTab(LazyView):
    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state = state
        self._shown: KeptValidation | None = None
        self.runner = TaskRunner(self)
        state.adopt_task(self.runner, "validation")
        self.choices, self.judge = CutoffChoices(), JudgeChoice()
        self.data_error = DataErrorBox(state)
        self._judge_problem = ""
        tooltip = "Fit the model to the earlier data, and score it."
        self.start_button = button("V&alidate", tooltip, self._start, primary=True)
        self.notice = Notice()
        self.empty = EmptyScreen(*_INTRODUCTION)
        self._data_button = self.empty.add_button(
            "Go to Data", "Open a file or an example.", lambda: state.request_tab("data")
        )
        self.results = Results(state)
        self._views = stack(self.empty, self.results)
        self._side = holder(
            column(
                heading("Judge by"),
                self.judge,
                self.judge.name,
                (self.choices, 1),
                self.data_error,
                self.start_button,
            )
        )
        self._side.setFixedWidth(220)
        main = column(TaskBar(self.runner), self.notice, (self._views, 1))
        self.setLayout(row(self._side, (main, 1), margins=PADDED))
        self.choices.changed.connect(self._enable_start)
        self.runner.busy_changed.connect(self._enable_start)
        self.watch(self.judge.changed)
        self.watch(state.panel_changed, state.settings_changed, state.changes_of("validation"))

    def refresh(self) -> None:
        kept, cautions = self._state.study.validation, []
        if kept is not None and kept is not self._shown and self.judge.later is None:
            self.judge.show_revision(kept.result.judge)  # as a file that was opened has it
        obstacle = self._offer_cutoffs()
        self._side.setVisible(not obstacle)
        self._data_button.setVisible(bool(obstacle))
        self.empty.set_text(*(("Nothing to validate yet", obstacle) if obstacle else _INTRODUCTION))
        self._views.setCurrentWidget(self.empty if kept is None else self.results)
        if kept is not None:
            if kept is not self._shown:
                self.results.set_validation(kept.result)
            outdated = not kept.is_of(self._state.panel, self._state.settings)
            cautions = [_OUTDATED] * outdated + [*warnings_among(kept.result.cautions)]
        self._shown = kept
        if self._judge_problem:
            self.notice.show_text(self._judge_problem, "error")
        else:
            self.notice.show_text("\n".join(cautions), "warning")
        self._enable_start()

    def _offer_cutoffs(self) -> str:
        """Why there are none, if so."""
        if self._state.panel is None:
            return "Open your data, or an example, on the Data tab."
        try:
            data = select(self._state.panel, self._state.settings).panel
        except LifeGUIError as error:
            return str(error)
        splits = self._splits(data)
        if not splits.cutoffs:
            return "Validation needs at least four periods. Open a longer series on the Data tab."
        self.choices.set_splits(splits)
        return ""

    def _splits(self, data: Panel) -> Splits:
        """The data's own, and `_judge_problem` says why, if the revision cannot judge them."""
        self._judge_problem = ""
        if (later := self.judge.later) is not None:
            try:
                splits = Splits(data.timeline, as_judge(later, data).timeline)
                splits.fitted(max(splits.cutoffs, default=data.timeline[-1].end))
            except LifeGUIError as refusal:
                self._judge_problem = without_flags(str(refusal))
            else:
                return splits
        return Splits(data.timeline, data.timeline)

    def _enable_start(self) -> None:
        is_held = self.runner.busy or bool(self._judge_problem)
        self.start_button.setEnabled(bool(self.choices.cutoffs()) and not is_held)

    def _start(self) -> None:
        panel, settings = self._state.panel, self._state.settings
        assert panel is not None
        if problem := self._state.settings_problem:
            dialogs.show_error(self, f"Correct the settings first. {problem}")
            return
        cutoffs, steps = self.choices.cutoffs(), self.choices.step_count()
        workers, fits, later = chosen_workers(), kept_fits(), self.judge.later

        def work(progress: Progress) -> KeptValidation:
            result = validate(panel, settings, cutoffs, steps, workers, progress, fits, later=later)
            return keep_validation(result, panel, settings)

        def show(kept: KeptValidation) -> None:
            self._state.change("the validation", validation=kept)
            reused = f" It reused {counted(fits.reused, 'kept fit')}." if fits.reused else ""
            self._state.notify(f"The validation is finished.{reused}")

        self.runner.start(work, show, "Starting the fit…")
