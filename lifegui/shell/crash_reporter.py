"""What happens after an error that nobody foresaw: a log, a safety copy and a calm word."""

import logging
import platform
import sys
import time
import traceback
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal, Slot
from PySide6.QtWidgets import QWidget

from engine import __version__
from engine.errors import LifeGUIError
from engine.user_folder import user_folder
from lifegui.widgets import dialogs
from lifegui.work.checkpoints import Checkpoints

_LOG_BYTES = 1_000_000
_QUIET_SECONDS = 3.0  # an error in painting or in a timer comes back as soon as the box closes
_log = logging.getLogger("lifegui")


def log_path() -> Path:
    return user_folder() / "lifegui.log"


class CrashReporter(QObject):
    """Takes over `sys.excepthook` until `uninstall`."""

    _caught = Signal(object, str)  # as a `str`, a message would lose its parts

    def __init__(self, window: QWidget, checkpoints: Checkpoints) -> None:
        super().__init__(window)
        self._window, self._checkpoints = window, checkpoints
        self._quiet_until = 0.0
        self._handler = _open_log()
        self._earlier_hook, sys.excepthook = sys.excepthook, self._on_error
        # Queued, since the error may come from another thread, or from the middle of painting.
        self._caught.connect(self._tell, Qt.ConnectionType.QueuedConnection)

    def uninstall(self) -> None:
        sys.excepthook = self._earlier_hook
        if self._handler is not None:
            _log.removeHandler(self._handler)
            self._handler.close()

    def _on_error(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        if isinstance(error, LifeGUIError):
            self._caught.emit(str(error), "")
            return
        details = "".join(traceback.format_exception(kind, error, trace))
        _log.error("LifeGUI %s on %s\n%s", __version__, platform.platform(), details)
        print(details, file=sys.stderr)
        logged = f" They are also in {log_path()}." if self._handler else ""
        self._caught.emit(
            "Something went wrong inside LifeGUI, and the last step was not completed. "
            "Your work is still here, and you can go on or save it.\n\n"
            f"If you report the fault, please pass on the details below.{logged}",
            details,
        )

    @Slot(object, str)
    def _tell(self, text: str, details: str) -> None:
        if not details:
            dialogs.show_error(self._window, text)
        elif time.monotonic() >= self._quiet_until:
            self._quiet_until = float("inf")
            self._checkpoints.save_now()
            dialogs.show_error(self._window, text, details)
            self._quiet_until = time.monotonic() + _QUIET_SECONDS


def _open_log() -> RotatingFileHandler | None:
    try:
        user_folder().mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(
            log_path(), maxBytes=_LOG_BYTES, backupCount=1, encoding="utf-8", errors="replace"
        )
    except OSError:
        return None
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    _log.addHandler(handler)
    return handler
