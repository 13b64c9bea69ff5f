"""The frame of a dialog that asks for choices, and then writes one file."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QWidget

from engine.progress import Progress
from lifegui.charts.results.charted_run import Results
from lifegui.widgets import TaskBar, button, dialogs
from lifegui.widgets.layouts import PADDED, STRETCH, column, row
from lifegui.work.state import AppState
from lifegui.work.tasks import TaskRunner


class SaveDialog(QDialog):
    """Stays open while it writes, and after a failure. The choices go into `form`."""

    def __init__(self, state: AppState, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        self.state = state
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._runner = TaskRunner(self)
        self.form = QWidget()
        self.save_button = button("Save…", "Choose where the file goes.", self.save, primary=True)
        self.close_button = button("Close", "Close without saving.", self.reject)
        buttons = row((TaskBar(self._runner), 100), STRETCH, self.close_button, self.save_button)
        self.setLayout(column((self.form, 1), buttons, margins=PADDED))
        self._runner.busy_changed.connect(self.form.setDisabled)
        self._runner.busy_changed.connect(self.save_button.setDisabled)
        self._runner.busy_changed.connect(self.close_button.setHidden)
        self.rejected.connect(self._runner.cancel)
        self.save_button.setDefault(True)

    def save(self) -> None:
        """Asks where, and then calls `write`."""
        raise NotImplementedError

    def write(self, work: Callable[[Progress], str | None], path: Path) -> None:
        """`work` may return a warning about the file."""

        def finish(warning: str | None) -> None:
            self.state.notify(f"Saved {path}")
            if warning:
                dialogs.show_error(self, f"“{path.name}” is saved. {warning}")
            self.accept()

        self._runner.start(work, finish, f"Saving {path.name}…")


class ExportDialog(SaveDialog):
    """Needs a projection."""

    def __init__(self, state: AppState, parent: QWidget, title: str) -> None:
        super().__init__(state, parent, title)
        results = _results_of(state)
        assert results is not None
        self.results, self.key = results, results.key_or_first(state.location)

    def choose_path(self, filters: str, name: str) -> Path | None:
        """Brings `results` up to date too, as a task may have delivered while this was open."""
        if (path := dialogs.save_file(self, self.windowTitle(), filters, name)) is None:
            return None
        now = _results_of(self.state)
        if now is None or _choices_in(now) != _choices_in(self.results):
            dialogs.show_error(
                self,
                "The projection's locations or years changed while this dialog was open, so "
                "nothing was saved. Please export again.",
            )
            self.reject()
            return None
        self.results = now
        return path


def _results_of(state: AppState) -> Results | None:
    if state.run is None or (projection := state.projection) is None:
        return None
    return Results(state.run, projection, state.analyses)


def _choices_in(results: Results) -> tuple[object, ...]:
    return results.projection.locations, results.projection.sexes, results.future
