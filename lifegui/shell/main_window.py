"""The window: its tabs, its Run button, and the notices that concern all tabs."""

from PySide6.QtCore import QByteArray, QTimer, Slot
from PySide6.QtGui import QCloseEvent, QKeySequence
from PySide6.QtWidgets import QMainWindow, QWidget

from engine.bayes.settings import Settings
from engine.data.examples import load_example
from engine.storage.study import Study
from lifegui.shell.edit_menu import EditMenu
from lifegui.shell.menus import add_file_menu, add_help_menu, add_view_menu
from lifegui.shell.run_corner import RunCorner
from lifegui.shell.tab_pages import TabEntry, Tabs
from lifegui.widgets import Notice, TaskBar, dialogs
from lifegui.widgets.basics import resize_within_screen
from lifegui.widgets.layouts import column, holder
from lifegui.work import tasks
from lifegui.work.checkpoints import Checkpoints
from lifegui.work.document import Document
from lifegui.work.preferences import recall, remember, remember_settings
from lifegui.work.reprojection import Reprojector
from lifegui.work.run_control import RunControl
from lifegui.work.scenario_keeper import ScenarioKeeper
from lifegui.work.state import AppState, TabName

_FIRST_SIZE = (1320, 720)
_MESSAGE_MILLISECONDS = 8000


class MainWindow(QMainWindow):
    def __init__(self, state: AppState) -> None:
        super().__init__()
        self.state = state
        self.control = RunControl(state, self)
        self.document = Document(state, self)
        self.checkpoints = Checkpoints(state, self.document, self)
        self._may_close = self._closed = False
        self.tabs = Tabs(state, self.control)
        self.keeper = ScenarioKeeper(state, self, tasks.TaskRunner(self))
        self.edit_menu = EditMenu(state, self.keeper, self)
        self._lay_out()
        add_file_menu(self, state, self.document, self.checkpoints, self.new)
        self.menuBar().addMenu(self.edit_menu)
        add_view_menu(self, self.tabs)
        add_help_menu(self, self.tabs, self.show_help)
        self._connect()
        stored = QByteArray.fromBase64(recall("window", "").encode(errors="replace"))
        if not self.restoreGeometry(stored):
            resize_within_screen(self, *_FIRST_SIZE)
        self._update_title()

    @property
    def tab(self) -> TabEntry:
        """The one in front."""
        return self.tabs.entry

    def show_tab(self, name: TabName) -> QWidget:
        return self.tabs.show_tab(name)

    def build_tab(self, name: TabName) -> QWidget:
        return self.tabs.build_tab(name)

    def show_help(self, page: str) -> None:
        from lifegui.help.window import show_help

        show_help(page, self)

    def new(self) -> None:
        def start_afresh() -> None:
            self.document.replace(Study(panel=load_example(), settings=Settings()))
            self.show_tab("data")

        self.document.when_safe_to("starting afresh", start_afresh)

    def run(self) -> None:
        """Starts a run with the present data and settings, unless one is going."""
        if self.state.panel is None:
            self.show_tab("data")
            dialogs.inform(self, "There are no data yet. Open a file, or pick an example.")
            return
        if (problem := self.state.settings_problem) and not self.state.running:
            self.show_tab("settings")
            dialogs.show_error(self, f"Correct the settings first. {problem}")
            return
        if self.state.running:
            self.show_tab("run")
        elif self.state.run is None or self.document.run_is_saved or self.keeper.present_is_kept:
            self._start_run()
        else:
            self._ask_before_replacing()

    def close_without_asking(self) -> None:
        self._may_close = True
        self.close()

    def closeEvent(self, event: QCloseEvent) -> None:
        at_stake = self.document.modified or self.document.runner.busy or self.state.tasks_under_way
        if at_stake and not self._may_close:
            event.ignore()
            self.document.when_safe_to(
                "closing", lambda: QTimer.singleShot(0, self, self.close_without_asking)
            )
        elif not self._closed:
            self._closed = True
            remember("window", self.saveGeometry().toBase64().toStdString())
            remember_settings(self.state.settings)
            self.hide()
            self.control.pause()
            tasks.shut_down()
            self.checkpoints.close()
            self.document.release()

    def _ask_before_replacing(self) -> None:
        """A new run replaces only the run: all else that the user made stays."""
        save, keep, can_keep = "Save", "Keep as a scenario…", self.keeper.present is not None
        question = "Save your work before a new run replaces this one?"
        if can_keep:
            question += " Or keep its result as a scenario, to compare it with the new one."
        choice = dialogs.ask(self, question, [save, *[keep] * can_keep, "Don’t save"])
        if choice == save:
            self.document.save(self._start_run)
        elif choice == keep:
            self.keeper.keep(self._start_run)
        elif choice is not None:
            self._start_run()

    def _start_run(self) -> None:
        self.show_tab("run")
        self.control.start()

    def _lay_out(self) -> None:
        corner = RunCorner(self.state, self.control, self.tabs, self.run)
        self.tabs.setCornerWidget(corner)
        self.addAction("Run", QKeySequence("Ctrl+R"), corner.press)
        self.run_button, self.run_status = corner.button, corner.status
        self.outdated_notice, self.outdated_button = corner.notice, corner.notice_button
        self.settings_notice, self.checkpoint_notice = Notice(), Notice()
        notices = (self.outdated_notice, self.settings_notice, self.checkpoint_notice)
        self.setCentralWidget(holder(column((self.tabs, 1), *notices, spacing=0)))
        for runner in (self.document.runner, self.edit_menu.runner, self.keeper.runner):
            self._add_progress(runner)
        reprojector = Reprojector.of(self.state)
        self._add_progress(reprojector.runner).cancel_button.clicked.connect(reprojector.take_back)

    def _add_progress(self, runner: tasks.TaskRunner) -> TaskBar:
        progress = TaskBar(runner)
        progress.setMinimumWidth(480)
        self.statusBar().addPermanentWidget(progress)
        return progress

    def _connect(self) -> None:
        state, control, document = self.state, self.control, self.document
        state.tab_requested.connect(self.show_tab)
        state.run_requested.connect(self.run)
        state.notified.connect(self._show_message)
        state.settings_problem_changed.connect(self._show_settings_problem)
        control.started.connect(document.leave_file)
        control.completed.connect(self._on_run_completed)
        document.changed.connect(self._update_title)
        document.replacing.connect(control.pause)
        document.opened.connect(self.tabs.show_opened)
        self.checkpoints.problem.connect(self._show_checkpoint_problem)

    @Slot()
    def _update_title(self) -> None:
        name = self.document.path.name if self.document.path else "Untitled"
        self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}[*] – LifeGUI")
        self.setWindowModified(self.document.modified)

    @Slot()
    def _on_run_completed(self) -> None:
        run = self.state.run
        if run is not None and run.converged:
            how = "This fit was made before" if self.control.reused else "The run has converged"
            self._show_message(f"{how}, and the projection is ready.")
            if self.tab.name == "run":
                self.show_tab("projections")

    @Slot(str)
    def _show_message(self, text: str) -> None:
        self.statusBar().showMessage(text, _MESSAGE_MILLISECONDS)

    @Slot()
    def _show_settings_problem(self) -> None:
        problem = self.state.settings_problem
        text = f"{problem} Until you correct that, the last valid settings stay in force."
        self.settings_notice.show_text(text if problem else "", "error")

    @Slot(str)
    def _show_checkpoint_problem(self, text: str) -> None:
        self.checkpoint_notice.show_text(text, "warning")
