"""Seconds from pressing Run until a reused fit's fan chart is painted, on WPP 2019 (both sexes).

The first press samples. Run it under a display, or with QT_QPA_PLATFORM=offscreen.
"""

import os
import statistics
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEventLoop

from engine.bayes.methods import METHODS
from engine.bayes.settings import Settings
from engine.loading import load_panel
from engine.storage.study import Study
from lifegui.shell import application
from lifegui.work.fit_limit import kept_fits

SHARED = Path(__file__).parents[2] / os.environ.get("LIFEGUI_REFERENCE_DATA", "../shared")
WPP2019 = [SHARED / f"data/wpp2019/e0{part}.txt" for part in ("F", "F_supplemental", "M")]
TARGET_SECONDS = 4
REPEATS = 3


def timed_run(window, settings):
    """Seconds on the clock and on the processor. The data are read anew, as on another day."""
    window.document.replace(Study(panel=load_panel(WPP2019), settings=settings))
    loop, began = QEventLoop(), (time.perf_counter(), time.process_time())
    window.control.completed.connect(loop.quit)
    window.run()
    loop.exec()
    window.repaint()
    if window.tab.name != "projections" or window.show_tab("projections").fan.chart.figure is None:
        sys.exit("The fan chart is not on screen.")
    return time.perf_counter() - began[0], time.process_time() - began[1]


def main():
    application.create_application()
    window = application.create_window()
    window.checkpoints.least_pause_seconds = 3600
    window.show()
    clock, _ = timed_run(window, Settings())
    fresh = window.state.run.projection
    print(f"Sampled: {clock:.1f} s; the kept fit has {kept_fits().files()[0].size / 1e6:.0f} MB")
    for method in METHODS:
        times = [timed_run(window, Settings(method=method)) for _ in range(REPEATS)]
        clock, processor = map(statistics.median, zip(*times, strict=True))
        pairs = zip(window.state.run.projection.forecasts, fresh.forecasts, strict=True)
        is_same = all(np.array_equal(a.trajectories, b.trajectories) for a, b in pairs)
        if not window.control.reused or (method == Settings().method and not is_same):
            sys.exit("The fit was not reused, or gave other numbers.")
        print(
            f"Reused, {method}: {clock:.2f} s (target {TARGET_SECONDS} s), {processor:.2f} s of "
            f"processor time; median of {REPEATS}"
        )
    window.close_without_asking()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["LIFEGUI_HOME"] = home
        main()
