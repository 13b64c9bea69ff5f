from dataclasses import replace

import numpy as np
import pytest

from engine.bayes.own_series import add_to_run, merge_series
from engine.bayes.projecting import can_add, project
from engine.bayes.resampling import resample
from engine.bayes.selection import role, select
from engine.bayes.settings import Settings
from engine.data.panel import Inclusion, Panel
from engine.data.periods import Timeline
from engine.data.population import Location
from engine.errors import DataError
from tests.support.bayes import FIVE_YEARLY, small_panel, small_run

ATLANTIS, JAPAN = Location("Atlantis"), Location("Nippon", 392)


def series(values, timeline, location=ATLANTIS, sexes=("female",)):
    rows = {sex: np.array([values], dtype=float) - 4 * i for i, sex in enumerate(sexes)}
    return Panel((location,), timeline, rows, (Inclusion.DEFAULT,), "own.csv")


@pytest.mark.parametrize(
    ("location", "inclusion", "preset", "expected"),
    [
        (Location("Nigeria", 566), Inclusion.DEFAULT, "un", Inclusion.INFORM),
        (Location("Nigeria", 566), Inclusion.DEFAULT, "raftery2013", Inclusion.HIV_EPIDEMIC),
        (Location("Monaco", 492), Inclusion.DEFAULT, "un", Inclusion.PROJECT_ONLY),
        (Location("Monaco", 492), Inclusion.DEFAULT, "raftery2013", Inclusion.INFORM),
        (Location("Kenya", 404), Inclusion.INFORM, "un", Inclusion.INFORM),
        (Location("World", 900, "aggregate"), Inclusion.INFORM, "un", Inclusion.PROJECT_ONLY),
        (Location("World", 900, "aggregate"), Inclusion.DEFAULT, "un", Inclusion.LEAVE_OUT),
    ],
)
def test_roles(location, inclusion, preset, expected):
    assert role(location, inclusion, preset) == expected


def test_years_keep_whole_periods():
    timeline = select(small_panel(), Settings(first_year=1953, last_year=1997)).panel.timeline
    assert (timeline[0].label, timeline[-1].label) == ("1955-1960", "1990-1995")


def test_holes_outliers_and_skipped_years_lose_only_the_gains_that_touch_them():
    panel = series([60, 61, np.nan, 62, 63, 70, 71, 70, 72, 73], Timeline(2014, 1, 10))
    _, gains = select(panel, Settings(skipped_years=(2021,))).gains("female")
    np.testing.assert_array_equal(gains[0], [1, np.nan, np.nan, 1, np.nan, 1, np.nan, np.nan, 1])
    assert select(panel, Settings(preset="raftery2013")).gains("female")[1][0, 4] == 7


def test_a_skipped_year_belongs_to_one_period():
    selection = select(small_panel(), Settings(skipped_years=(1955,)))
    assert np.flatnonzero(~selection.usable_steps).tolist() == [0, 1]


def test_five_year_means_take_complete_periods_only():
    panel = select(
        series(np.arange(53, 67), Timeline(2003, 1, 14)), Settings(five_year_means=True)
    ).panel
    assert panel.timeline.labels == ["2005-2010", "2010-2015"]
    assert panel.values["female"][0] == pytest.approx([57, 62])


def test_periods_give_a_snapshot_by_interpolation_and_are_never_extrapolated():
    moved = resample(series([60, 65, 70, 75], Timeline(2000, 5, 4, 5)), Timeline(1950, 10, 8))
    assert moved.timeline.labels == ["2010"]
    assert moved.values["female"][0] == pytest.approx([68])


def test_own_series_replace_or_join_the_world():
    world, timeline = small_panel(), Timeline(2010, 5, 3, 5)
    merged = merge_series(world, series([80, 81, 82], timeline, JAPAN))
    merged = merge_series(merged, series([70, 71, 72], timeline))
    assert merged.sexes == ("female",)
    assert merged.timeline[-1].label == "2020-2025"
    japan = merged.values["female"][merged.row("392")]
    assert japan[np.isfinite(japan)].tolist() == [80, 81, 82]
    informs = select(merged, Settings()).informs
    assert informs[merged.row("392")]
    assert not informs[merged.row(ATLANTIS.key)]
    assert "Atlantis: fitted against the world data set" in merged.notes[-1]


def test_the_finer_timeline_gives_way():
    annual = series(np.arange(60, 73), Timeline(2010, 1, 13))
    merged = merge_series(small_panel(), annual)
    assert merged.values["female"][-1, -2:] == pytest.approx([62, 67])
    assert any("last value is now that of 2015-2020" in note for note in merged.notes)
    world = small_panel(timeline=Timeline(1950, 1, 70))
    assert merge_series(world, series([70, 71], Timeline(2010, 5, 2, 5))).timeline == FIVE_YEARLY


@pytest.mark.parametrize(
    ("own", "words"),
    [
        (series([70, 71], Timeline(2010, 5, 2, 5), sexes=("both",)), "is about both sexes"),
        (series([70, 71], Timeline(2011, 1, 2)), "does not cover any of the 5-yearly periods"),
    ],
)
def test_series_that_do_not_suit_the_world_are_refused(own, words):
    with pytest.raises(DataError, match=words):
        merge_series(small_panel(), own)
    with pytest.raises(DataError, match=words):
        add_to_run(small_run(), own)


def test_series_added_to_a_run_follow_their_own_data_and_change_nothing_else():
    run, steps, sexes = small_run(), np.arange(14), ("female", "male")
    added = add_to_run(run, series(50 + 0.3 * steps, FIVE_YEARLY, sexes=sexes))
    added = add_to_run(added, series(15 + 3.0 * steps, FIVE_YEARLY, JAPAN, sexes))
    slow, fast = (added.projection.find(key, "female") for key in (ATLANTIS.key, "392"))
    assert slow.median[0] - slow.history[-1] < 1
    assert fast.median[0] - fast.history[-1] > 2
    assert "Own series" in added.projection.find(ATLANTIS.key, "male").cautions[0]
    assert added.fits is run.fits
    assert added.projection.find("4", "male") is run.projection.find("4", "male")
    again = project(replace(added, projection=None)).projection
    for ours, theirs in zip(added.projection.forecasts, again.forecasts, strict=True):
        np.testing.assert_array_equal(ours.trajectories, theirs.trajectories)


def test_added_series_suit_a_new_run_only_if_its_years_keep_every_replaced_sex():
    added = series(60 + np.arange(14), FIVE_YEARLY, JAPAN, ("female", "male"))
    added.values["male"][0, :-2] = np.nan
    assert can_add(select(small_panel(), Settings()), added)
    assert not can_add(select(small_panel(), Settings(last_year=2005)), added)
