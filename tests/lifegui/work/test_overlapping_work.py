"""What the user does while a task is under way is neither lost nor given the wrong numbers."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from engine.analysis.analyses import area_forecasts
from engine.storage.run_file import load_study, save_study
from engine.storage.study import Study
from lifegui.report import dialog as report_dialog
from lifegui.report.dialog import ReportDialog
from lifegui.tabs.projections.data_export import ProjectionsDialog
from lifegui.work.reprojection import Reprojector
from tests.support import everything as make
from tests.support.driving import choose, open_page
from tests.support.everything import KEY, tiny_run


@pytest.fixture
def working(window, state):
    window.document.replace(Study(tiny_run()))
    state.set_location(KEY)
    return window


def opened(dialog):
    dialog.open()
    return dialog


def test_a_change_made_while_saving_to_close_is_asked_about(
    working, state, dialogs, settle, tmp_path
):
    make.adjust(state)
    dialogs.will_click("Save")
    dialogs.will_choose(tmp_path / "run.h5")
    working.close()
    make.add_overlay(state)
    dialogs.will_click("Save")
    settle()
    assert not working.isVisible() and load_study(tmp_path / "run.h5").overlays


def test_a_change_made_while_a_file_is_read_is_asked_about(
    working, state, dialogs, settle, tmp_path
):
    save_study(tmp_path / "other.h5", Study(tiny_run()))
    working.document.open(tmp_path / "other.h5")
    make.add_overlay(state)
    dialogs.will_click("Save")
    dialogs.will_choose(tmp_path / "first.h5")
    settle()
    assert working.document.path.name == "other.h5" and load_study(tmp_path / "first.h5").overlays


def test_a_run_that_starts_during_a_save_leaves_that_file(
    working, state, dialogs, settle, tmp_path
):
    dialogs.will_choose(tmp_path / "run.h5")
    working.document.save()
    working.control.started.emit()
    settle()
    assert (tmp_path / "run.h5").exists() and working.document.path is None


def test_a_scenario_kept_at_once_after_a_change_has_that_change(working, state, dialogs, settle):
    working.show_tab("projections").fan.method.buttons["adaptive"].click()
    make.add_own_series(state)
    dialogs.will_name("Adaptive")
    working.edit_menu.keep_action.trigger()
    settle()
    (kept,) = state.study.scenarios
    assert (kept.settings.method, kept.own_series) == ("adaptive", state.own_series)


def test_an_export_has_the_numbers_that_came_while_its_dialog_was_open(
    working, state, dialogs, settle, tmp_path
):
    make.switch_method(state)
    dialog = opened(ProjectionsDialog(state, working))
    settle()
    choose(dialog.place, "India")
    dialogs.will_choose(tmp_path / "india.csv")
    dialog.save_button.click()
    settle()
    saved = pd.read_csv(tmp_path / "india.csv", comment="#")["median"].dropna()
    np.testing.assert_allclose(saved, state.projection.find(KEY, "female").median, atol=0.006)


def test_a_report_is_not_written_with_choices_that_no_longer_exist(
    working, state, dialogs, settle, tmp_path, monkeypatch
):
    written = []
    monkeypatch.setattr(report_dialog, "write_report", lambda *given: written.append(given))
    state.set_settings(replace(state.settings, end_year=2025))
    dialog = opened(ReportDialog(state, working))
    settle()
    dialogs.will_choose(tmp_path / "report.pdf")
    dialog.save_button.click()
    settle()
    assert not written and "changed" in dialogs.take_message()


def test_areas_are_never_shown_under_another_method_than_theirs(working, state, settle):
    make.add_areas(state)
    tab = working.show_tab("regions")
    open_page(tab.pages, "Subnational areas")
    settle()
    seen = []

    def look():
        tab.areas.sex.activated.emit(0)
        figure = tab.areas.views.chart.figure
        seen.append((figure.subtitle, next(x.y[-1] for x in figure.layers if x.label == "Median")))

    state.projection_changed.connect(look)
    make.switch_method(state)
    settle()
    (area,) = area_forecasts(state.run, state.analyses, make.INDIA)
    assert seen == [(state.projection.model, area.median[-1])]


def test_a_change_of_areas_outlasts_another_change_of_the_projection(working, state, settle):
    make.add_areas(state)
    tab = working.show_tab("country")
    open_page(tab.pages, "Areas")
    settle()
    choose(tab.areas.follows, "Constant difference")
    make.adjust(state)
    settle()
    assert state.run.own[0].follows == "difference"


def test_a_second_adjustment_cannot_cancel_the_first(working, state, settle):
    panel = working.show_tab("projections").fan.adjustments
    panel.apply_button.click()
    state.set_location("524")
    panel.apply_button.click()
    settle()
    assert state.analyses.adjustments_of(KEY)


def test_a_projection_that_lags_behind_an_own_series_says_so(working, state, settle):
    working.show_tab("projections")
    make.add_own_series(state)
    Reprojector.of(state).runner.cancel()
    settle()
    assert not state.run.own and "own series" in working.outdated_notice.text()
    working.outdated_button.click()
    settle()
    assert state.run.own == state.own_series and not working.outdated_notice.text()


def test_the_world_of_an_earlier_study_is_not_offered_in_the_next(working, state):
    tab, earlier = working.show_tab("data"), state.panel
    working.document.replace(Study(panel=earlier.with_rows([0])))
    tab.advice.own_button.click()
    assert state.own_series and state.panel is not earlier


def test_a_scenario_on_the_fan_chart_credits_its_own_series(working, state, settle):
    make.add_own_series(state)
    settle()
    make.keep_scenario(state)
    (series,) = state.own_series
    state.change("editing", own_series=(replace(series, source="A later survey"),))
    state.set_location(series.location.key)
    settle()
    credit = working.show_tab("projections").fan.chart.figure.source
    assert "censuses" in credit and "Simulated" not in credit


def test_a_cancelled_cure_does_not_forecast_by_age_later(working, state, settle):
    working.show_tab("age_specific").pages.method_button.click()
    state.undo()
    settle()
    make.switch_method(state)
    settle()
    assert state.run.settings.method == "adaptive" and not state.rates
