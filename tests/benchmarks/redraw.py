"""How long the Projections tab takes to show another location or year, painting included.

    python tests/benchmarks/redraw.py [RUN.h5 ...]

Without a file it uses invented data of the size of WPP 2024: 237 locations, both sexes, annual
from 1950 to 2100, and 2,000 trajectories.
"""

import os
import sys
import time
from pathlib import Path
from statistics import median

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from engine.bayes.fitting import run_to_end
from engine.data.built_in import locations
from engine.data.calendar import Timeline
from engine.storage.run_file import load_study
from engine.storage.study import Study
from lifegui.charts import Chart
from lifegui.shell.theme import apply_theme
from lifegui.tabs.projections.tab import ProjectionsTab
from lifegui.work import tasks
from lifegui.work.state import AppState
from tests.support.bayes import quick_settings, small_panel

TARGET_MILLISECONDS = 100
SWITCHES = 12


def invented_study():
    panel = small_panel(timeline=Timeline(1950, 1, 74), locations=locations.countries()[:237])
    return Study(run_to_end(panel, quick_settings(trajectories=2000), workers=1))


def settle():
    QTest.qWait(30)
    while tasks.any_running():
        QTest.qWait(30)
    QTest.qWait(100)


def check_painted():
    for chart in QApplication.allWidgets():
        if isinstance(chart, Chart) and chart.isVisible():
            first_plot = getattr(chart.figure, "figures", [chart.figure])[0]
            assert chart.canvas.frames[0].figure is first_plot, "the time leaves out the painting"


def measure(name, switch):
    """In processor time, which other programs on the machine do not inflate."""
    settle()
    times = []
    for step in range(SWITCHES):
        start = time.process_time()
        switch(step)
        QApplication.processEvents()
        QApplication.processEvents()  # the repaint that the first one asked for
        times.append(1000 * (time.process_time() - start))
        check_painted()
    verdict = "ok" if max(times) <= TARGET_MILLISECONDS else "MISSED"
    print(f"  {name:<52} median {median(times):4.0f}  worst {max(times):4.0f}  {verdict}")


def measure_study(study):
    state = AppState()
    state.set_study(study)
    tab = ProjectionsTab(state)
    tab.resize(1366, 680)
    tab.show()
    keys = [place.key for place in study.run.projection.locations]

    def pick(step):
        state.set_location(keys[(7 * step + 1) % len(keys)])

    for view in (tab.fan, tab.sexes, tab.model, tab.questions, tab.map, tab.overview):
        tab.views.setCurrentWidget(view)
        title, kinds = tab.views.tabText(tab.views.currentIndex()), getattr(view, "kind", None)
        for index in range(kinds.count() if kinds else 1):
            if kinds:
                kinds.setCurrentIndex(index)
            measure(f"location: {title}{', ' + kinds.currentText() if kinds else ''}", pick)
        if hasattr(view, "slider") and view.slider.isVisible():
            slider = view.slider.slider
            measure(f"year: {title}", lambda step, s=slider: s.setValue(s.maximum() - step))
    tab.views.setCurrentWidget(tab.map)
    tab.map.fixed_colours.click()
    slider = tab.map.slider.slider
    measure("year: Map, same colours", lambda step: slider.setValue(slider.maximum() - step))
    tasks.shut_down()


if __name__ == "__main__":
    application = QApplication([])
    apply_theme("light")
    for name in sys.argv[1:] or [None]:
        print(f"{name or 'Invented annual run'}: milliseconds, target {TARGET_MILLISECONDS}")
        measure_study(load_study(Path(name)) if name else invented_study())
