"""Qt objects are never destroyed while Qt holds its lock on the connections."""

import gc
import subprocess
import sys
import weakref

import pytest
from PySide6.QtCore import QObject

from lifegui.work import garbage
from lifegui.work.garbage import GarbageCollector


@pytest.fixture
def owner(qapp):
    gc.enable()
    owner = QObject()
    yield owner
    owner.deleteLater()


def discarded(old=False):
    loop = QObject()
    loop.itself = loop
    if old:
        gc.collect(1)
    return weakref.ref(loop)


def test_garbage_outlasts_a_call_from_qt_and_goes_between_events(owner, qtbot):
    made = []

    class Sender(QObject):
        def disconnectNotify(self, signal):
            made.extend([] for _ in range(50_000))

    GarbageCollector(owner, lambda: False)
    sender, waiting = Sender(), discarded()
    QObject.disconnect(sender.objectNameChanged.connect(print))
    assert made and waiting() is not None
    qtbot.waitUntil(lambda: waiting() is None)


def test_old_garbage_waits_until_no_task_is_at_work(owner, qtbot, monkeypatch):
    monkeypatch.setattr(garbage, "_YOUNG_ROUNDS", 0)
    answers = []
    GarbageCollector(owner, lambda: answers.append(waiting() is None) or len(answers) < 3)
    waiting = discarded(old=True)
    qtbot.waitUntil(lambda: waiting() is None)
    assert answers[:3] == [False] * 3


def test_the_program_starts_with_the_collector_in_charge(monkeypatch):
    """In a process of its own, since the tests' application must keep its look."""
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    script = (
        "import gc; from lifegui.shell.application import GarbageCollector, create_application\n"
        "print(len(create_application().findChildren(GarbageCollector)), gc.isenabled())"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert done.stdout.split() == ["1", "False"]
