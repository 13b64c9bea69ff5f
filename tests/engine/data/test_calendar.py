import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.data.calendar import Period, Timeline, in_un_periods, weights_onto
from engine.data.location import Location
from engine.data.series import Series

timelines = st.builds(
    Timeline, st.integers(1940, 2000), st.integers(1, 10), st.integers(1, 8), st.integers(0, 10)
)


def test_the_un_s_period_has_one_date_and_half_of_its_first_and_last_year():
    period, timeline = Period(2010, 2015), Timeline(2010, 5, 1, 5)
    series = Series.of(Location("Atlantis"), "male", {period: 70})
    assert period.middle == timeline.middles[0] == series.dates[0] == 2012.5
    weights, _ = weights_onto(np.arange(2009.0, 2017), timeline)
    assert 5 * weights[:, 0] == pytest.approx([0, 0.5, 1, 1, 1, 1, 0.5, 0])


@given(timelines, st.sets(st.integers(3900, 4100), min_size=2, max_size=12))
def test_a_line_through_any_dates_gives_each_period_the_value_at_its_date(onto, half_years):
    dates = np.array(sorted(half_years)) / 2
    weights, beyond = weights_onto(dates, onto)
    assert weights.sum(axis=0) == pytest.approx(1)
    assert dates @ weights + beyond.sum(axis=0) == pytest.approx(onto.middles, abs=1e-8)


@given(timelines)
def test_a_period_is_the_nearest_to_its_own_date_and_holds_its_first_year(timeline):
    assert timeline.nearest(timeline.middles).tolist() == list(range(len(timeline)))
    assert all(timeline.holding([period.start])[i] for i, period in enumerate(timeline))


def test_a_missing_year_costs_the_periods_that_share_it():
    values = np.arange(21.0)[np.newaxis]
    values[0, 10] = np.nan
    means, periods = in_un_periods(values, Timeline(2000, 1, 21))
    assert periods.labels == ["2000-2005", "2005-2010", "2010-2015", "2015-2020"]
    np.testing.assert_allclose(means[0], [2.5, np.nan, np.nan, 17.5])
