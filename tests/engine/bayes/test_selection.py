import numpy as np
import pytest

from engine.bayes.selection import role, select
from engine.bayes.settings import Settings
from engine.data.calendar import Timeline
from engine.data.location import Location
from engine.data.panel import Inclusion, Panel
from tests.support.bayes import small_panel

ATLANTIS = Location("Atlantis")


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
    assert panel.values["female"][0] == pytest.approx([57.5, 62.5])


def test_running_periods_give_the_value_at_the_middle_and_are_never_extrapolated():
    running = series(np.arange(60, 68), Timeline(2003, 1, 8, 2))
    moved = select(running, Settings(five_year_means=True)).panel
    assert moved.timeline.labels == ["2005-2010"]
    assert moved.values["female"][0] == pytest.approx([63.5])  # between 2006-2008 and 2007-2009
