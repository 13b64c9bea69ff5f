"""Undo and Redo, for the whole window."""

from collections import deque
from functools import partial

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractSpinBox, QApplication, QLineEdit, QMenu, QWidget

from engine.analysis.analyses import full_projection
from lifegui.shell.menus import add_entry, when_projected
from lifegui.widgets.basics import finish_typing
from lifegui.work.scenario_keeper import KEEP_TIP, ScenarioKeeper
from lifegui.work.state import AppState
from lifegui.work.tasks import TaskRunner

_UNDO, _REDO = QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo
_LONGEST_NAME = 70


class EditMenu(QMenu):
    """Regions and areas that come back can take seconds, so `runner` prepares them first."""

    def __init__(self, state: AppState, keeper: ScenarioKeeper, window: QWidget) -> None:
        super().__init__("&Edit", window)
        self._state, self._window = state, window
        self._wanted: deque[bool] = deque()
        self.runner = TaskRunner(window)
        self.undo_action = add_entry(self, "", "", partial(self._ask, True))
        self.undo_action.setShortcuts(_UNDO)
        keys = [*QKeySequence.keyBindings(_REDO), *map(QKeySequence, ("Ctrl+Y", "Ctrl+Shift+Z"))]
        unique = {key.toString(): key for key in keys}  # Qt ignores a key that is given twice
        self.redo_action = add_entry(self, "", "", partial(self._ask, False))
        self.redo_action.setShortcuts(list(unique.values()))
        self.addSeparator()
        keep = "&Keep result as a scenario…"
        self.keep_action = add_entry(self, keep, KEEP_TIP, keeper.keep, "Ctrl+K")
        when_projected(state, self.keep_action)
        self._keys = _KeysOfTextBoxes(window)
        state.history.changed.connect(self._name_steps)
        state.settings_problem_changed.connect(self._name_steps)
        self.aboutToShow.connect(finish_typing)
        self._name_steps()

    def _name_steps(self) -> None:
        for action, verb, step in (
            (self.undo_action, "&Undo", self._state.next_undo),
            (self.redo_action, "&Redo", self._state.next_redo),
        ):
            what = " ".join(step.what.split()) if step else ""
            what = what if len(what) <= _LONGEST_NAME else f"{what[: _LONGEST_NAME - 1]}…"
            action.setText(f"{verb} {what.replace('&', '&&')}".strip())
            action.setEnabled(step is not None)

    def _ask(self, backwards: bool) -> None:
        if not self.runner.busy:
            self._wanted.clear()  # left by a task that was cancelled
        self._wanted.append(backwards)
        if not self.runner.busy:
            self._go_on()

    def _go_on(self) -> None:
        if not self._wanted:
            return
        state, backwards = self._state, self._wanted.popleft()
        if (step := state.next_undo if backwards else state.next_redo) is None:
            self._go_on()
            return

        def take(_: object = None) -> None:
            if step is (state.next_undo if backwards else state.next_redo):
                (state.undo if backwards else state.redo)()
                state.notify(f"{'Undid' if backwards else 'Redid'} {step.what}.")
                self._go_on()

        run, analyses = state.run, (step.before if backwards else step.after).get("analyses")
        if analyses is None or run is None or run.projection is None:
            take()
        else:
            work = partial(full_projection, run, analyses)
            self.runner.start(work, take, "Undoing…" if backwards else "Redoing…")


class _KeysOfTextBoxes(QObject):
    """A text box claims Ctrl+Z for itself. It keeps the key only while it has typing to undo."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._follow)

    def _follow(self, _: QWidget | None, now: QWidget | None) -> None:
        if isinstance(now, QLineEdit | QAbstractSpinBox) and now.window() is self.parent():
            now.installEventFilter(self)

    def eventFilter(self, box: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.ShortcutOverride or not isinstance(event, QKeyEvent):
            return False
        is_line = isinstance(box, QLineEdit)
        if event.matches(_UNDO):
            return not (is_line and box.property("undoAvailable"))
        return event.matches(_REDO) and not (is_line and box.property("redoAvailable"))
