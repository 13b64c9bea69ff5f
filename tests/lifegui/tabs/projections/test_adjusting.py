import numpy as np
import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from engine.analysis.scenarios.overlays import Overlay
from engine.data.calendar import Timeline
from engine.data.location import Location
from tests.support.analysis import panel_of
from tests.support.charts import awkward_run, choose, labels, layer, screen_column


@pytest.fixture
def panel(tab):
    tab.fan.adjust_button.click()
    return tab.fan.adjustments


def shifts(tab):
    model = awkward_run().projection.find(tab.browser.key, "female").median
    return layer(tab.fan.chart.figure, "Median").y[1:] - model


def test_a_shift_is_marked_everywhere_and_can_be_removed(tab, panel, state, settle):
    panel.years.setValue(-2)
    choose(panel.first, "2030-2035")
    choose(panel.last, "2035-2040")
    panel.apply_button.click()
    settle()
    np.testing.assert_allclose(shifts(tab), [0, 0, -2, -2] + [0] * 12, atol=1e-4)
    assert "Unadjusted median" in labels(tab.fan.chart.figure)
    for view in (tab.sexes, tab.compare, tab.map, tab.model, tab.fan):
        tab.views.setCurrentWidget(view)
        assert "adjusted by the user" in " ".join(view.chart.figure.cautions).lower()
    tab.fan.notice.own_button.click()
    settle()
    assert not shifts(tab).any() and state.analyses.is_empty and not tab.fan.notice.isVisible()


def test_a_median_is_set(tab, panel, settle):
    choose(panel.kind, "Set the median to")
    choose(panel.period, "2095-2100")
    panel.median.setValue(91.5)
    panel.apply_button.click()
    settle()
    assert screen_column(tab.fan.table, "median")[-1] == "91.50"


def test_a_span_that_runs_backwards_is_refused(panel, state, dialogs):
    choose(panel.first, "2050-2055")
    choose(panel.last, "2030-2035")
    panel.apply_button.click()
    assert "lies before the first" in dialogs.take_message() and state.analyses.is_empty


def test_all_countries_are_aligned_and_set_back(tab, panel, state, dialogs, settle):
    choose(panel.kind, "Align with")
    assert not panel.apply_button.isEnabled()
    values = np.linspace(80, 90, 16)
    rows = {Location("Japan", 392): values, Location("Chile", 152): values - 3}
    tab.fan.lines.add_overlay(Overlay("UN", panel_of(rows, Timeline(2020, 5, 16, 5), ("female",))))
    np.testing.assert_allclose(layer(tab.fan.chart.figure, "UN").y, values)
    choose(panel.everywhere, "all countries and sexes")
    panel.apply_button.click()
    settle()
    state.set_location("152")
    np.testing.assert_allclose(layer(tab.fan.chart.figure, "Median").y[1:], values - 3, atol=1e-4)
    dialogs.will_click("Remove")
    tab.fan.notice.remove_button.click()
    settle()
    assert not shifts(tab).any() and state.analyses.is_empty


def test_a_projection_from_a_file_is_shown_and_can_be_followed(
    tab, panel, dialogs, settle, tmp_path
):
    path = tmp_path / "e0Fproj.txt"
    path.write_text("country\tcountry_code\t2020-2025\t2025-2030\nJapan\t392\t88.25\t89.5\n")
    choose(panel.kind, "Align with")
    dialogs.will_choose(path)

    def confirm_once_read():
        dialog = QApplication.activeModalWidget()
        if dialog is not None and not dialog.runner.busy:
            dialog.use_button.click() if dialog.use_button.isEnabled() else dialog.reject()

    timer = QTimer(interval=20, timeout=confirm_once_read)
    timer.start()
    panel.open_button.click()
    timer.stop()
    assert list(layer(tab.fan.chart.figure, "e0Fproj.txt").y[:2]) == [88.25, 89.5]
    panel.apply_button.click()
    settle()
    assert screen_column(tab.fan.table, "median")[:2] == ["88.25", "89.50"]


def test_sexes_that_an_adjustment_makes_cross_are_warned_of(tab, panel, settle):
    choose(panel.first, "2030-2035")
    panel.years.setValue(-0.01)
    panel.apply_button.click()
    settle()
    assert "cross" not in tab.fan.notice.text()
    panel.years.setValue(-20)
    panel.apply_button.click()
    settle()
    (warning,) = tab.browser.results.crossing("392")
    assert "cross in Japan" in warning and "first in 2030-2035" in warning
    assert warning in tab.browser.results.notes()
    for sex in ("Females", "Males"):
        choose(tab.fan.sex_choice, sex)
        assert warning in tab.fan.notice.text() and warning in tab.fan.chart.figure.cautions
    tab.views.setCurrentWidget(tab.sexes)
    for index in range(tab.sexes.kind.count()):
        tab.sexes.kind.setCurrentIndex(index)
        assert warning in tab.sexes.chart.figure.cautions
