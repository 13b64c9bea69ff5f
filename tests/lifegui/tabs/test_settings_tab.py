from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractButton, QAbstractSpinBox, QComboBox

from engine.bayes.model.priors import PRESET_PRIORS
from engine.bayes.model.variance_curve import VarianceCurve
from engine.bayes.settings import CountryBounds, Settings
from engine.data.calendar import Timeline
from engine.data.years import format_years, parse_years
from lifegui.tabs.settings.noise_editor import NoiseEditor
from lifegui.tabs.settings.tab import SettingsTab
from tests.support.bayes import small_panel
from tests.support.own import own_series

UN = PRESET_PRIORS["un"]


@pytest.fixture
def tab(show, state):
    state.set_panel(small_panel())
    tab = show(SettingsTab(state))
    tab.advanced.toggle.click()
    return tab


@pytest.fixture
def enter(qtbot):
    def type_into(box, text):
        box.selectAll()
        qtbot.keyClicks(box, text)
        qtbot.keyClick(box, Qt.Key.Key_Return)

    return type_into


def pick(box, text):
    index = box.findText(text, Qt.MatchFlag.MatchStartsWith)
    assert index >= 0
    box.setCurrentIndex(index)
    box.activated.emit(index)


def test_the_plan_says_what_the_defaults_will_do(tab):
    assert tab.plan.text() == (
        "The model learns from females in 14 countries, from 1950-1955 to 2015-2020. Males follow "
        "from females by the gap model. It projects 16 locations to 2095-2100 by the classic "
        "method, with 2,000 trajectories each."
    )


def test_each_basic_control_sets_its_setting(tab, state, enter):
    state.set_panel(small_panel(timeline=Timeline(1950, 1, 74)))
    pick(tab.model.preset, "Raftery")
    pick(tab.model.male_method, "From females")
    pick(tab.model.sexes, "Males")
    enter(tab.years.first_year, "1960")
    tab.years.to_latest.click()
    assert state.settings.last_year == 2023
    enter(tab.years.last_year, "2010")
    enter(tab.projection.end_year, "2050")
    enter(tab.years.skipped_years, "1994; 2001 - 2002")
    tab.years.five_year_means.click()
    assert state.settings == Settings(
        "raftery2013", ("male",), "gap", 1960, 2010, 2050, True, (1994, 2001, 2002)
    )
    assert "1960-1965 to 2005-2010" in tab.plan.text()


def test_each_advanced_control_sets_its_setting(tab, state, enter):
    numbers = {"chains": 6, "warm_up": 500, "max_scans": 9000, "seed": 2**30}
    for field, number in numbers.items():
        enter(tab.sampling.boxes[field], str(number))
    pick(tab.noise.outliers, "My own")
    enter(tab.noise.most_gain, "7,5")
    pick(tab.noise.variance, "Constant")
    enter(tab.priors.grid.boxes["upper", "z"], "1.15")
    enter(tab.priors.omega_upper, "5")
    tab.priors.limit_sum.click()
    priors = replace(UN, upper=(*UN.upper[:5], 1.15), sum_range=None, omega_upper=5)
    assert state.settings == Settings(
        priors=priors, outliers=(-5, 7.5), variance="constant", **numbers
    )
    assert "priors, outliers" in tab.advanced.toggle.text()
    tab.priors.reset_button.click()
    assert state.settings.priors is None
    assert tab.priors.grid.boxes["upper", "z"].value() == 0.653


def test_an_edit_does_not_round_the_other_priors(tab, state, enter):
    centre = (1 / 3, *UN.centre[1:])
    state.set_settings(Settings(priors=replace(UN, centre=centre)))
    enter(tab.priors.grid.boxes["centre", "k"], "3")
    assert state.settings.priors.centre == (*centre[:4], 3, centre[5])


def test_an_invalid_edit_is_explained_and_waits_for_the_edit_that_mends_it(tab, state, enter):
    enter(tab.priors.grid.boxes["lower", "z"], "0.8")
    assert "upper bound (0.653) must lie above the lower bound (0.8)" in state.settings_problem
    assert state.settings == Settings()
    enter(tab.priors.grid.boxes["upper", "z"], "1")
    assert state.settings_problem == ""
    assert (state.settings.priors.lower[5], state.settings.priors.upper[5]) == (0.8, 1)


def test_run_refuses_while_a_setting_on_screen_is_invalid(window, state, dialogs, enter):
    state.set_panel(small_panel())
    enter(window.show_tab("settings").projection.end_year, "2500")
    window.show_tab("run")
    assert "1600 to 2300" in window.settings_notice.text()
    window.run_button.click()
    assert "1600 to 2300" in dialogs.take_message()
    assert (state.running, window.tab.name) == (False, "settings")


