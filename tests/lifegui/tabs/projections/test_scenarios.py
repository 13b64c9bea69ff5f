from dataclasses import replace

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

from engine.analysis.adjustments import shift
from engine.analysis.analyses import Analyses
from engine.analysis.scenarios.scenario import PRESENT
from tests.support.bayes import small_run
from tests.support.charts import (
    awkward_run,
    choose,
    labels,
    layer,
    read_rows,
    screen_column,
    trigger,
)


@pytest.fixture
def view(tab):
    tab.views.setCurrentWidget(tab.scenarios)
    return tab.scenarios


@pytest.fixture
def keep(view, dialogs, settle):
    def keep_as(*names):
        dialogs.will_name(*names)
        (view.keep_button if view.keep_button.isVisible() else view.first_keep_button).click()
        settle()

    return keep_as


@pytest.fixture
def manage(view, settle):
    def pick(*texts):
        view.menu.aboutToShow.emit()
        trigger(view.menu, *texts)
        settle()

    return pick


def lower_japan(state, years):
    japan = awkward_run().projection.find("392", "female")
    state.set_analyses(Analyses((shift(japan, -years, japan.future[0], japan.future[-1]),)))


def names(state):
    return [scenario.name for scenario in state.study.scenarios]


def test_a_kept_result_is_compared_with_a_changed_one(view, keep, state):
    assert view.empty.isVisible()
    keep("<b>Base")
    assert "Both have the same data" in view.panel.differences.toPlainText()
    assert "have the same median here" in view.chart.figure.note
    lower_japan(state, 2)
    model = awkward_run().projection.find("392", "female").median
    np.testing.assert_allclose(layer(view.chart.figure, "<b>Base").y[1:], model)
    np.testing.assert_allclose(layer(view.chart.figure, PRESENT).y[1:], model - 2, atol=1e-4)
    assert set(screen_column(view.panel.table, "median_difference")) == {"-2.00"}
    text = view.panel.differences.toPlainText()
    assert "A: <b>Base" in text and "Adjustment of Japan, females" in text


def test_of_two_scenarios_the_latest_that_differs_is_shown_until_one_is_picked(view, keep, state):
    keep("Base")
    lower_japan(state, 2)
    keep("Low")
    assert (view.first.value(), view.second.value()) == ("Base", PRESENT)
    lower_japan(state, 3)
    assert view.first.value() == "Low"
    choose(view.first, "Base")
    lower_japan(state, 4)
    assert view.first.value() == "Base"


def test_a_scenario_outlasts_a_new_run_on_other_data(view, keep, state):
    keep("Earlier")
    state.set_run(small_run())
    assert "18 locations" in view.panel.differences.toPlainText()
    keep("Later")
    state.set_run(awkward_run())
    state.set_location("name:=1+1")
    assert (view.first.value(), labels(view.chart.figure)) == ("Later", [PRESENT])
    assert "Later does not project this series" in view.chart.figure.note
    assert not view.panel.table.view.isVisible()
    view.show_all.click()
    assert labels(view.chart.figure) == ["Earlier", PRESENT]


def test_scenarios_are_renamed_and_removed(view, keep, manage, state, dialogs):
    keep("One")
    keep("one", "Two")
    assert "“one” is in use" in dialogs.questions[-1]
    keep(None)
    choose(view.second, "One")
    dialogs.will_name("First")
    manage("One", "Rename")
    assert names(state) == ["First", "Two"]
    assert (view.first.value(), view.second.value()) == ("Two", "First")
    manage("Two", "Remove")
    assert names(state) == ["First"] and view.first.value() != view.second.value()
    manage("First", "Remove")
    assert view.empty.isVisible()


def test_going_back_puts_a_scenarios_choices_in_force(view, keep, manage, state):
    lower_japan(state, 1)
    keep("Low")
    lower_japan(state, 3)
    state.set_settings(replace(awkward_run().settings, seed=7))
    manage("Low", "Go back")
    assert set(screen_column(view.panel.table, "median_difference")) == {"0.00"}
    assert not state.outdated_notice
    state.undo()
    assert state.settings.seed == 7


@pytest.mark.parametrize("name", ["all.xlsx", "all.csv"])
def test_all_locations_are_exported_with_what_differs(
    view, keep, state, dialogs, settle, tmp_path, name
):
    keep("=Base")
    lower_japan(state, 2)
    dialogs.will_choose(tmp_path / name)
    view.panel.export_button.click()
    settle()
    rows = read_rows(tmp_path / name)
    moved = {(row["location"], row["sex"]) for row in rows if float(row["median_difference"])}
    assert len(rows) == 18 * 2 * 16 and moved == {("Japan", "female")}
    if name.endswith("csv"):
        assert "Adjustment of Japan, females: none (A)" in rows[0]["notes"]
    else:
        sheet = CalamineWorkbook.from_path(tmp_path / name).get_sheet_by_name("What differs")
        assert [row[1] for row in sheet.to_python()] == ["A: =Base", "none"]


def test_a_scenario_is_ticked_onto_the_fan_chart(tab, keep):
    keep("Base")
    tab.views.setCurrentWidget(tab.fan)
    assert "Base: median" not in labels(tab.fan.chart.figure)
    trigger(tab.fan.lines.menu(), "Base")
    assert "Base: median" in labels(tab.fan.chart.figure)


def test_long_names_do_not_widen_the_window(tab, keep):
    keep("W" * 48)
    keep("M" * 48)
    assert tab.minimumSizeHint().width() <= 1100
