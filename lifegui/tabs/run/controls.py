"""Pause, stop and continue, with the progress of the run and its verdict."""

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QProgressBar, QSizePolicy, QWidget

from engine.bayes.fit.diagnostics import verdict
from engine.bayes.run import Run
from lifegui.widgets import Notice, button, hint
from lifegui.widgets.layouts import Gap, column, row
from lifegui.widgets.notice import Level
from lifegui.work.run_control import RunControl
from lifegui.work.state import AppState

_STEPS = 1000
_WHILE_SAMPLING = (
    "The chains start far apart, and have settled when their lines overlap in one steady band. "
    "The run then ends by itself and shows the projection. Meanwhile you can use the other tabs."
)


def describe_duration(seconds: float) -> str:
    """Rounded, so that an estimate does not look exact."""
    if seconds < 57.5:
        return f"{max(5, 5 * round(seconds / 5))} seconds"
    if seconds < 90:
        return "a minute"
    if seconds < 90 * 60:
        return f"{round(seconds / 60)} minutes"
    return f"{round(seconds / 3600)} hours"


class RunControls(QWidget):
    def __init__(self, state: AppState, control: RunControl) -> None:
        super().__init__()
        self._state, self._control = state, control
        self.continue_button = button(
            "Continue",
            "Go on from where the run stopped. It ends with the numbers of an unbroken run.",
            control.resume,
            primary=True,
        )
        self.pause_button = button("Pause", "Free the computer, and go on later.", control.pause)
        self.stop_button = button(
            "Stop", "Look at a provisional projection now. You can still continue.", control.stop
        )
        self.bar = QProgressBar(textVisible=False, maximum=_STEPS)
        self.bar.setFixedHeight(12)
        self.progress_text = hint(wrap=False)
        self.progress_text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.verdict = Notice()
        self.results_button = self.verdict.add_button(
            "Show the projection",
            "Go to the Projections tab.",
            lambda: state.request_tab("projections"),
        )
        buttons = (self.continue_button, self.pause_button, self.stop_button)
        top = row(*buttons, Gap(8), (self.bar, 1), (self.progress_text, 1))
        self.setLayout(column(top, self.verdict))
        control.changed.connect(self._update)
        self._update()

    @Slot()
    def _update(self) -> None:
        control, run, running = self._control, self._state.run, self._state.running
        self.continue_button.setEnabled(control.can_continue)
        self.continue_button.setText(
            f"Continue to {control.raised_limit:,} scans" if control.at_limit else "Continue"
        )
        self.pause_button.setEnabled(control.phase == "sampling")
        self.stop_button.setEnabled(running)
        self.results_button.setVisible(not running and bool(run and run.projection))
        self.bar.setVisible(running)
        self.bar.setValue(round(_STEPS * control.fraction))
        self.progress_text.setText(self._progress() if running else _work_done(run, control.reused))
        self.verdict.show_text(*self._verdict(run))

    def _progress(self) -> str:
        message, snapshot = self._control.message, self._control.snapshot
        if snapshot is None:
            return message
        left = describe_duration(snapshot.seconds_left)
        return f"{message}, scan {snapshot.fit.scans:,}. About {left} left."

    def _verdict(self, run: Run | None) -> tuple[str, Level]:
        if self._control.failure:
            return self._control.failure, "error"
        if self._state.running or run is None:
            return _WHILE_SAMPLING, "info"
        if run.converged and run.projection is None:
            return "Converged, but not yet projected. Press Continue.", "warning"
        return verdict(run), "success" if run.converged else "warning"


def _work_done(run: Run | None, reused: bool) -> str:
    if run is None:
        return ""
    how = "Finished" if run.finished else "Stopped" if run.projection else "Paused"
    settings = run.settings
    how = "Reused a kept fit, which was sampled in" if reused else f"{how} after"
    return f"{how} {run.seconds:,.0f} s. {settings.chains} chains, seed {settings.seed}."
