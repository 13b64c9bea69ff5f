import numpy as np
import pytest
from PySide6.QtCore import Qt

from engine.data.calendar import Timeline
from engine.loading import Loaded
from lifegui.tabs.data import importing
from lifegui.tabs.validation.tab import ValidationTab
from lifegui.work.preferences import remember
from tests.support.bayes import earlier_revision, quick_settings, small_panel
from tests.support.driving import choose, layer, open_page

PANEL = small_panel()


@pytest.fixture
def tab(state, show):
    remember("workers", 1)
    state.set_panel(PANEL)
    state.set_settings(quick_settings(variance="constant"))
    return show(ValidationTab(state))


def tick(tab, label, state=Qt.CheckState.Checked):
    (item,) = tab.choices.years.findItems(label, Qt.MatchFlag.MatchExactly)
    item.setCheckState(state)


def test_the_last_ten_years_are_held_back_at_first_whatever_the_step(tab, state):
    assert (tab.choices.cutoffs(), tab.choices.step_count()) == ([2010], 2)
    assert "Scores 2010-2015 to 2015-2020" in tab.choices.plan.text()
    tick(tab, "2005-2010", Qt.CheckState.Unchecked)
    assert not tab.start_button.isEnabled()
    state.set_panel(small_panel(timeline=Timeline(1990, 1, 30)))
    assert (tab.choices.cutoffs(), tab.choices.step_count()) == ([2009], 10)


def test_without_enough_data_the_tab_says_what_to_do(tab, state):
    state.set_panel(None)
    assert "Data tab" in tab.empty.text.text() and not tab.start_button.isVisible()
    state.set_panel(small_panel(timeline=Timeline(2000, 5, 3, 5)))
    assert "at least four periods" in tab.empty.text.text()


def test_every_view_of_a_validation_with_two_cut_offs(tab, state, settle, qtbot):
    tick(tab, "1995-2000")
    tab.start_button.click()
    settle()
    results = tab.results
    overall = results.scores.shown_frame().set_index("model")
    assert list(overall["n"]) == [14 * 2 * 2 * 2] * 4
    for method in ("classic", "adaptive"):
        error = overall.loc[f"Bayesian, {method}", "mae"]
        assert f"{method} median was off by {error:.2f} years" in results.verdict.text()
    assert "Not converged" in tab.notice.text() and state.run is None
    choose(results.grouping, "Years ahead")
    by_horizon = results.scores.shown_frame().query("model == 'UN medium pace'")
    open_page(results, "Errors")
    assert np.array_equal(layer(results.errors, "UN medium pace").y, by_horizon["mae"])
    open_page(results, "Calibration")
    curve = layer(results.calibration, "All forecasts")
    assert np.interp(80, curve.x, curve.y) == pytest.approx(overall["coverage80"].iloc[0])
    choose(results.method, "Adaptive")
    curve = layer(results.calibration, "All forecasts")
    assert np.interp(80, curve.x, curve.y) == pytest.approx(overall["coverage80"].iloc[1])
    open_page(results, "Interval widths")
    choose(results.boxes_by, "Region")
    assert results.widths.figure.x.categories[:3] == ["Africa", "Asia", "Europe"]
    open_page(results, "Countries")
    qtbot.keyClicks(results.locations.search, "latvia\r")
    choose(results.sex, "Males")
    choose(results.cutoff, "2000")
    held_back = PANEL.values["male"][PANEL.row("428"), 10:12]
    assert np.array_equal(layer(results.fan, "Held back").y, held_back)
    adaptive = state.study.validation.result.by_method["adaptive"][2000].find("428", "male")
    assert np.array_equal(layer(results.fan, "Median").y[1:], adaptive.median)
    assert results.fan.figure.subtitle.startswith("Adaptive method")
    open_page(results, "All forecasts")
    assert len(results.forecasts.shown_frame()) == overall["n"].sum()
    state.set_settings(quick_settings(variance="constant", method="adaptive", end_year=2050))
    assert "changed since this validation" not in tab.notice.text()
    state.set_settings(quick_settings(seed=2))
    assert "changed since this validation" in tab.notice.text()


def test_a_validation_can_be_cancelled(tab, state, settle):
    tab.start_button.click()
    assert not tab.start_button.isEnabled()
    tab.runner.cancel()
    settle()
    assert state.study.validation is None and tab.start_button.isEnabled()


def test_settings_with_a_mistake_are_not_validated(tab, state, dialogs):
    state.set_settings_problem("The first year lies after the last.")
    tab.start_button.click()
    assert "first year" in dialogs.take_message() and not tab.runner.busy


def open_revision(tab, monkeypatch, panel):
    monkeypatch.setattr(importing, "import_data", lambda *_: panel and Loaded(panel))
    choose(tab.judge, "Open a later revision…")


def test_a_later_revision_judges_the_whole_data(tab, state, settle, monkeypatch, show):
    state.set_panel(earlier_revision())
    open_revision(tab, monkeypatch, None)
    assert tab.judge.currentText() == "The same data" and tab.choices.cutoffs() == [2000]
    open_revision(tab, monkeypatch, PANEL)
    assert (tab.choices.cutoffs(), tab.choices.step_count()) == ([2010], 2)
    tab.data_error.click()
    tab.start_button.click()
    settle()
    results = tab.results
    assert "judged by" in results.verdict.text() and "typical data" in results.verdict.text()
    assert "moved the last fitted values by 1.5 years" in results.notes.text()
    assert results.scores.shown_frame()["intervalscore80"].notna().sum() == 2
    open_page(results, "Countries")
    drawn = [layer(results.fan, label).y for label in ("As revised later", "Held back")]
    row = PANEL.row(results.locations.current_key())
    assert np.array_equal(np.concatenate(drawn), PANEL.values["female"][row])
    reopened = show(ValidationTab(state))
    assert reopened.judge.name.isVisible() and reopened.judge.name.text() == tab.judge.name.text()
    assert reopened.choices.cutoffs() == [2010]
    choose(tab.judge, "The same data")
    assert tab.choices.cutoffs() == [2000]


def test_a_revision_that_cannot_judge_is_explained_and_can_be_put_aside(tab, state, monkeypatch):
    state.set_panel(small_panel(timeline=Timeline(1990, 1, 30)))
    open_revision(tab, monkeypatch, PANEL)
    assert "average the data into five-year periods." in tab.notice.text()
    assert not tab.start_button.isEnabled()
    choose(tab.judge, "The same data")
    assert tab.start_button.isEnabled() and not tab.notice.text()
