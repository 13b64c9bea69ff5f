"""A run that is sampled only if its fit has not been made before."""

from typing import Protocol

from engine.bayes.fitting import run_to_end, start_run
from engine.bayes.project.projecting import project
from engine.bayes.run import Run
from engine.bayes.settings import Settings
from engine.data.panel import Panel
from engine.progress import Progress, ignore_progress


class FitKeeper(Protocol):
    def find(self, started: Run) -> Run | None:
        """The run as sampling would end it, if that fit is at hand."""

    def keep(self, finished: Run) -> None:
        """Only for a run that this version sampled from its first scan, under one limit."""


def run_or_reuse(
    keeper: FitKeeper | None,
    panel: Panel,
    settings: Settings,
    workers: int | None = None,
    progress: Progress = ignore_progress,
) -> Run:
    """Gives what `run_to_end` does."""
    if keeper is not None and (found := keeper.find(start_run(panel, settings, workers))):
        return project(found, progress)
    run = run_to_end(panel, settings, workers, progress)
    if keeper is not None:
        keeper.keep(run)
    return run