def test_bounds_for_one_country_can_be_set_and_removed(tab, state, enter):
    editor = tab.country_bounds
    pick(editor.country, "Japan")
    editor.own_bounds.click()
    enter(editor.grid.boxes["upper", "z"], "0.9")
    assert state.settings.country_bounds == (CountryBounds("392", UN.lower, (*UN.upper[:5], 0.9)),)
    pick(editor.country, "Chile")
    assert not editor.own_bounds.isChecked()
    pick(editor.country, "Japan")
    editor.own_bounds.click()
    assert state.settings.country_bounds == ()


def test_the_preview_follows_the_priors(tab, enter, settle):
    for bound, value in (("upper", "2.01"), ("lower", "2")):
        enter(tab.priors.grid.boxes[bound, "k"], value)
    settle()
    assert 1.8 < np.max(tab.preview.figure.layers[0].upper) <= 2.01


def test_a_variance_curve_is_read_from_a_file_or_refused(tab, state, dialogs, tmp_path):
    for text in ("e0,f\n40,1.5\n80,0.25\n", "e0,f\n40,-1\n"):
        (tmp_path / "f.csv").write_text(text)
        dialogs.will_choose(tmp_path / "f.csv")
        tab.noise.curve_button.click()
        assert state.settings.variance == VarianceCurve((40, 80), (1.5, 0.25))
    assert "f.csv" in dialogs.take_message()


def test_settings_are_saved_reset_and_loaded(tab, state, dialogs, tmp_path):
    own = Settings(
        sexes=("both",), seed=7, country_bounds=(CountryBounds("9", UN.lower, UN.upper),)
    )
    state.set_settings(own)
    assert "holds no life expectancy for both sexes" in tab.plan.text()
    dialogs.will_choose(tmp_path / "mine")
    tab.save_button.click()
    dialogs.will_click("Reset")
    tab.reset_button.click()
    assert state.settings == Settings()
    dialogs.will_choose(tmp_path / "mine.toml")
    tab.load_button.click()
    assert state.settings == own
    (tmp_path / "mine.toml").write_text("seed = ")
    dialogs.will_choose(tmp_path / "mine.toml")
    tab.load_button.click()
    assert "mine.toml" in dialogs.take_message()
    assert state.settings == own


def test_every_control_has_a_tooltip(tab):
    for editor in (tab.model, tab.years, tab.projection, tab.advanced):
        for kind in (QAbstractButton, QAbstractSpinBox, QComboBox):
            assert all(control.toolTip() for control in editor.findChildren(kind))


@given(st.sets(st.integers(1990, 2025)))
def test_years_read_back_as_they_are_shown(years):
    assert parse_years(format_years(years), "Years") == tuple(sorted(years))


@pytest.mark.parametrize("text", ["2020-21", "2022-2020", "covid"])
def test_what_is_no_year_is_refused(tab, state, enter, text):
    enter(tab.years.skipped_years, text)
    assert f"“{text}”" in state.settings_problem


def test_five_year_means_leave_the_outlier_rule_of_ten_yearly_data_alone(tab, state):
    state.set_panel(small_panel(timeline=Timeline(1950, 10, 8)))
    box = tab.findChild(NoiseEditor).outliers
    rule = box.currentText()
    state.set_settings(Settings(five_year_means=True))
    assert "from -10 to 20" in rule and box.currentText() == rule


def test_the_projection_is_chosen_without_touching_the_fit(tab, state, enter):
    editor = tab.projection
    pick(editor.method, "Adaptive")
    enter(editor.trajectories, "300")
    enter(editor.crisis_years, "2020, 2021")
    for name, years in (("Nepal", "2015"), ("Latvia", "1993-1995"), ("Chile", "nineteen")):
        pick(editor.location, name)
        assert editor.local_years.text() == ""
        enter(editor.local_years, years)
    assert "“nineteen” is neither a year" in state.settings_problem
    pick(editor.location, "Nepal")
    assert editor.local_years.text() == "2015" and not state.settings_problem
    assert editor.summary.text() == "Latvia: 1993-1995; Nepal: 2015"
    enter(editor.local_years, " ")
    chosen = Settings(method="adaptive", trajectories=300, crisis_years=(2020, 2021))
    assert state.settings == chosen.with_local_crisis("428", range(1993, 1996))
    assert state.settings.fit_key == Settings().fit_key
    assert "by the adaptive method" in tab.plan.text()


def test_the_plan_names_an_own_series(tab, state):
    state.change("adding", own_series=(own_series(),))
    assert "Your own figures for Atlantis" in tab.plan.text()


def test_a_list_is_wide_enough_for_its_names_in_a_narrow_box(tab):
    box = tab.projection.method
    box.setFixedWidth(80)
    box.showPopup()
    assert box.view().width() > box.fontMetrics().horizontalAdvance(box.itemText(1))
    box.hidePopup()
