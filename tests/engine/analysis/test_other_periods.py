import numpy as np
import pytest

from engine.analysis.other_periods import STEPS, in_periods, on_periods, usual_periods
from engine.data.calendar import Timeline
from engine.errors import SettingsError
from engine.projection import Forecast, Projection
from tests.support.analysis import INDIA, NEPAL, forecast_of, random_walk

TEN_YEARLY = Timeline(1950, 10, 1)
PATTERNS = [STEPS[1], STEPS[5], TEN_YEARLY, Timeline(1952, 5, 1), Timeline(1990, 1, 1, 2)]


def line(timeline):
    """A quarter of a year more each year. 2010-2015, from July to July, has the mean of 2012.5."""
    return 60 + ((timeline.starts + timeline.ends) / 2 - 2000) / 4


@pytest.mark.parametrize("target", PATTERNS)
@pytest.mark.parametrize("source", PATTERNS)
@pytest.mark.parametrize("observed", [1, 4])
def test_a_straight_line_stays_that_line(source, target, observed):
    timeline = source.through(2100)
    values = line(timeline)
    paths = np.tile(values[observed:], (3, 1))
    moved = on_periods(Forecast(INDIA, "male", timeline, values[:observed], paths), target)
    assert moved.timeline.aligns_with(target) and len(moved.history)
    assert timeline[-1].end - target.step < moved.timeline[-1].end <= timeline[-1].end
    assert np.append(moved.history, moved.median) == pytest.approx(line(moved.timeline))


def test_a_period_is_the_mean_of_its_years_in_each_trajectory():
    yearly = random_walk(history=(60, np.nan, 64, 63, 65, 66, 67), periods=9, start=2015, step=1)
    moved = on_periods(yearly, STEPS[5])
    assert (moved.past.labels, moved.future.labels) == (["2015-2020"], ["2020-2025", "2025-2030"])
    assert moved.history == pytest.approx([(60 / 2 + 62 + 64 + 63 + 65 + 66 / 2) / 5])
    paths = yearly.trajectories
    assert moved.trajectories[:, 0] == pytest.approx(
        (66 / 2 + 67 + paths[:, :4] @ [1, 1, 1, 0.5]) / 5
    )
    assert moved.trajectories[:, 1] == pytest.approx(paths[:, 3:9] @ [0.1, 0.2, 0.2, 0.2, 0.2, 0.1])


def test_single_years_pass_through_the_projected_values():
    coarse = random_walk(step=10)
    yearly = on_periods(coarse, STEPS[1])
    assert yearly.future[0].label == "2021"
    assert yearly.trajectories[:, 9::10] == pytest.approx(coarse.trajectories)
    assert yearly.trajectories[:, 4] == pytest.approx((62 + coarse.trajectories[:, 0]) / 2)


def test_a_projection_that_fills_no_period_is_refused():
    with pytest.raises(SettingsError, match=r"India ends in 2022.*later end year"):
        on_periods(forecast_of([60, 61], [[62]], start=2020, step=1), STEPS[5])


def test_the_notes_name_those_that_were_moved():
    usual = [random_walk(sex=sex) for sex in ("female", "male")]
    projection = Projection((random_walk(NEPAL, step=1, periods=30), *usual), "test")
    moved, (note,) = in_periods(projection, usual_periods(projection.forecasts))
    assert note.startswith("Nepal: Trajectories were moved from single years to the UN's five-year")
    assert list(moved.forecasts[1:]) == usual
