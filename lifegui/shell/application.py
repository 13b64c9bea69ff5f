"""Starts the program's window."""

import gc
import os
import signal
import sys
from functools import partial
from importlib import import_module
from pathlib import Path

from PySide6.QtCore import QLocale, QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from engine import __version__
from engine.data.examples import load_example
from engine.errors import LifeGUIError
from engine.progress import Progress
from engine.resources import resource_path
from engine.storage.study import Study
from lifegui.shell.crash_reporter import CrashReporter
from lifegui.shell.main_window import MainWindow
from lifegui.shell.menus import remembered_theme
from lifegui.shell.theme import apply_theme
from lifegui.work import tasks
from lifegui.work.garbage import GarbageCollector
from lifegui.work.preferences import recall_settings
from lifegui.work.state import AppState

# The window waits this long for the interpreter at each call into Qt while a task computes.
_THREAD_SWITCH_SECONDS = 0.0002
_DISPLAY_VARIABLES = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
_PRELOADED = (
    "lifegui.tabs.run.tab",
    "engine.bayes.fitting",
    "engine.storage.run_file",
    "lifegui.tabs.projections.tab",
)


def run_application(run_file: Path | None) -> int:
    """Returns the exit status, once the window is closed."""
    if sys.platform == "linux" and not any(map(os.environ.get, _DISPLAY_VARIABLES)):
        raise LifeGUIError(
            "There is no display to open the window on. Start LifeGUI from a desktop, or use one "
            "of the commands that `lifegui --help` lists."
        )
    # Python would see Ctrl+C only at the next event. Unsaved work is in the checkpoint.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    application = create_application()
    window = create_window()
    reporter = CrashReporter(window, window.checkpoints)
    window.show()
    QTimer.singleShot(0, window, lambda: _take_up_work(window, run_file))
    preload(window)
    try:
        return application.exec()
    finally:
        tasks.shut_down()
        reporter.uninstall()


def _take_up_work(window: MainWindow, run_file: Path | None) -> None:
    if not window.checkpoints.offer_recovery() and run_file is not None:
        window.document.open(run_file)


def preload(window: MainWindow) -> None:
    """Prepares what a run needs while the user reads the first screen."""

    def work(progress: Progress) -> None:
        for module in _PRELOADED:
            progress(0, module)
            import_module(module)

    def build_tabs(_: None) -> None:
        gc.freeze()  # the libraries' objects last for good, and walking them stalls the window
        for name in ("run", "projections"):
            QTimer.singleShot(0, window, partial(window.build_tab, name))

    runner = tasks.TaskRunner(window)
    QTimer.singleShot(200, runner, lambda: runner.start(work, build_tabs))


def create_application() -> QApplication:
    application = QApplication.instance() or QApplication(sys.argv[:1])
    assert isinstance(application, QApplication)
    application.setApplicationName("LifeGUI")
    application.setApplicationVersion(__version__)
    application.setDesktopFileName("lifegui")
    application.setWindowIcon(QIcon(str(resource_path("icon.svg"))))
    QLocale.setDefault(QLocale.c())  # one way of writing numbers, on screen as in exports
    sys.setswitchinterval(_THREAD_SWITCH_SECONDS)
    GarbageCollector(application, tasks.any_running)
    apply_theme(remembered_theme())
    return application


def create_window() -> MainWindow:
    """Not yet shown; with the example and the settings of the last start."""
    state = AppState()
    state.set_study(Study(panel=load_example(), settings=recall_settings()))
    return MainWindow(state)
