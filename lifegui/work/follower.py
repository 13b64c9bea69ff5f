"""Keeps a finished run's projection in step with the changes that need no sampling."""

from PySide6.QtCore import QObject

from engine.analysis.analyses import full_projection
from engine.bayes.run import Run
from engine.progress import Progress, part_of
from lifegui.work.state import AppState
from lifegui.work.tasks import TaskRunner


class Follower(QObject):
    """It acts on any such change, whether it was made, undone, or came with a file."""

    def __init__(self, state: AppState, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._state = state
        self.runner = TaskRunner(self)
        self.runner.progressed.connect(self._on_progress)
        for signal in (state.own_series_changed, state.run_changed, state.running_changed):
            signal.connect(self._follow)

    def _follow(self) -> None:
        state = self._state
        run, own, analyses = state.run, state.own_series, state.analyses
        if run is None or run.projection is None or state.running or run.own == own:
            self.runner.cancel()
            return

        def work(progress: Progress) -> Run:
            from engine.bayes.projecting import with_own

            changed = with_own(run, own, part_of(progress, 0, 0.9))
            full_projection(changed, analyses, part_of(progress, 0.9, 1))
            return changed

        self.runner.start(work, self._adopt, "")

    def _adopt(self, run: Run) -> None:
        self._state.set_run(run)
        self._state.notify("The projection follows your own series.")

    def _on_progress(self, fraction: float, _: str) -> None:
        self._state.notify(f"Projecting your own series… {fraction:.0%}")
