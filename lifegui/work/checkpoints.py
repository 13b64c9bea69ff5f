"""Keeps a copy of unsaved work in the user's folder, and offers it back after a crash."""

import logging
import secrets
import shutil
import time
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal, Slot
from PySide6.QtWidgets import QWidget

from engine.atomic import make_folder
from engine.errors import LifeGUIError
from engine.progress import Progress
from engine.storage.study import Study
from engine.user_folder import user_folder
from lifegui.widgets import dialogs
from lifegui.work.document import Document
from lifegui.work.file_locks import claim
from lifegui.work.state import AppState
from lifegui.work.tasks import TaskRunner

_FILE_NAME = "unsaved.h5"
_RECOVER, _DISCARD = "Recover", "Discard"
_PAUSE_PER_SECOND_OF_SAVING = 10


class Checkpoints(QObject):
    """Each window has a locked folder under `recovery/`. One without a lock was left by a crash.

    `problem` carries the reason why no copy can be kept, or "" once one could.
    """

    problem = Signal(str)

    def __init__(self, state: AppState, document: Document, window: QWidget) -> None:
        super().__init__(window)
        self._state, self._document, self._window = state, document, window
        self.least_pause_seconds = 5.0
        self._saving_seconds = 0.0
        self._folder = user_folder() / "recovery" / secrets.token_hex(6)
        self._lock = claim(self._folder)
        self._runner = TaskRunner(self)
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.save_now)
        document.changed.connect(self._on_changed)

    @property
    def path(self) -> Path:
        return self._folder / _FILE_NAME

    @Slot()
    def save_now(self) -> None:
        if self._runner.busy:
            self._schedule()
        elif self._document.needs_safety_copy:
            path, study = self.path, self._state.study
            self._runner.start(
                lambda progress: _write(path, study, progress), self._on_saved, "", self._on_failed
            )

    def offer_recovery(self) -> bool:
        """Asks about the work that crashes left behind, newest first. True if some is wanted."""
        for folder in _recovery_folders():
            if (lock := claim(folder)) is None:
                continue
            choice = self._ask_about(folder) if (folder / _FILE_NAME).exists() else _DISCARD
            if choice == _RECOVER:
                self._recover(folder, lock)
                return True
            if choice == _DISCARD:
                shutil.rmtree(folder, ignore_errors=True)
            lock.unlock()
            if choice is None:
                break
        return False

    def has_abandoned_work(self) -> bool:
        return any(
            (folder / _FILE_NAME).exists() and claim(folder) is not None
            for folder in _recovery_folders()
        )

    def close(self) -> None:
        """For an orderly end, once no task is running."""
        self._timer.stop()
        self._document.changed.disconnect(self._on_changed)
        self._give_up_folder()

    def _ask_about(self, folder: Path) -> str | None:
        when = datetime.fromtimestamp((folder / _FILE_NAME).stat().st_mtime)
        question = (
            "LifeGUI was not closed properly. It kept a copy of your unsaved work, made on "
            f"{when:%Y-%m-%d at %H:%M}. A run that was interrupted can go on from there."
        )
        return dialogs.ask(self._window, question, [_RECOVER, _DISCARD], decline="Decide later")

    def _recover(self, folder: Path, lock: QLockFile) -> None:
        def adopt(study: Study, _: object) -> None:
            self._give_up_folder()
            self._document.replace(study, unsaved=True)
            self._folder, self._lock = folder, lock
            self._document.opened.emit()

        self._document.read("recovering the earlier work", folder / _FILE_NAME, adopt)

    def _give_up_folder(self) -> None:
        shutil.rmtree(self._folder, ignore_errors=True)
        if self._lock is not None:
            self._lock.unlock()

    @Slot()
    def _on_changed(self) -> None:
        if self._document.needs_safety_copy:
            self._schedule()
        else:
            self._drop_if_saved()

    def _schedule(self) -> None:
        if not self._timer.isActive():
            pause = _PAUSE_PER_SECOND_OF_SAVING * self._saving_seconds
            self._timer.start(round(1000 * max(self.least_pause_seconds, pause)))

    def _drop_if_saved(self) -> None:
        if not self._document.needs_safety_copy and not self._runner.busy:
            shutil.rmtree(self._folder, ignore_errors=True)

    def _on_saved(self, seconds: float) -> None:
        self._saving_seconds = seconds
        self.problem.emit("")
        self._drop_if_saved()

    def _on_failed(self, error: LifeGUIError) -> None:
        logging.getLogger(__name__).warning("No checkpoint: %s", error)
        self.problem.emit(
            f"No safety copy of your work can be kept, so save it yourself (File ▸ Save). {error}"
        )


def _write(path: Path, study: Study, progress: Progress) -> float:
    """Returns the processor time that it took."""
    from engine.storage.run_file import save_study

    began = time.thread_time()
    make_folder(path.parent)
    save_study(path, study, progress)
    return time.thread_time() - began


def _recovery_folders() -> list[Path]:
    """Newest first."""
    try:
        folders = [path for path in (user_folder() / "recovery").iterdir() if path.is_dir()]
        return sorted(folders, key=lambda folder: folder.stat().st_mtime, reverse=True)
    except OSError:
        return []
