"""From pressing Run on the example until the provisional fan chart is on the screen.

Run it on an idle machine, under a display or with QT_QPA_PLATFORM=offscreen. Run is pressed as soon
as the window is usable, before it has prepared anything in the background.
"""

import os
import tempfile
import time


def measure():
    # Not at the top: workers import this script again, and those of the program never load Qt.
    from responsiveness import wait_until

    from lifegui.shell import application

    application.create_application()
    window = application.create_window()
    window.show()
    application.preload(window)
    wait_until(lambda: window.state.panel is not None and window.run_button.isEnabled())
    began, before = time.perf_counter(), sum(os.times()[:4])
    window.run_button.click()
    wait_until(lambda: window.tab.name == "run")
    chart = window.show_tab("run").chains.provisional.chart
    wait_until(lambda: chart.figure is not None)
    chart.repaint()
    seconds, title = time.perf_counter() - began, chart.figure.title
    assert chart.isVisible()
    window.close_without_asking()
    return seconds, title, sum(os.times()[:4]) - before  # the workers count once they have ended


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["LIFEGUI_HOME"] = home
        seconds, title, processor = measure()
    print(f"{seconds:.1f} s until “{title}” is shown (target 5 s)")
    print(f"{processor:.1f} processor-s until then, and until the workers were stopped")
