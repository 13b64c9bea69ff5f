"""`lifegui --self-check FOLDER`: does a user's first projection, to show that an install works."""

import multiprocessing
import os
import sys
import tempfile
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication, QDialog, QFileDialog, QLineEdit, QMessageBox

from engine.errors import LifeGUIError
from engine.resources import resource_path
from lifegui.charts import Chart
from lifegui.charts.export import FORMATS
from lifegui.help.window import show_help
from lifegui.report import report
from lifegui.report.contents import Contents
from lifegui.shell.application import create_application, create_window
from lifegui.shell.main_window import MainWindow
from lifegui.shell.tab_pages import TABS
from lifegui.work import tasks
from lifegui.work.preferences import remember

_WORKERS = 2
_POLL_MILLISECONDS = 20
_LONGEST_STEP_SECONDS = 1800


def run_self_check(folder: Path) -> int:
    """Prints each step, and leaves the charts and the run in `folder`. A failure is a refusal."""
    _make_empty(folder)
    try:
        _check(folder)
    except LifeGUIError as error:
        _record(folder, str(error))
        raise
    return 0


def _check(folder: Path) -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        os.environ["LIFEGUI_HOME"] = home  # the user's own settings neither count nor change
        remember("workers", _WORKERS)
        QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
        create_application()
        window = create_window()
        earlier_hook = sys.excepthook
        try:
            _ScriptedUser(window, folder.resolve()).go_through()
        finally:
            window.close_without_asking()
            sys.excepthook = earlier_hook


def _record(folder: Path, line: str) -> None:
    """In a file too, since the windowed program of Windows cannot print."""
    with suppress(OSError), (folder / "self-check.txt").open("a", encoding="utf-8") as file:
        file.write(f"{line}\n")


def _make_empty(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if any(folder.iterdir()):
            raise LifeGUIError(f"{folder} already holds files. Name a new or empty folder.")
    except OSError as error:
        raise LifeGUIError(f"{folder} cannot be used: {error.strerror}.") from error


class _ScriptedUser:
    def __init__(self, window: MainWindow, folder: Path) -> None:
        self._window, self._folder = window, folder
        self._problems: list[str] = []
        self._file_to_choose: Path | None = None
        self._most_workers = 0
        sys.excepthook = lambda *error: self._problems.append(
            "".join(traceback.format_exception(*error))
        )
        watch = QTimer(window, interval=_POLL_MILLISECONDS)
        watch.timeout.connect(self._look)
        watch.start()

    def go_through(self) -> None:
        steps = (self._open, self._run, self._export, self._report, self._visit_tabs, self._save)
        for step in (*steps, self._read_help):
            self._say(step())
        self._say("LifeGUI works on this computer.")

    def _say(self, line: str) -> None:
        print(line, flush=True)
        _record(self._folder, line)

    def _open(self) -> str:
        self._window.show()
        self._wait_until(self._window.windowHandle().isExposed)
        self._expect(self._window.run_button.isEnabled(), "the Run button is disabled")
        return f"The window is ready ({QApplication.platformName()}), with {resource_path()}"

    def _run(self) -> str:
        self._window.run_button.click()
        self._wait_until(lambda: not self._window.state.running)
        run = self._window.state.run
        self._expect(not self._window.control.failure, self._window.control.failure)
        self._expect(bool(run and run.converged and run.projection), "the run did not converge")
        return f"The example converged, with {self._most_workers} worker processes"

    def _export(self) -> str:
        tab = self._window.show_tab("projections")
        self._wait_until(lambda: not tasks.any_running())
        charts = [chart for chart in tab.findChildren(Chart) if chart.isVisible() and chart.figure]
        self._expect(bool(charts), "the Projections tab shows no chart")
        for suffix, action in zip(FORMATS, charts[0].menu.actions(), strict=False):
            self._write(f"chart{suffix}", action.trigger)
        return f"A chart was exported as {', '.join(FORMATS)}"

    def _report(self) -> str:
        state = self._window.state
        assert state.projection is not None
        wanted = Contents((state.projection.locations[0].key,), life_tables=True)
        for suffix in report.FORMATS:
            report.write_report(state.study, wanted, self._folder / f"report{suffix}")
        return f"A report with life tables was written as {', '.join(report.FORMATS)}"

    def _visit_tabs(self) -> str:
        for tab in TABS:
            self._window.show_tab(tab.name)
            self._wait_until(lambda: not tasks.any_running())
            self._window.grab().save(str(self._folder / f"tab-{tab.help_page}.png"))
        return f"All {len(TABS)} tabs opened"

    def _save(self) -> str:
        self._write("run.h5", self._window.document.save)
        return "The run was saved"

    def _read_help(self) -> str:
        for tab in TABS:
            page = show_help(tab.help_page, self._window).view.page
            self._expect(page is not None and page.name == tab.help_page, f"no help on {tab.title}")
        return "The help opened"

    def _write(self, name: str, start: Callable[[], object]) -> None:
        self._file_to_choose = self._folder / name
        start()
        self._wait_until(lambda: not tasks.any_running())
        self._expect((self._folder / name).is_file(), f"{name} was not written")

    def _look(self) -> None:
        """Answers the file chooser. Any other dialog means that something went wrong."""
        self._most_workers = max(self._most_workers, len(multiprocessing.active_children()))
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, QFileDialog) and self._file_to_choose:
            name_field = dialog.findChild(QLineEdit, "fileNameEdit")
            assert name_field is not None
            name_field.setText(str(self._file_to_choose))
            self._file_to_choose = None
            dialog.accept()
        elif isinstance(dialog, QDialog):
            text = dialog.text() if isinstance(dialog, QMessageBox) else dialog.windowTitle()
            self._problems.append(text)
            dialog.reject()

    def _wait_until(self, done: Callable[[], bool]) -> None:
        deadline = time.monotonic() + _LONGEST_STEP_SECONDS
        while True:
            loop = QEventLoop()
            QTimer.singleShot(_POLL_MILLISECONDS, loop.quit)
            loop.exec()
            self._expect(not self._problems, "\n".join(self._problems))
            self._expect(self._window.isVisible(), "the window was closed")
            self._expect(time.monotonic() < deadline, "a step did not end")
            if done():
                return

    def _expect(self, holds: bool, problem: str) -> None:
        if not holds:
            raise LifeGUIError(f"The self-check failed: {problem}")
