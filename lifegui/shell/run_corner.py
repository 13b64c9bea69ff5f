"""The Run button with its status, and the notice that the results lag behind the settings."""

from collections.abc import Callable

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QWidget

from engine.bayes.settings import Settings
from lifegui.shell.tab_pages import Tabs
from lifegui.widgets import Notice, button, hint
from lifegui.widgets.basics import finish_typing, set_primary
from lifegui.widgets.grids import RIGHT
from lifegui.widgets.layouts import row
from lifegui.work.reprojection import Reprojector
from lifegui.work.run_control import RunControl
from lifegui.work.state import AppState


class RunCorner(QWidget):
    """The button does the least that brings the results up to date. `run` starts a new fit."""

    def __init__(
        self, state: AppState, control: RunControl, tabs: Tabs, run: Callable[[], None]
    ) -> None:
        super().__init__()
        self._state, self._control, self._tabs, self._run = state, control, tabs, run
        self._reprojector = Reprojector.of(state)
        self.button = button(
            "Run",
            "Fit the model to the data and project it, with the present settings (Ctrl+R).",
            self.press,
            primary=True,
        )
        self.button.setMinimumWidth(130)
        self.status = hint(wrap=False)
        self.status.setAlignment(RIGHT)
        self.notice = Notice()
        self.notice_button = self.notice.add_button(
            "Run again", "Bring the results up to date.", self._catch_up
        )
        self.setLayout(row(self.status, self.button, margins=(0, 0, 10, 0), spacing=10))
        changes = (control.changed, state.study_changed, self._reprojector.changed)
        for signal in (*changes, tabs.currentChanged):
            signal.connect(self._refresh)
        self._refresh()

    def press(self) -> None:
        finish_typing()
        if self._continues:
            self._tabs.show_tab("run")
            self._control.resume()
        elif self._only_projects:
            self._reprojector.start()
            self._tabs.show_tab("projections")
        else:
            self._run()

    @property
    def _continues(self) -> bool:
        """Whether the button goes on with an unfinished run, in place of starting one."""
        has_changes = bool(self._state.outdated_notice or self._reprojector.changes)
        return self._control.can_continue and not has_changes

    @property
    def _only_projects(self) -> bool:
        """After a change that left the fit as it is, sampling again would give the same draws."""
        state, reprojector = self._state, self._reprojector
        if state.running or state.outdated_notice or state.settings_problem:
            return False
        return bool(reprojector.changes) or reprojector.made_the_run

    def _catch_up(self) -> None:
        if self._state.outdated_notice:
            self._run()
        else:
            self._reprojector.start()

    @Slot()
    def _refresh(self) -> None:
        state, control, reprojector = self._state, self._control, self._reprojector
        outdated = state.outdated_notice or reprojector.notice
        self.button.setText((action := self._action()) or "Up to date")
        self.button.setEnabled(action is not None)
        set_primary(self.button, state.run is None or bool(self._continues or outdated))
        self.status.setText("Interrupted: see the Run tab" if control.failure else self._status())
        is_shown = self._tabs.entry.shows_run or bool(reprojector.failure)
        self.notice.show_text(outdated if is_shown and not state.running else "", "warning")
        self.notice_button.setText("Run again" if state.outdated_notice else "Project again")
        self.notice_button.setVisible(bool(state.outdated_notice) or not reprojector.failure)

    def _action(self) -> str | None:
        """None if there is nothing to do."""
        if self._state.running:
            return "Running…"
        if self._state.run is None:
            return "Run"
        if self._continues:
            return "Continue"
        if not self._only_projects:
            return "Run again"
        if self._reprojector.runner.busy:
            return "Projecting…"
        if self._reprojector.changes:
            return "Project again"
        return None if self._tabs.entry.name == "projections" else "Show results"

    def _status(self) -> str:
        state, control = self._state, self._control
        if state.running:
            return f"{control.fraction:.0%}" if control.snapshot else ""
        if state.run is None:
            changed = " with your changed settings" if state.settings != Settings() else ""
            return f"Ready to project{changed}" if state.panel else ""
        verdict = "Converged" if state.run.converged else "Not converged"
        return verdict + ", kept fit reused" * control.reused
