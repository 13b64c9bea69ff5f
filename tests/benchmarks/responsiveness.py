"""How the window answers: during a run of the example, and to Stop.

Run it on an idle machine, under a display or with QT_QPA_PLATFORM=offscreen.
"""

import os
import tempfile
import time

from PySide6.QtCore import QEventLoop, QTimer

from lifegui.shell import application
from lifegui.work import tasks


class Stalls:
    """The gaps between the ticks of a fast timer, by what the run was doing.

    Processor time covers all the window's threads, and leaves out waits for a busy machine.
    """

    def __init__(self, control):
        self.longest, self._control = {}, control
        self._last = (time.perf_counter(), time.process_time())
        self._timer = QTimer(interval=2)
        self._timer.timeout.connect(self._tick)
        self._timer.start()

    def _tick(self):
        now, phase = (time.perf_counter(), time.process_time()), self._control.phase
        gaps = [after - before for before, after in zip(self._last, now, strict=True)]
        self.longest[phase] = list(map(max, gaps, self.longest.get(phase, gaps)))
        self._last = now


def wait_until(condition):
    loop, timer = QEventLoop(), QTimer(interval=10)
    timer.timeout.connect(lambda: condition() and loop.quit())
    timer.start()
    loop.exec()


def wait(seconds):
    end = time.perf_counter() + seconds
    wait_until(lambda: time.perf_counter() > end)


def measure_run():
    application.create_application()
    window = application.create_window()
    window.show()
    application.preload(window)
    wait(3)
    state, stalls = window.state, Stalls(window.control)
    window.run_button.click()
    controls = window.show_tab("run").controls
    wait_until(lambda: state.run and state.run.fits[0].stage == "warm-up")
    began = time.perf_counter()
    controls.stop_button.click()
    wait_until(lambda: controls.continue_button.isEnabled() and not tasks.any_running())
    stop = time.perf_counter() - began
    controls.continue_button.click()
    wait_until(lambda: not state.running)
    wait(1)
    assert state.run.converged
    window.close_without_asking()
    return stop, stalls.longest


def main():
    with tempfile.TemporaryDirectory() as home:
        os.environ["LIFEGUI_HOME"] = home
        stop, longest = measure_run()
    print(f"Stop, until the workers have ended: {stop:.2f} s (target 1 s)")
    names = {"idle": "opening the Projections tab afterwards"}
    for phase, (wall, processor) in longest.items():
        target = "" if phase == "idle" else " (target 100 ms)"
        print(
            f"Longest stall, {names.get(phase, phase)}: {1000 * wall:.0f} ms{target}; "
            f"{1000 * processor:.0f} ms in processor time"
        )


if __name__ == "__main__":
    main()
