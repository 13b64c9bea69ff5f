import shutil
import sys
from pathlib import Path

import pytest
from PySide6.QtCore import QTimer

from engine.storage.run_file import Study, load_study, save_study
from lifegui.shell.crash_reporter import CrashReporter, log_path
from lifegui.work.file_locks import claim
from tests.support.bayes import small_run
from tests.support.shell import assert_same


@pytest.fixture
def working(window, state, qtbot, settle):
    """A window whose unsaved run has reached its checkpoint."""
    window.checkpoints.least_pause_seconds = 0
    state.set_study(Study(small_run()))
    qtbot.waitUntil(window.checkpoints.path.exists, timeout=30_000)
    settle()
    return window


@pytest.fixture
def abandoned(private_home):
    path = private_home / "recovery" / "crashed" / "unsaved.h5"
    path.parent.mkdir(parents=True)
    save_study(path, Study(small_run()))
    return path


def test_a_living_windows_checkpoint_is_not_offered_to_another(working, make_window, dialogs):
    make_window().checkpoints.offer_recovery()
    assert not dialogs.questions
    assert_same(load_study(working.checkpoints.path).run, small_run())


def test_the_checkpoint_goes_when_the_work_is_saved(working, dialogs, settle, tmp_path):
    dialogs.will_choose(tmp_path / "run.h5")
    working.document.save()
    settle()
    assert not working.checkpoints.path.exists()


def test_the_checkpoint_goes_when_the_work_is_given_up(working, dialogs, qtbot):
    dialogs.will_click("Don’t save")
    working.close()
    qtbot.waitUntil(working.isHidden)
    assert not working.checkpoints.path.parent.exists()


def test_recovered_work_counts_as_unsaved_and_keeps_its_copy(abandoned, window, dialogs, settle):
    dialogs.will_click("Recover")
    window.checkpoints.offer_recovery()
    settle()
    assert_same(window.state.run, small_run())
    assert window.isWindowModified()
    assert abandoned.exists()
    assert not window.checkpoints.has_abandoned_work()


@pytest.mark.parametrize(("click", "kept"), [("Decide later", True), ("Discard", False)])
def test_only_discard_deletes_abandoned_work(abandoned, window, dialogs, click, kept):
    dialogs.will_click(click)
    window.checkpoints.offer_recovery()
    assert window.checkpoints.has_abandoned_work() == kept
    window.close()
    assert abandoned.exists() == kept


def test_work_that_fails_to_open_is_offered_again(abandoned, window, dialogs, settle):
    abandoned.write_bytes(abandoned.read_bytes()[:2000])
    dialogs.will_click("Recover")
    window.checkpoints.offer_recovery()
    settle()
    assert "cut short" in dialogs.take_message()
    assert window.checkpoints.has_abandoned_work()


def test_the_user_is_told_when_no_checkpoint_can_be_kept(working, private_home, settle):
    shutil.rmtree(private_home / "recovery")
    (private_home / "recovery").touch()
    working.checkpoints.save_now()
    settle()
    assert "save it yourself" in working.checkpoint_notice.text()
    (private_home / "recovery").unlink()
    working.checkpoints.save_now()
    settle()
    assert not working.checkpoint_notice.isVisible()


def test_a_fault_gives_one_calm_dialog_a_log_and_a_checkpoint(window, state, dialogs, settle):
    def fault():
        raise KeyError("unforeseen")

    state.set_study(Study(small_run()))
    hook, reporter = sys.excepthook, CrashReporter(window, window.checkpoints)
    try:
        for _ in range(3):
            QTimer.singleShot(0, fault)
        settle()
    finally:
        reporter.uninstall()
    assert sys.excepthook is hook
    assert len(dialogs.messages) == 1
    assert "Your work is still here" in dialogs.messages[0]
    assert log_path().read_text(encoding="utf-8").count("KeyError: 'unforeseen'") == 3
    assert_same(load_study(window.checkpoints.path).run, small_run())


@pytest.mark.parametrize(
    "left", [b"4242\nlifegui\nanother-computer\n0123456789abcdef\nanother-boot\n", b""]
)
def test_work_is_offered_whatever_lock_its_dead_window_left(
    abandoned, private_home, window, dialogs, left
):
    lock = claim(abandoned.parent)
    lock_file = Path(lock.fileName())
    lock.unlock()
    lock_file.write_bytes(left)
    assert window.checkpoints.has_abandoned_work()
    dialogs.will_click("Decide later")
    window.checkpoints.offer_recovery()
    assert "not closed properly" in dialogs.questions[0]
