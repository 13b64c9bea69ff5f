import gc
import threading
from collections import deque
from pathlib import Path

import pytest
from PySide6.QtCore import QCoreApplication, QEvent

from lifegui.widgets import dialogs as dialog_functions
from lifegui.work import tasks


class ScriptedUser:
    """Answers the program's dialogs. One that the test did not foresee fails it.

    `will_choose(path, ...)` answers the next file chooser (no path cancels it), and
    `will_click(text)` the next question. Messages with only an OK button are collected in
    `messages`; `take_message()` hands over the oldest. `questions` keeps what was asked.
    """

    def __init__(self):
        self.messages = []
        self.questions = []
        self.unforeseen = []
        self._paths = deque()
        self._clicks = deque()
        self._names = deque()

    def will_choose(self, *paths):
        self._paths.append([Path(path) for path in paths])

    def will_click(self, text):
        self._clicks.append(text)

    def will_name(self, *names):
        """Answers the next questions for a name. None cancels."""
        self._names.extend(names)

    def answer_input(self, dialog):
        self.questions.append(dialog.labelText())
        if self._names:
            return self._names.popleft()
        self.unforeseen.append(dialog.labelText())
        return None

    def take_message(self):
        return self.messages.pop(0)

    def answer_box(self, box):
        box.deleteLater()
        buttons = [button.text() for button in box.buttons()]
        if box.standardButtons() & box.StandardButton.Ok:
            self.messages.append(box.text())
            return ""
        self.questions.append(box.text())
        if self._clicks and self._clicks[0] in buttons:
            return self._clicks.popleft()
        self.unforeseen.append(f"{box.text()} {buttons}")
        return ""

    def answer_file_dialog(self, dialog):
        if self._paths:
            return self._paths.popleft()
        self.unforeseen.append(dialog.windowTitle())
        return []


@pytest.fixture(autouse=True)
def dialogs(monkeypatch):
    user = ScriptedUser()
    monkeypatch.setattr(dialog_functions, "_show_box", user.answer_box)
    monkeypatch.setattr(dialog_functions, "_show_file_dialog", user.answer_file_dialog)
    monkeypatch.setattr(dialog_functions, "_show_input", user.answer_input)
    yield user
    assert not user.unforeseen


@pytest.fixture(autouse=True)
def no_collecting_within_qt():
    """As in the program: see `lifegui.work.garbage`."""
    gc.disable()
    yield
    gc.collect(1)
    gc.enable()


@pytest.fixture(autouse=True)
def no_leaked_threads(no_collecting_within_qt):
    before = set(threading.enumerate())
    yield
    tasks.shut_down()
    if QCoreApplication.instance():
        QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    started = set(threading.enumerate()) - before
    # Python lists a QThread that has ended as a dummy thread for good.
    leaked = [thread for thread in started if not isinstance(thread, threading._DummyThread)]
    for thread in leaked:
        thread.join(2)
    assert not [thread.name for thread in leaked if thread.is_alive()]


@pytest.fixture
def state(qapp):
    from lifegui.work.state import AppState

    return AppState()


@pytest.fixture
def show(qtbot):
    """Shows a widget at the size of a small laptop's screen, and returns it."""

    def show_widget(widget):
        qtbot.addWidget(widget)
        widget.resize(1366, 680)
        widget.show()
        qtbot.waitExposed(widget)
        return widget

    return show_widget


@pytest.fixture
def settle(qtbot):
    """Waits until all background tasks have ended and delivered their results."""

    def wait(seconds=60):
        while True:
            qtbot.waitUntil(lambda: not tasks.any_running(), timeout=seconds * 1000)
            for _ in range(3):  # a result may post an event, which may post another
                qtbot.wait(2)
                QCoreApplication.processEvents()
            if not tasks.any_running():
                return

    return wait


@pytest.fixture
def make_window(qtbot):
    """Opens main windows, and closes them after the test without asking about unsaved work."""
    from lifegui.shell.main_window import MainWindow
    from lifegui.work.state import AppState

    windows = []

    def make(state=None):
        windows.append(MainWindow(state or AppState()))
        windows[-1].show()
        qtbot.waitExposed(windows[-1])
        return windows[-1]

    yield make
    for window in windows:
        window.close_without_asking()
        window.deleteLater()


@pytest.fixture
def window(make_window, state):
    """The main window on `state`, with no data loaded. `window.show_tab(name)` returns a tab."""
    return make_window(state)
