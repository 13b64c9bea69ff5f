from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.data.calendar import Timeline
from lifegui.charts import Axis, time_axis
from lifegui.charts.ticks import axis_ticks


def room(label):
    return 7 * len(label) + 12


def value_of(label):
    return float(label.replace("−", "-").replace(",", ""))


@given(st.floats(-1e4, 1e4), st.floats(1e-3, 1e5), st.integers(250, 2000))
def test_labels_say_where_they_stand_and_do_not_touch(low, length, pixels):
    ticks = axis_ticks(Axis(), (low, low + length), pixels, room)
    assert ticks
    for value, label in ticks:
        assert value_of(label) == pytest.approx(value, abs=length * 1e-6)
        assert low - length * 1e-6 <= value <= low + length * (1 + 1e-6)
    for (left, one), (right, other) in pairwise(ticks):
        assert (right - left) / length * pixels >= (room(one) + room(other)) / 2


@given(st.integers(1, 40), st.integers(150, 1500))
def test_periods_are_named_whole_at_their_middles_and_the_last_is_among_them(count, pixels):
    timeline = Timeline(1950, 5, count, 5)
    ticks = axis_ticks(time_axis(timeline), (1951, timeline[-1].middle + 1), pixels, room)
    assert set(ticks) <= {(period.middle, period.label) for period in timeline}
    assert ticks[-1][1] == timeline[-1].label


def test_single_years_have_no_fractions():
    ticks = axis_ticks(time_axis(Timeline(2020, 1, 3)), (2019.9, 2022.1), 900, room)
    assert [label for _, label in ticks] == ["2020", "2021", "2022"]


def test_a_log_axis_is_labelled_in_the_units_of_the_data():
    ticks = axis_ticks(Axis(log=True), (-4.2, 0.1), 300, room)
    assert [label for _, label in ticks] == ["0.0001", "0.001", "0.01", "0.1", "1"]
    assert all(value == pytest.approx(float(label)) for value, label in ticks)
