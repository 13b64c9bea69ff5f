import multiprocessing
import threading
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt

from engine.bayes import fitting
from engine.bayes.fit.residuals import in_sample_coverage
from engine.bayes.project.projecting import with_own
from engine.data.location import Location
from engine.data.population import series_in
from engine.storage.study import Study
from lifegui.charts import Chart
from lifegui.shell.application import create_window
from lifegui.tabs.run.controls import describe_duration
from lifegui.work.preferences import remember
from tests.support.bayes import quick_settings, small_panel, small_run
from tests.support.shell import assert_same_run

LONG = 120_000


@pytest.fixture
def tab(window, state, monkeypatch):
    monkeypatch.setattr(fitting, "_SECONDS_BETWEEN_SNAPSHOTS", 0)
    remember("workers", 1)
    state.set_panel(small_panel())
    state.set_settings(quick_settings())
    return window.show_tab("run")


@pytest.fixture
def finished(tab, state):
    state.set_run(small_run())
    return tab


def keep_in_step(state, monkeypatch):
    """The sampler waits until the window has seen each snapshot, so that none is missed."""
    seen, sample = threading.Semaphore(0), fitting.sample

    def sample_in_step(run, workers):
        for snapshot in sample(run, workers):
            yield snapshot
            assert seen.acquire(timeout=30)

    monkeypatch.setattr(fitting, "sample", sample_in_step)
    state.run_advanced.connect(lambda: seen.release())


def click_at(state, stage, button):
    """Clicks as soon as a snapshot of that stage arrives."""

    def look():
        if state.run.fits[0].stage == stage:
            state.run_advanced.disconnect(look)
            button.click()

    state.run_advanced.connect(look)


def test_one_click_on_the_first_screen_ends_in_a_converged_projection_on_screen(qtbot, settle):
    window = create_window()
    window.show()
    try:
        assert window.tab.name == "data"
        with qtbot.waitSignal(window.control.completed, timeout=600_000):
            qtbot.mouseClick(window.run_button, Qt.MouseButton.LeftButton)
        settle()
        assert window.state.run.converged
        assert window.tab.name == "projections"
        charts = [chart for chart in window.findChildren(Chart) if chart.isVisible()]
        projection, title = window.state.projection, charts[0].figure.title
        shown = next(place for place in projection.locations if title.startswith(place.name))
        forecast = projection.find(shown.key, "female")
        assert forecast.timeline[-1].end == 2100
        lines = [np.ravel(layer.y) for layer in charts[0].figure.layers if hasattr(layer, "y")]
        assert forecast.median[-1] in [line[-1] for line in lines]
        assert window.show_tab("run").controls.verdict.text().startswith("Converged")
    finally:
        window.close_without_asking()
        window.deleteLater()


def test_pausing_stopping_and_continuing_give_the_unbroken_run(tab, state, settle, monkeypatch):
    controls, unbroken = tab.controls, small_run(chains=2, max_scans=300)
    keep_in_step(state, monkeypatch)
    state.set_settings(quick_settings(chains=2, max_scans=300))
    click_at(state, "warm-up", controls.pause_button)
    tab.run_button.click()
    settle()
    assert controls.progress_text.text().startswith("Paused")
    assert state.projection is None
    click_at(state, "sampling", controls.stop_button)
    controls.continue_button.click()
    settle()
    assert not state.run.finished
    assert "Not converged" in state.projection.cautions[0]
    assert controls.verdict.text().endswith("Continue the run.")
    controls.continue_button.click()
    settle()
    assert_same_run(state.run, unbroken)


def test_a_run_goes_on_past_its_limit(tab, window, state, settle):
    window.run_button.click()
    settle()
    assert window.tab.name == "run"
    assert "at the limit of 100 scans" in tab.controls.verdict.text()
    assert tab.controls.continue_button.text() == "Continue to 200 scans"
    tab.controls.continue_button.click()
    settle()
    assert state.run.fits[0].scans == 200
    assert state.outdated_notice == ""


