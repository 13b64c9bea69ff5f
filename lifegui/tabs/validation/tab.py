"""Chooses cut-offs, runs the validation as a task, and shows the one that the study holds."""

from engine.analysis.validation.kept import KeptValidation, keep_validation
from engine.analysis.validation.out_of_sample import possible_cutoffs, validate
from engine.bayes.selection import select
from engine.cautions import warnings_among
from engine.data.text import counted
from engine.errors import LifeGUIError
from engine.progress import Progress
from lifegui.tabs.validation.choices import CutoffChoices
from lifegui.tabs.validation.results import Results
from lifegui.widgets import EmptyScreen, LazyView, Notice, TaskBar, button, dialogs
from lifegui.widgets.layouts import PADDED, column, holder, row, stack
from lifegui.work.fit_limit import kept_fits
from lifegui.work.run_control import chosen_workers
from lifegui.work.state import AppState
from lifegui.work.tasks import TaskRunner

_INTRODUCTION = (
    "How good would the forecasts have been?",
    "Validation hides the latest periods from the model, forecasts them by every method, and "
    "compares that with what happened. Tick where the data should end, and press Validate. "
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
        self.choices = CutoffChoices()
        tooltip = "Fit the model to the earlier data, and score it."
        self.start_button = button("V&alidate", tooltip, self._start, primary=True)
        self.notice = Notice()
        self.empty = EmptyScreen(*_INTRODUCTION)
        self._data_button = self.empty.add_button(
            "Go to Data", "Open a file or an example.", lambda: state.request_tab("data")
        )
        self.results = Results(state)
        self._views = stack(self.empty, self.results)
        self._side = holder(column((self.choices, 1), self.start_button))
        self._side.setFixedWidth(220)
        main = column(TaskBar(self.runner), self.notice, (self._views, 1))
        self.setLayout(row(self._side, (main, 1), margins=PADDED))
        self.choices.changed.connect(self._enable_start)
        self.runner.busy_changed.connect(self._enable_start)
        self.watch(state.panel_changed, state.settings_changed, state.changes_of("validation"))

    def refresh(self) -> None:
        obstacle = self._offer_cutoffs()
        self._side.setVisible(not obstacle)
        self._data_button.setVisible(bool(obstacle))
        self.empty.set_text(*(("Nothing to validate yet", obstacle) if obstacle else _INTRODUCTION))
        kept, cautions = self._state.study.validation, []
        self._views.setCurrentWidget(self.empty if kept is None else self.results)
        if kept is not None:
            if kept is not self._shown:
                self.results.set_validation(kept.result)
            outdated = not kept.is_of(self._state.panel, self._state.settings)
            cautions = [_OUTDATED] * outdated + [*warnings_among(kept.result.cautions)]
        self._shown = kept
        self.notice.show_text("\n".join(cautions), "warning")

    def _offer_cutoffs(self) -> str:
        """Why there are none, if so."""
        if self._state.panel is None:
            return "Open your data, or an example, on the Data tab."
        try:
            timeline = select(self._state.panel, self._state.settings).panel.timeline
        except LifeGUIError as error:
            return str(error)
        if not possible_cutoffs(timeline):
            return "Validation needs at least four periods. Open a longer series on the Data tab."
        self.choices.set_timeline(timeline)
        return ""

    def _enable_start(self) -> None:
        self.start_button.setEnabled(bool(self.choices.cutoffs()) and not self.runner.busy)

    def _start(self) -> None:
        panel, settings = self._state.panel, self._state.settings
        assert panel is not None
        if problem := self._state.settings_problem:
            dialogs.show_error(self, f"Correct the settings first. {problem}")
            return
        cutoffs, steps = self.choices.cutoffs(), self.choices.step_count()
        workers, fits = chosen_workers(), kept_fits()

        def work(progress: Progress) -> KeptValidation:
            result = validate(panel, settings, cutoffs, steps, workers, progress, keeper=fits)
            return keep_validation(result, panel, settings)

        def show(kept: KeptValidation) -> None:
            self._state.change("the validation", validation=kept)
            reused = f" It reused {counted(fits.reused, 'kept fit')}." if fits.reused else ""
            self._state.notify(f"The validation is finished.{reused}")

        self.runner.start(work, show, "Starting the fit…")
