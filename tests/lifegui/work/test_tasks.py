import threading
import time

import pytest

from engine.errors import DataError
from lifegui.widgets import TaskBar
from lifegui.work import tasks
from lifegui.work.tasks import TaskRunner


@pytest.fixture
def runner(qapp):
    return TaskRunner()


def endless(progress):
    while True:
        progress(0.5, "Halfway")
        time.sleep(0.001)


def raising(error):
    def work(_):
        raise error

    return work


def test_work_runs_in_another_thread_and_its_result_arrives_in_the_windows(runner, settle):
    seen = []
    runner.start(lambda _: threading.get_ident(), lambda r: seen.extend([r, threading.get_ident()]))
    settle()
    assert seen[0] != seen[1] == threading.get_ident()
    assert not runner.busy


def test_progress_is_throttled_and_ends_with_the_last(runner, settle):
    seen = []
    runner.progressed.connect(lambda fraction, _: seen.append(fraction))
    runner.start(lambda report: [report(n / 50_000, "") for n in range(50_001)], len)
    settle()
    assert len(seen) < 500
    assert seen[-1] == 1


def test_the_late_result_of_a_cancelled_or_replaced_task_is_dropped(runner, settle):
    release, results = threading.Event(), []
    runner.start(lambda _: release.wait() and "cancelled", results.append)
    runner.cancel()
    assert not runner.busy
    runner.start(lambda _: release.wait() and "replaced", results.append)
    runner.start(lambda _: "wanted", results.append)
    release.set()
    settle()
    assert results == ["wanted"]


def test_the_bar_shows_progress_and_cancels(runner, qtbot, settle):
    bar, results = TaskBar(runner), []
    qtbot.addWidget(bar)
    runner.start(endless, results.append)
    qtbot.waitUntil(lambda: bar.message.text() == "Halfway")
    assert bar.isVisible()
    assert bar.bar.value() / bar.bar.maximum() == 0.5
    bar.cancel_button.click()
    settle()
    assert not bar.isVisible()
    assert results == []


@pytest.mark.parametrize(
    ("error", "shown"), [(DataError("<b>Row 3</b>"), "<b>Row 3</b>"), (MemoryError(), "memory")]
)
def test_a_refusal_is_shown(runner, settle, dialogs, error, shown):
    runner.start(raising(error), pytest.fail)
    settle()
    assert shown in dialogs.take_message()


def test_a_fault_goes_to_the_exception_hook(runner, settle, qtbot):
    with qtbot.captureExceptions() as caught:
        runner.start(raising(KeyError("bug")), pytest.fail)
        settle()
    assert [kind for kind, _, _ in caught] == [KeyError]


def test_a_stream_delivers_its_last_item_before_it_ends(runner, settle):
    seen = []
    runner.stream(lambda: (n for n in range(1000)), seen.append, lambda: seen.append("done"))
    settle()
    assert seen[-2:] == [999, "done"]


def test_shutting_down_closes_generators_and_waits_for_them(runner, qtbot):
    closed, seen = [], []

    def items():
        try:
            while True:
                time.sleep(0.001)
                yield object()
        finally:
            time.sleep(0.05)
            closed.append(True)

    runner.stream(items, seen.append, pytest.fail)
    qtbot.waitUntil(lambda: bool(seen))
    tasks.shut_down()
    assert closed == [True]
