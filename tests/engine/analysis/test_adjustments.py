import gc
import weakref

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.analysis import adjustments
from engine.analysis.adjustments import adjust, align, align_all, set_median, shift
from engine.analysis.analyses import Analyses, full_projection
from engine.data.calendar import Period, Timeline
from engine.errors import DataError, SettingsError
from tests.support.analysis import INDIA, JAPAN, NEPAL, panel_of, random_walk, three_countries

BASE = random_walk()
FUTURE = BASE.future


def moved(*steps):
    return adjust(BASE, steps).trajectories - BASE.trajectories


def test_a_shift_moves_all_trajectories_in_its_periods_only():
    assert np.allclose(moved(shift(BASE, 2, FUTURE[1], FUTURE[2])), [0, 2, 2, 0, 0, 0])


def test_a_gradual_shift_is_phased_in_and_held():
    step = shift(BASE, -3, FUTURE[2], FUTURE[2], gradual=True)
    assert np.allclose(moved(step), [-1, -2, -3, -3, -3, -3])


@given(st.floats(-10, 10), st.floats(55, 80), st.integers(0, 5), st.booleans())
def test_a_set_median_holds_with_or_without_earlier_adjustments(years, median, column, gradual):
    earlier = shift(BASE, years, FUTURE[0], FUTURE[-1])
    wanted = set_median(BASE, FUTURE[column], median, gradual=gradual)
    for steps in ([earlier, wanted], [wanted]):
        result = adjust(BASE, steps)
        assert result.median[column] == pytest.approx(median)
        assert np.allclose(result.trajectories.std(axis=0), BASE.trajectories.std(axis=0))


def test_an_adjustment_is_marked_kept_apart_and_reversible():
    run = three_countries()
    india = run.projection.find("356", "male")
    before = india.trajectories.copy()
    analyses = Analyses().with_adjustments([set_median(india, Period(2030, 2035), 70)])
    adjusted = full_projection(run, analyses)
    assert "median set to 70 in 2030-2035" in adjusted.find("356", "male").cautions[0]
    assert [adjustments.is_adjusted(f) for f in adjusted.forecasts] == [True, False, False]
    assert np.array_equal(india.trajectories, before)
    restored = analyses.without_adjustments(analyses.adjustments_of("356"))
    assert full_projection(run, restored) is run.projection


def test_an_adjustment_of_periods_that_a_later_run_has_observed_does_nothing():
    later = random_walk(history=(60, 61, 62, 63))
    assert adjust(later, [shift(BASE, 2, FUTURE[0], FUTURE[0])]) is later


def test_a_removed_adjustment_frees_its_trajectories():
    step = shift(BASE, 1, FUTURE[0], FUTURE[0])
    result = weakref.ref(adjust(BASE, [step]))
    assert result() is adjust(BASE, [step])
    del step
    gc.collect()
    assert result() is None


def test_aligning_meets_the_imported_values_and_holds_the_last_shift():
    imported = panel_of({INDIA: [64, 66, 68]}, FUTURE.part(0, 3))
    result = adjust(BASE, [align(BASE, imported)])
    assert np.allclose(result.median[:3], [64, 66, 68])
    assert np.allclose((result.median - BASE.median)[3:], 68 - BASE.median[2])


def test_annual_values_are_read_at_the_middle_of_a_period():
    imported = panel_of({INDIA: 60 + 0.2 * np.arange(40)}, Timeline(2010, 1, 40))
    assert np.allclose(adjust(BASE, [align(BASE, imported)]).median, 61.5 + np.arange(6))


def test_aligning_all_takes_those_that_the_file_has():
    imported = panel_of({JAPAN: [83], NEPAL: [np.nan]}, FUTURE.part(0, 1))
    assert [a.location for a in align_all(three_countries().projection, imported)] == [JAPAN]
    with pytest.raises(DataError, match="no values for India"):
        align(BASE, imported)
    with pytest.raises(DataError, match="no values for this run"):
        align_all(three_countries(["female"]).projection, imported)


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: shift(BASE, float("nan"), FUTURE[0], FUTURE[1]), "out of range"),
        (lambda: shift(BASE, 1, FUTURE[1], FUTURE[0]), "lies before"),
        (lambda: shift(BASE, 1, BASE.past[0], FUTURE[0]), "not among the projected"),
        (lambda: set_median(BASE, FUTURE[0], 7), "out of range"),
    ],
)
def test_refusals_name_the_cause(attempt, cause):
    with pytest.raises(SettingsError, match=cause):
        attempt()
