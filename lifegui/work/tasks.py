"""The one way in which long work runs: in a thread, with progress, and with a cancel."""

import sys
from collections.abc import Callable, Generator
from contextlib import closing
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QThread, QTimer, Signal, Slot
from PySide6.QtWidgets import QWidget

from engine.errors import LifeGUIError
from engine.progress import Cancelled, Progress
from lifegui.widgets import dialogs

T = TypeVar("T")
_POLL_MILLISECONDS = 50
# macOS gives a thread 512 kB, and OpenBLAS's solvers keep more than that on the stack.
_STACK_BYTES = 16 * 2**20
_OUT_OF_MEMORY = (
    "The computer has too little memory for this. Close other programs, or ask for fewer "
    "trajectories, locations or years."
)


class _Job(QThread):
    """Does the work, and leaves its newest progress and its outcome to be picked up."""

    def __init__(self, work: Callable[["_Job"], Any]) -> None:
        super().__init__()
        self.setStackSize(_STACK_BYTES)
        self._work = work
        self.cancelled = self.delivered = False
        self.progress: tuple[float, str] | None = None
        self.item: Any = None
        self.result: Any = None
        self.error: Exception | None = None

    def report(self, fraction: float, message: str) -> None:
        if self.cancelled:
            raise Cancelled
        self.progress = (fraction, message)

    def run(self) -> None:
        try:
            self.result = self._work(self)
        except Exception as error:
            self.error = error


# Destroying a running QThread aborts the program, so jobs outlive the runner that started them.
_jobs: set[_Job] = set()


class TaskRunner(QObject):
    """Runs one task at a time; starting another cancels the one before.

    Callbacks and signals arrive in the window's thread. Nothing arrives from a cancelled task.
    The work itself must touch no widget and no `AppState`: hand it the values that it needs.
    """

    progressed = Signal(float, str)
    busy_changed = Signal(bool)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._job: _Job | None = None
        self._on_done: Callable[[Any], object] | None = None
        self._on_item: Callable[[Any], object] | None = None
        self._on_error: Callable[[LifeGUIError], object] | None = None
        self._delivered: tuple[Any, Any] = (None, None)
        self._timer = QTimer(self, interval=_POLL_MILLISECONDS)
        self._timer.timeout.connect(self._poll)

    @property
    def busy(self) -> bool:
        return self._job is not None

    def start(
        self,
        work: Callable[[Progress], T],
        on_done: Callable[[T], object],
        message: str = "Working…",
        on_error: Callable[[LifeGUIError], object] | None = None,
    ) -> None:
        """Calls `work(progress)`, then `on_done(result)`.

        A refusal goes to `on_error`, or else to a dialog. Any other error is a fault of the
        program, and goes to `sys.excepthook`.
        """
        self._launch(_Job(lambda job: work(job.report)), on_done, None, message, on_error)

    def stream(
        self,
        items: Callable[[], Generator[T, None, None]],
        on_item: Callable[[T], object],
        on_done: Callable[[], object],
        message: str = "Working…",
        on_error: Callable[[LifeGUIError], object] | None = None,
    ) -> None:
        """Runs a generator. `on_item` gets the newest item at each look, and always the last."""

        def drain(job: _Job) -> None:
            with closing(items()) as generator:
                for item in generator:
                    if job.cancelled:
                        return
                    job.item = item

        self._launch(_Job(drain), lambda _: on_done(), on_item, message, on_error)

    @Slot()
    def cancel(self) -> None:
        """Takes effect at once. The thread ends when the work next reports progress."""
        if self._job is not None:
            self._job.cancelled = True
            self._release()

    def _launch(
        self,
        job: _Job,
        on_done: Callable[[Any], object],
        on_item: Callable[[Any], object] | None,
        message: str,
        on_error: Callable[[LifeGUIError], object] | None,
    ) -> None:
        if self._job is not None:
            self._job.cancelled = True
        self._job, self._on_done, self._on_item, self._on_error = job, on_done, on_item, on_error
        self._delivered = (None, None)
        job.finished.connect(self._poll)
        _keep(job)
        job.start()
        self._timer.start()
        self.busy_changed.emit(True)
        self.progressed.emit(0.0, message)

    def _release(self) -> None:
        self._job = self._on_done = self._on_item = self._on_error = None
        self._delivered = (None, None)
        self._timer.stop()
        self.busy_changed.emit(False)

    @Slot()
    def _poll(self) -> None:
        job = self._job
        if job is None:
            return
        if job.cancelled:
            self._release()
            return
        ended = job.isFinished()
        seen_progress, seen_item = self._delivered
        progress, item = self._delivered = job.progress, job.item
        if progress is not None and progress is not seen_progress:
            self.progressed.emit(*progress)
        if item is not seen_item and self._on_item is not None:
            self._on_item(item)
        if ended and self._job is job:
            self._conclude(job)

    def _conclude(self, job: _Job) -> None:
        on_done, on_error = self._on_done, self._on_error or self._show_error
        job.delivered = True
        self._release()
        error = LifeGUIError(_OUT_OF_MEMORY) if isinstance(job.error, MemoryError) else job.error
        if error is None and on_done is not None:
            on_done(job.result)
        elif isinstance(error, LifeGUIError):
            on_error(error)
        elif error is not None and not isinstance(error, Cancelled):
            sys.excepthook(type(error), error, error.__traceback__)

    def _show_error(self, error: LifeGUIError) -> None:
        parent = self.parent()
        dialogs.show_error(parent if isinstance(parent, QWidget) else None, error)


def any_running() -> bool:
    """Whether any thread is at work, be it for a cancelled task, or any result on its way."""
    return any(not (job.isFinished() and (job.cancelled or job.delivered)) for job in _jobs)


def shut_down() -> None:
    """Cancels every task, and waits until their threads have ended."""
    for job in _jobs:
        job.cancelled = True
    for job in _jobs:
        job.wait()
    _jobs.clear()


def _keep(job: _Job) -> None:
    if not _jobs:
        QTimer.singleShot(_POLL_MILLISECONDS, _tidy)
    _jobs.add(job)


def _tidy() -> None:
    for job in [job for job in _jobs if job.isFinished()]:
        job.wait()
        _jobs.remove(job)
    if _jobs:
        QTimer.singleShot(4 * _POLL_MILLISECONDS, _tidy)
