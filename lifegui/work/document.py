"""The run file behind a window: opening, saving, and asking before work is discarded."""

from collections.abc import Callable
from dataclasses import fields
from functools import partial
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, Signal
from PySide6.QtWidgets import QWidget

from engine.analysis.analyses import full_projection
from engine.progress import Progress
from engine.storage.study import Study
from lifegui.widgets import dialogs
from lifegui.work.file_locks import claim
from lifegui.work.preferences import recall, remember
from lifegui.work.state import AppState
from lifegui.work.tasks import TaskRunner

RUN_FILES = "LifeGUI runs (*.h5)"
_RECENT_FILES = 8
Next = Callable[[], object]


def recent_files() -> list[Path]:
    stored: list[object] = recall("recent_files", [])
    return [Path(name) for name in stored if isinstance(name, str)]


class Document(QObject):
    """`replacing` comes just before another study takes the state's place, `opened` just after."""

    changed = Signal()
    replacing = Signal()
    opened = Signal()

    def __init__(self, state: AppState, window: QWidget) -> None:
        super().__init__(window)
        self._state, self._window = state, window
        self.runner = TaskRunner(window)
        self.path: Path | None = None
        self._lock: QLockFile | None = None
        self._fingerprint: bytes | None = None
        self._saved = state.study
        self._edits = self._runs = 0  # the window stays in use while a file is read or written
        state.study_changed.connect(self.changed)
        state.history.changed.connect(self._count_edit)

    @property
    def modified(self) -> bool:
        return bool(self._unsaved_parts())

    @property
    def needs_safety_copy(self) -> bool:
        """Not for the view alone, or browsing a large run would keep the disk busy."""
        return bool(self._unsaved_parts() - {"viewpoint"})

    @property
    def run_is_saved(self) -> bool:
        return self._state.run is self._saved.run

    def replace(self, study: Study, *, unsaved: bool = False) -> None:
        """Puts a study that belongs to no file in the place of the present one."""
        self.replacing.emit()
        self._attach(None, None, None)
        self._state.set_study(study)
        self._saved = Study() if unsaved else self._state.study
        self.changed.emit()

    def leave_file(self) -> None:
        """For a new run, which must not be saved over the one before without asking."""
        self._runs += 1
        if self._saved.run is not None:
            self._saved = Study()
            self._attach(None, None, None)

    def when_safe_to(self, action: str, proceed: Next) -> None:
        """Offers to save unsaved work, then proceeds. `action` is such as "closing"."""
        if self._refuse_while_busy():
            return
        tasks = " and ".join(f"the {name}" for name in sorted(self._state.tasks_under_way))
        if not self.modified:
            question = f"Stop {tasks} before {action}? What is unfinished will be lost."
            if not tasks or dialogs.ask(self._window, question, ["Stop"]):
                proceed()
            return
        question = f"Save your work before {action}? What is not saved will be lost."
        if self._unsaved_parts() == {"viewpoint"}:
            question = f"Save before {action}? Only the location or the view in front has changed."
        if self._state.running:
            question += " The run is still going; a saved run can be continued later."
        if tasks:
            question += f" This also stops {tasks}, of which nothing can be saved yet."
        choice = dialogs.ask(self._window, question, [save := "Save", "Don’t save"])
        if choice == save:
            self.save(self._unless_edited(proceed, lambda: self.when_safe_to(action, proceed)))
        elif choice is not None:
            proceed()

    def choose_and_open(self) -> None:
        if path := dialogs.open_file(self._window, "Open a run", f"{RUN_FILES};;All files (*)"):
            self.open(path)

    def open(self, path: Path) -> None:
        path = path.absolute()
        self.read("opening another run", path, partial(self._on_read, path))

    def read(
        self, action: str, path: Path, on_done: Callable[[Study, bytes | None], object]
    ) -> None:
        """Hands over the study and the file's fingerprint, `when_safe_to` do that `action`."""

        def work(_: Progress) -> tuple[Study, bytes | None]:
            from engine.storage.run_file import load_study
            from engine.storage.sealed_file import fingerprint

            mark, study = fingerprint(path), load_study(path)
            if study.run is not None and study.run.projection is not None:
                full_projection(study.run, study.analyses)
            return study, mark

        def start() -> None:
            again = partial(self.read, action, path, on_done)
            take = self._unless_edited(on_done, again)
            self.runner.start(work, lambda read: take(*read), f"Opening {path.name}…")

        self.when_safe_to(action, start)

    def save(self, then: Next | None = None) -> None:
        from engine.storage.sealed_file import fingerprint

        if self._refuse_while_busy():
            return
        if self.path is None:
            self.save_as(then)
            return
        overwrite = "Replace"
        choice: str | None = overwrite
        if fingerprint(self.path) not in (None, self._fingerprint):
            question = (
                f"“{self.path.name}” has been changed by another window or program since you "
                "opened it. Replacing it would lose those changes."
            )
            choice = dialogs.ask(self._window, question, ["Save under another name…", overwrite])
        if choice == overwrite:
            self._write(self.path, self._lock, then)
        elif choice is not None:
            self.save_as(then)

    def save_as(self, then: Next | None = None) -> None:
        if self._refuse_while_busy():
            return
        name = self.path.name if self.path else "projection.h5"
        path = dialogs.save_file(self._window, "Save the run", RUN_FILES, name)
        if path is None:
            return
        if (lock := self._claim(path)) is None:
            dialogs.show_error(
                self._window,
                f"“{path.name}” is open in another LifeGUI window, so it was not replaced. "
                "Close that window, or save under another name.",
            )
        else:
            self._write(path, lock, then)

    def release(self) -> None:
        self._attach(None, None, None)

    def _count_edit(self) -> None:
        self._edits += 1

    def _unless_edited(
        self, proceed: Callable[..., object], ask_again: Next
    ) -> Callable[..., object]:
        """The user's leave to discard their work does not cover what they make after giving it."""
        edits = self._edits
        return lambda *given: proceed(*given) if edits == self._edits else ask_again()

    def _unsaved_parts(self) -> set[str]:
        now, saved = self._state.study, self._saved
        names = (field.name for field in fields(Study))
        parts = {name for name in names if getattr(now, name) != getattr(saved, name)}
        if self._state.panel_is_stored:
            parts.discard("panel")
        if self.path is None:  # settings are remembered anyway, and a view of nothing is no work
            parts -= {"settings", "viewpoint"}
        return parts

    def _on_read(self, path: Path, study: Study, mark: bytes | None) -> None:
        lock = self._claim(path)
        self.replacing.emit()
        self._attach(path if lock else None, lock, mark)
        self._state.set_study(study)
        self.opened.emit()
        self._saved = self._state.study  # only now, as showing it may settle the viewpoint
        self.changed.emit()
        if lock is None:
            dialogs.inform(
                self._window,
                f"“{path.name}” is also open in another LifeGUI window. This window works on a "
                "copy, and will ask for a new name when you save.",
            )

    def _write(self, path: Path, lock: QLockFile | None, then: Next | None) -> None:
        study, runs = self._state.study, self._runs

        def work(progress: Progress) -> bytes | None:
            from engine.storage.run_file import save_study
            from engine.storage.sealed_file import fingerprint

            save_study(path, study, progress)
            return fingerprint(path)

        def on_done(mark: bytes | None) -> None:
            self._saved = study
            self._attach(path, lock, mark)
            if runs != self._runs:
                self.leave_file()
            self._state.notify(f"Saved {path}")
            if then is not None:
                then()

        self.runner.start(work, on_done, f"Saving {path.name}…")

    def _claim(self, path: Path) -> QLockFile | None:
        own = self.path is not None and self.path.resolve() == path.resolve()
        return self._lock if own else claim(path)

    def _attach(self, path: Path | None, lock: QLockFile | None, mark: bytes | None) -> None:
        if self._lock is not None and self._lock is not lock:
            self._lock.unlock()
        self.path, self._lock, self._fingerprint = path, lock, mark
        if path is not None:
            recent = [path, *(other for other in recent_files() if other != path)]
            remember("recent_files", [str(other) for other in recent[:_RECENT_FILES]])
        self.changed.emit()

    def _refuse_while_busy(self) -> bool:
        if self.runner.busy:
            self._state.notify("A file is being read or saved. Try again when that is done.")
        return self.runner.busy
