"""What a scenario keeps, and what is said to differ between two."""

from dataclasses import fields, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.analysis.adjustments import shift
from engine.analysis.analyses import Analyses
from engine.analysis.places.regions import Region
from engine.analysis.places.weights import Weights
from engine.analysis.scenarios.differences import what_differs
from engine.analysis.scenarios.scenario import checked_name, free_name, scenario_of
from engine.bayes.settings import Settings
from engine.data.calendar import Period
from engine.data.panel import Inclusion
from engine.data.population import Population
from engine.errors import SettingsError
from tests.support.analysis import INDIA, NEPAL, random_walk, run_of, three_countries
from tests.support.bayes import OTHER_SETTINGS, small_panel


@pytest.fixture
def base():
    return replace(scenario_of("Base", three_countries(), Analyses()), panel=small_panel())


@given(st.integers(100, 700), st.sampled_from([2.5, 5, 10, 25, 50, 75, 90, 95, 97.5]))
def test_a_kept_scenario_has_the_quantiles_of_the_trajectories(count, percent):
    whole = random_walk(count=count)
    (kept,) = scenario_of("A", run_of(whole), Analyses()).kept().projection.forecasts
    expected = np.percentile(whole.trajectories, percent, axis=0)
    np.testing.assert_allclose(kept.quantiles([percent / 100])[0], expected, rtol=1e-13)
    assert len(kept.trajectories) < count


@pytest.mark.parametrize("name", [field.name for field in fields(Settings)])
def test_every_setting_that_differs_is_named_once(base, name):
    other = replace(base, settings=Settings(**{name: OTHER_SETTINGS[name]}))
    (found,) = what_differs(base, other)
    assert found.first != found.second and "_" not in "".join(found)


def test_equal_content_is_no_difference(base):
    def made():
        weights = Weights((INDIA, NEPAL), np.array([2020.0]), {"male": np.ones((2, 1))}, "w.csv")
        forecast = base.projection.forecasts[0]
        moved = shift(forecast, 1, forecast.future[0], forecast.future[1])
        analyses = Analyses((moved,), (Region("South", (INDIA, NEPAL), weights),))
        return replace(base, panel=small_panel(), analyses=analyses)

    assert what_differs(made(), made()) == []
    heavier = made()
    heavier.analyses.regions[0].weights.values["male"][0] = 2
    (found,) = what_differs(made(), heavier)
    assert found.subject == "Region South" and found.second.endswith("with other details")
    assert what_differs(base, made())[0] == (
        "Adjustment of India, males",
        "none",
        "shifted by +1 years from 2015-2020 to 2020-2025",
    )


def test_a_correction_and_a_change_of_use_are_named(base):
    panel = small_panel()
    before = panel.values["male"][8, 13]
    panel.values["male"][8, 13] = 80.25
    panel = replace(panel, inclusions=(Inclusion.LEAVE_OUT, *panel.inclusions[1:]))
    assert what_differs(base, replace(base, panel=panel)) == [
        ("Data of Japan, males, 2015-2020", f"{before:.10g}", "80.25"),
        ("Use of Afghanistan", "as the preset says", "left out"),
    ]


def test_own_series_are_compared_value_by_value(base):
    def with_census(value):
        values = {"male": {Period(2001, 2001): 60.0, Period(2011, 2011): value}}
        return replace(base, own_series=(Population.of(NEPAL, values, "census.xlsx"),))

    assert what_differs(base, with_census(65)) == [
        ("Own series of Nepal", "none", "census.xlsx (2001 to 2011)")
    ]
    assert what_differs(with_census(65), with_census(65.5)) == [
        ("Own value of Nepal, males, 2011", "65", "65.5")
    ]


def test_of_many_differences_the_rest_are_counted(base):
    found = what_differs(base, replace(base, panel=small_panel(seed=1)))
    assert len(found) == 8 and found[-1].subject == f"{2 * 16 * 14 - 7} more values differ"


@pytest.mark.parametrize("typed", ["", "  ", "base", " Present  RESULT", "x" * 49])
def test_a_name_must_tell_a_scenario_from_the_others(base, typed):
    with pytest.raises(SettingsError):
        checked_name(typed, [base])


def test_a_proposed_name_is_free(base):
    assert free_name([base, replace(base, name="scenario 1")]) == "Scenario 2"
    assert [free_name([base], name) for name in ("Base", "Low")] == ["Base 2", "Low"]
