"""Working the window's controls as a user would."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from lifegui.work.tasks import TaskRunner


def in_next_dialog(act):
    """Calls `act(dialog)` once a modal dialog is open."""

    def run():
        dialog = QApplication.activeModalWidget()
        try:
            act(dialog)
        finally:
            if dialog.isVisible():
                dialog.reject()

    QTimer.singleShot(0, run)


def wait_until_idle(qtbot):
    """Until every task has delivered, also one that another's result has started."""
    runners = [r for top in QApplication.topLevelWidgets() for r in top.findChildren(TaskRunner)]
    qtbot.waitUntil(lambda: not any(runner.busy for runner in runners), timeout=60_000)


def choose(box, text):
    """Picks an entry of a drop-down list, as a click does."""
    index = box.findText(text)
    assert index >= 0, [box.itemText(i) for i in range(box.count())]
    box.setCurrentIndex(index)
    box.activated.emit(index)


def open_page(tabs, title):
    tabs.setCurrentIndex([tabs.tabText(i) for i in range(tabs.count())].index(title))


def layer(chart, label):
    return next(one for one in chart.figure.layers if getattr(one, "label", "") == label)
