"""Switching the method and naming crises in the real window, on a small annual world."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from engine.analysis.places.regions import Region
from engine.bayes import fitting
from engine.bayes.project import projecting
from engine.bayes.project.projecting import with_own
from engine.data.calendar import Timeline
from engine.storage.study import Study
from lifegui.charts.fans import fan_figure
from lifegui.charts.figure import Stripe
from lifegui.charts.results.marked_years import with_marked_years
from lifegui.shell.tab_pages import TABS
from lifegui.widgets import TaskBar
from tests.support.bayes import quick_settings, small_panel
from tests.support.driving import choose, in_next_dialog, layer
from tests.support.own import own_series, world_run

CHILE, FALL = "152", 12


@cache
def crisis_run():
    """Chile falls in its last year. The short chains pass for converged."""
    panel = small_panel(timeline=Timeline(1984, 1, 40))
    for values in panel.values.values():
        values[panel.row(CHILE), -1] -= FALL
    run = fitting.run_to_end(panel, quick_settings(end_year=2040, skipped_years=(1990,)), workers=1)
    fits = tuple(replace(f, diagnostics=replace(f.diagnostics, converged=True)) for f in run.fits)
    return projecting.reproject(replace(run, fits=fits), run.settings)


@pytest.fixture
def fan(window, state, monkeypatch):
    window.document.replace(Study(crisis_run()))
    monkeypatch.setattr(fitting, "sample", lambda *_: pytest.fail("It sampled again."))
    state.set_location(CHILE)
    view = window.show_tab("projections").fan
    choose(view.sex_choice, "Males")
    return view


@pytest.fixture
def click(qtbot, settle):
    def press(button, waits=True):
        assert button.isVisible()
        qtbot.mouseClick(button, Qt.MouseButton.LeftButton)
        if waits:
            settle()

    return press


def stripes(chart):
    return [(one.start, one.end) for one in chart.figure.layers if isinstance(one, Stripe)]


def test_the_warnings_cure_switches_the_method_and_the_export_follows(
    fan, window, state, click, dialogs, tmp_path
):
    before_fall = state.projection.find(CHILE, "male").history[-2]
    assert fan.method.buttons["classic"].isChecked() and "classic" in fan.chart.figure.subtitle
    assert layer(fan.chart, "Median").y[7] < before_fall - FALL / 2
    click(fan.chart.cure_button, waits=False)
    assert any(bar.isVisible() for bar in window.statusBar().findChildren(TaskBar))
    click(fan.method.buttons["adaptive"])
    assert "adaptive" in fan.chart.figure.subtitle and not fan.chart.cure_button.isVisible()
    assert layer(fan.chart, "Trend").y[-1] == pytest.approx(before_fall, abs=1.5)
    assert state.run.fits is crisis_run().fits and not window.outdated_notice.isVisible()

    dialogs.will_choose(tmp_path / "chile.csv")
    click(fan.table.export_button)
    table = pd.read_csv(tmp_path / "chile.csv").set_index("period")
    assert before_fall - 1 < table.loc[2030, "median"] < before_fall + 4
    assert "adaptive method" in table["notes"].iloc[0]


def test_undo_brings_back_the_classic_numbers(fan, state, click, settle):
    classic = layer(fan.chart, "Median").y
    click(fan.method.buttons["adaptive"])
    state.undo()
    settle()
    assert fan.method.buttons["classic"].isChecked()
    np.testing.assert_array_equal(layer(fan.chart, "Median").y, classic)


def test_both_methods_are_drawn_together_for_a_region_too(fan, state, click):
    members = crisis_run().panel.locations[3:6]
    state.set_analyses(state.analyses.with_region(Region("Three", members, None)))
    state.set_location(state.analyses.regions[0].location.key)
    click(fan.method.both)
    drawn = [layer(fan.chart, f"{name}: median").y for name in ("Classic", "Adaptive")]
    assert drawn[1][7] - drawn[0][7] > FALL / 6
    click(fan.method.buttons["adaptive"])
    for name, earlier in zip(("Classic", "Adaptive"), drawn, strict=True):
        np.testing.assert_array_equal(layer(fan.chart, f"{name}: median").y, earlier)
    np.testing.assert_array_equal(fan.table.shown_frame()["median"], drawn[1][1:])


def test_a_crisis_is_named_for_one_location_and_marked_on_its_chart_alone(fan, state, click):
    def name_it(dialog):
        dialog.here.setText("2005 to 2006")
        dialog.accept()
        assert dialog.isVisible() and "“to”" in dialog.problem.text()
        dialog.here.setText("2005-2006")
        dialog.accept()

    in_next_dialog(name_it)
    click(fan.method.crisis_button)
    assert state.run.settings.method == "adaptive"
    assert stripes(fan.chart) == [(2004.5, 2006.5), (2019.5, 2022.5)]
    assert list(layer(fan.chart, "Left out of the fit").x) == [1990]
    state.set_location("392")
    assert stripes(fan.chart) == [(2019.5, 2022.5)]


def test_a_new_horizon_is_followed_and_run_does_not_sample(fan, window, state, click):
    window.show_tab("settings")
    state.set_settings(replace(state.settings, end_year=2060, trajectories=300))
    click(window.run_button)
    click(window.run_button)
    assert window.tab.name == "projections" and not window.outdated_notice.isVisible()
    assert state.projection.find(CHILE, "male").trajectories.shape == (300, 37)


def test_cancelling_takes_the_change_back(fan, window, state, click):
    click(fan.method.buttons["adaptive"], waits=False)
    click(next(b for b in window.findChildren(TaskBar) if b.isVisible()).cancel_button)
    assert state.run is crisis_run() and state.settings == crisis_run().settings
    assert fan.method.buttons["classic"].isChecked()


def test_the_notice_tells_a_new_fit_from_a_new_projection(fan, window, state, click, settle):
    notice, run = window.outdated_notice, crisis_run()
    window.document.replace(Study(replace(run), settings=replace(run.settings, end_year=2050)))
    settle()
    assert "end year" in notice.text() and window.outdated_button.text() == "Project again"
    assert not window.document.modified
    click(window.outdated_button)
    assert state.run.settings.end_year == 2050 and not notice.isVisible()
    state.set_settings(replace(state.settings, end_year=2020))
    settle()
    assert "2020" in notice.text() and state.run.settings.end_year == 2050
    state.set_settings(replace(state.settings, end_year=2050, seed=2))
    assert "run again" in notice.text() and window.outdated_button.text() == "Run again"


def test_the_tab_key_passes_the_controls_in_their_order_before_the_chart(fan, window, qtbot):
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    window.show_tab("projections").views.tabBar().setFocus()
    passed = []
    while fan.table.view not in passed and len(passed) < 30:
        qtbot.keyClick(QApplication.focusWidget(), Qt.Key.Key_Tab)
        passed.append(QApplication.focusWidget())
    method = fan.method
    controls = [fan.sex_choice, *method.buttons.values(), method.both, method.crisis_button]
    controls += [fan.intervals, fan.lines, fan.adjust_button, fan.chart.export_button]
    assert [widget for widget in passed if widget in controls] == controls


@pytest.mark.parametrize("name", [tab.name for tab in TABS])
def test_the_tab_key_goes_round_every_tab_and_comes_back(fan, window, settle, name):
    window.show_tab(name)
    settle()
    window.tabs.tabBar().setFocus()
    passed = []
    while window.focusWidget() not in passed:
        passed.append(window.focusWidget())
        window.focusNextChild()
    assert window.focusWidget() is window.tabs.tabBar() and len(passed) > 3


@pytest.mark.parametrize(("last", "is_shaded"), [(72.0, False), (58.0, True)])
def test_a_census_in_a_crisis_year_is_shaded_only_if_it_falls_short(last, is_shaded):
    series = own_series({1988: 55.0, 2002: 58.9, 2012: 64.3, 2022: last})
    run = with_own(world_run(5, "adaptive"), (series,))
    forecast = run.projection.find(series.location.key, "female")
    figure = with_marked_years(fan_figure(forecast), run.settings, [forecast])
    assert any(isinstance(one, Stripe) for one in figure.layers) == is_shaded


def test_allowing_for_data_errors_widens_the_fan_and_is_said_and_can_be_undone(
    fan, state, click, settle, dialogs, tmp_path
):
    def first_width():
        first = fan.table.shown_frame().iloc[0]
        return first["upper80"] - first["lower80"]

    before = first_width()
    fan.method.data_error.click()
    settle()
    assert first_width() > 1.5 * before and "typical data errors" in fan.chart.figure.subtitle
    dialogs.will_choose(tmp_path / "chile.csv")
    click(fan.table.export_button)
    assert "typical data errors" in pd.read_csv(tmp_path / "chile.csv")["notes"].iloc[0]
    state.undo()
    settle()
    assert first_width() == before and not fan.method.data_error.isChecked()