def test_traces_and_time_left_show_while_the_run_goes(tab, state, qtbot):
    state.set_settings(quick_settings(warm_up=1_000_000))
    tab.run_button.click()
    qtbot.waitUntil(lambda: tab.chains.traces.figure is not None, timeout=LONG)
    assert [line.label for line in tab.chains.traces.figure.layers] == [
        f"Chain {n}" for n in (1, 2, 3, 4)
    ]
    assert tab.controls.progress_text.text().endswith(" left.")
    tab.controls.stop_button.click()
    assert not state.running
    assert tab.controls.continue_button.isEnabled()


def test_any_parameter_of_the_world_or_a_country_can_be_looked_at(finished, settle):
    view, fit = finished.chains, small_run().fits[0]
    view.parameters.selectRow(12)
    assert view.traces.figure.layers[2].y.tolist() == fit.world_draws[2, :, 12].tolist()
    assert view.parameters.item(12, 2).text().endswith("✗")
    places = {place.name: place for place in small_run().projection.locations}
    view.place.set_value(places["Japan"])
    view.place.activated.emit(0)
    view.parameters.selectRow(4)
    settle()
    k = fit.country_draws[:, :, fit.locations.index(places["Japan"]), 4]
    assert view.traces.figure.layers[0].y.tolist() == k[0].tolist()
    assert k.min() <= view.densities.figure.layers[0].x[0] < k.max()
    assert float(view.parameters.item(4, 1).text()) > 0.9
    view.place.set_value(places["Kenya"])
    view.place.activated.emit(0)
    assert view.traces.figure is None
    assert "Kenya" in view.densities.figure.title


def test_the_overview_and_the_diagnostics_show_all_world_parameters(finished, settle):
    finished.views.setCurrentWidget(finished.overview)
    assert len(finished.overview.chart.figure.figures) == 13
    finished.views.setCurrentWidget(finished.diagnostics)
    settle()
    shown, run = finished.diagnostics.table.shown_frame(), small_run()
    np.testing.assert_allclose(shown["rhat"], run.fits[0].diagnostics.rhat)
    share = in_sample_coverage(run, "female")[80]
    assert f"{share:.1f}% in the 80%" in finished.diagnostics.summary.text()


def test_a_notice_says_when_the_settings_or_data_are_no_longer_the_runs(finished, window, state):
    state.set_panel(small_run().panel)
    assert not window.outdated_notice.isVisible()
    state.set_settings(replace(state.settings, seed=2))
    assert window.outdated_notice.text().startswith("The settings changed since this run")
    state.set_settings(small_run().settings)
    assert not window.outdated_notice.isVisible()
    state.set_panel(small_panel(seed=1))
    assert window.outdated_notice.text().startswith("The data changed")


def test_running_again_repeats_a_run_exactly_with_its_added_series(tab, window, dialogs, settle):
    own = small_panel(locations=[Location("Atlantis")], seed=4)
    earlier = with_own(small_run(), series_in(own))
    window.state.set_study(Study(earlier))
    dialogs.will_click("Don’t save")
    window.state.request_run()
    settle()
    assert window.state.run is not earlier
    assert_same_run(window.state.run, earlier)


def test_a_refused_run_names_the_cause_and_keeps_the_earlier(
    finished, window, state, dialogs, settle
):
    state.set_panel(small_panel().with_rows([0]))
    dialogs.will_click("Don’t save")
    window.run_button.click()
    settle()
    assert "My country" in finished.controls.verdict.text()
    assert state.run is small_run()


def test_a_dead_worker_is_reported_and_the_run_can_go_on(tab, state, qtbot, settle):
    remember("workers", 2)
    state.set_settings(quick_settings(warm_up=1_000_000))
    others = set(multiprocessing.active_children())
    tab.run_button.click()
    qtbot.waitUntil(lambda: bool(set(multiprocessing.active_children()) - others), timeout=LONG)
    for worker in set(multiprocessing.active_children()) - others:
        worker.kill()
    settle()
    assert tab.controls.verdict.level == "error"
    assert "worker" in tab.controls.verdict.text()
    remember("workers", 1)
    with qtbot.waitSignal(state.run_advanced, timeout=LONG):
        tab.controls.continue_button.click()
    assert tab.controls.verdict.level == "info"


@pytest.mark.parametrize(
    ("seconds", "words"),
    [(0.2, "5 seconds"), (42, "40 seconds"), (59, "a minute"), (90, "2 minutes"), (9e3, "2 hours")],
)
def test_time_left_is_rounded(seconds, words):
    assert describe_duration(seconds) == words
