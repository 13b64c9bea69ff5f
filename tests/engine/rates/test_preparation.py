from dataclasses import replace

import numpy as np
import pytest

from engine.errors import DataError, SettingsError
from engine.rates.preparation import prepare
from engine.rates.settings import RatesSettings
from engine.rates.tables.life_table import life_expectancy
from engine.rates.tables.surface import complete, observed_life_expectancy
from tests.support.rates import simulated


def test_the_open_group_sums_deaths_and_exposures():
    data = simulated()
    cut = prepare(data, RatesSettings(first_year=1990, last_year=2000, first_age=50, open_age=90))
    assert (cut.ages[0], cut.ages[-1]) == (50, 90)
    assert cut.timeline.labels == [str(year) for year in range(1990, 2001)]
    assert cut.rates[-1, 0] == pytest.approx(
        data.deaths[90:, 10].sum() / data.exposures[90:, 10].sum()
    )


def test_without_exposures_the_open_group_keeps_life_expectancy():
    data = replace(simulated(), deaths=None, exposures=None)
    cut = prepare(data, RatesSettings(open_age=85))
    assert observed_life_expectancy(cut, 0) == pytest.approx(observed_life_expectancy(data, 0))


def test_ages_that_nobody_reaches_join_the_open_group():
    data = simulated()
    data.deaths[97:], data.exposures[97:], data.rates[97:] = 0, 0, np.nan
    cut = prepare(data, RatesSettings())
    assert cut.ages[-1] == 96
    assert "Ages from 96 up form one group" in cut.notes[-1]


def test_zeros_become_the_mean_of_their_neighbours_in_time():
    data = simulated(size=1e7)
    data.rates[10, :6] = [0, 0.002, 0, np.nan, 0.004, 0.001]
    data.rates[10, -2:] = [0.007, 0]
    surface = complete(data)
    assert surface.rates[10, :5] == pytest.approx([0.002, 0.002, 0.003, 0.003, 0.004])
    assert surface.rates[10, -1] == 0.007
    assert surface.notes[0].startswith("4 of 4,040 rates")


def test_observed_life_expectancy_keeps_the_zeros():
    data = simulated(size=1e7)
    data.rates[1:20, 3] = 0
    expected = life_expectancy(data.rates[:, 3], data.ages, "female")
    assert observed_life_expectancy(data, 0)[3] == pytest.approx(expected)


def test_overlapping_periods_get_a_caution():
    data = simulated()
    overlapping = replace(data, timeline=replace(data.timeline, width=2))
    assert complete(data).cautions == ()
    assert "periods overlap" in complete(overlapping).cautions[0]


def test_periods_are_kept_by_their_start_and_end():
    data = simulated(periods=14, step=5)
    cut = prepare(data, RatesSettings(first_year=1962, last_year=1999))
    assert (cut.timeline[0].label, cut.timeline[-1].label) == ("1965-1970", "1990-1995")


def test_refusals_name_their_cause():
    data = simulated()
    with pytest.raises(SettingsError, match=r"hold 2 periods.*1980 to 2019"):
        prepare(data, RatesSettings(first_year=2018))
    with pytest.raises(DataError, match="per 1,000"):
        prepare(replace(data, rates=data.rates * 1e4), RatesSettings())
    data.deaths[7, 2] = -1
    with pytest.raises(DataError, match="age 7 in 1982 is negative"):
        prepare(data, RatesSettings())


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"model": "lee"}, "Choose lee-carter or"),
        ({"trajectories": 5}, "between 100 and"),
        ({"decay": float("nan")}, "decay"),
        ({"first_year": 2000, "last_year": 1990}, "before the first year"),
        ({"first_age": 90, "open_age": 80}, "above the first age"),
    ],
)
def test_settings_out_of_range(change, words):
    with pytest.raises(SettingsError, match=words):
        RatesSettings(**change)
