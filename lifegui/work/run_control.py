"""Starting, pausing, stopping and continuing the Bayesian run. It needs no window."""

from collections.abc import Generator
from dataclasses import replace
from typing import TYPE_CHECKING, Literal

from PySide6.QtCore import QObject, Signal

from engine.analysis.analyses import full_projection
from engine.bayes.run import Run
from engine.bayes.settings import LIMITS, Settings
from engine.data.panel import Panel
from engine.errors import LifeGUIError
from engine.progress import Progress
from lifegui.work.fit_limit import kept_fits
from lifegui.work.preferences import recall
from lifegui.work.state import AppState
from lifegui.work.tasks import TaskRunner

if TYPE_CHECKING:
    from engine.bayes.fitting import Snapshot

Phase = Literal["idle", "starting", "sampling", "projecting"]


def chosen_workers() -> int | None:
    """None is as many as are useful. It changes no number, so it is not a setting."""
    return max(recall("workers", 0), 0) or None


class RunControl(QObject):
    """Every snapshot can be continued, so pausing just keeps the last one and drops the rest.

    The engine is imported inside the tasks, to keep it off the way of the window's start.

    Attributes:
        snapshot: The newest one, while sampling.
        failure: Why the last attempt ended early; else empty.
    """

    changed = Signal()
    started = Signal()
    completed = Signal()

    def __init__(self, state: AppState, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._state = state
        self.phase: Phase = "idle"
        self.snapshot: Snapshot | None = None
        self.fraction = 0.0
        self.message = ""
        self.failure = ""
        self._begun: tuple[Panel, Settings] | None = None
        self._began_finished = False
        self._runner = TaskRunner(self)
        self._runner.progressed.connect(self._on_progress)
        self._runner.busy_changed.connect(self._on_busy_changed)
        state.run_changed.connect(self._show_failure)

    @property
    def can_continue(self) -> bool:
        run = self._state.run
        if run is None or self.phase != "idle":
            return False
        return not (run.finished and run.converged and run.projection is not None)

    @property
    def reused(self) -> bool:
        """Whether the present run has a kept fit, and so was not sampled."""
        return self._began_finished and self._is_as_begun

    @property
    def _is_as_begun(self) -> bool:
        """Not so for a run from a file, or one that was continued past its limit."""
        run = self._state.run
        return run is not None and (run.panel, run.settings.fit_key) == self._begun

    @property
    def at_limit(self) -> bool:
        """Whether going on needs a higher limit of scans."""
        run = self._state.run
        return bool(run and run.finished and not run.converged and run.projection is not None)

    @property
    def raised_limit(self) -> int:
        assert self._state.run is not None
        return min(2 * self._state.run.settings.max_scans, LIMITS["max_scans"][1])

    def start(self) -> None:
        """A new run. The present one stays until the data and settings have been accepted."""
        panel, settings, workers = self._state.panel, self._state.settings, chosen_workers()
        own = self._state.own_series
        assert panel is not None

        def prepare(_: Progress) -> Run:
            from engine.bayes.fitting import start_run

            run = replace(start_run(panel, settings, workers), own=own)
            return kept_fits().find(run) or run

        self._enter("starting")
        self._runner.start(prepare, self._begin, "Preparing the data…", self._show_failure)

    def resume(self) -> None:
        """Goes on with the present run, under its own settings."""
        state, run = self._state, self._state.run
        assert run is not None
        if self.at_limit:
            from engine.bayes.fitting import with_scan_limit

            limit = self.raised_limit
            follows_run = state.settings.max_scans == run.settings.max_scans
            run = with_scan_limit(run, limit)
            state.set_run(run)
            if follows_run:
                state.set_settings(replace(state.settings, max_scans=limit))
        self._go_on(run)

    def pause(self) -> None:
        self._runner.cancel()

    def stop(self) -> None:
        """Like pausing, but projects from the draws so far, if there are enough."""
        from engine.bayes.project.projecting import can_project

        was_sampling, run = self.phase == "sampling", self._state.run
        self._runner.cancel()
        if was_sampling and run is not None and can_project(run):
            self._project(run)

    def _begin(self, run: Run) -> None:
        self.started.emit()
        self._begun = (run.panel, run.settings.fit_key)
        self._began_finished = run.finished
        self._state.set_run(run)
        self._go_on(run)

    def _go_on(self, run: Run) -> None:
        if run.finished:
            self._project(run)
            return
        workers = chosen_workers()

        def snapshots() -> "Generator[Snapshot, None, None]":
            from engine.bayes.fitting import sample

            return sample(run, workers)

        self._enter("sampling")
        self._runner.stream(
            snapshots,
            self._on_snapshot,
            self._on_sampled,
            "Starting the chains…",
            self._show_failure,
        )

    def _on_snapshot(self, snapshot: "Snapshot") -> None:
        self.snapshot = snapshot
        self._state.advance_run(snapshot.run)
        self._on_progress(snapshot.fraction, snapshot.message)

    def _on_sampled(self) -> None:
        assert self._state.run is not None
        self._project(self._state.run, keep_fit=self._is_as_begun)

    def _project(self, run: Run, *, keep_fit: bool = False) -> None:
        analyses, run = self._state.analyses, replace(run, own=self._state.own_series)

        def work(progress: Progress) -> Run:
            from engine.bayes.project.projecting import project

            if keep_fit:
                kept_fits().keep(run)
            projected = project(run, progress)
            full_projection(projected, analyses)
            return projected

        self._enter("projecting")
        self._runner.start(work, self._on_projected, "Projecting…", self._show_failure)

    def _on_projected(self, run: Run) -> None:
        self._state.set_run(run)
        self.completed.emit()

    def _show_failure(self, error: LifeGUIError | str = "") -> None:
        self.failure = str(error)
        self.changed.emit()

    def _enter(self, phase: Phase) -> None:
        self.phase, self.snapshot, self.failure = phase, None, ""
        self._state.set_running(phase != "idle")
        self.changed.emit()

    def _on_progress(self, fraction: float, message: str) -> None:
        self.fraction, self.message = fraction, message
        self.changed.emit()

    def _on_busy_changed(self, busy: bool) -> None:
        if not busy:
            self._enter("idle")
