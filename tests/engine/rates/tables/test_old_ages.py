from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy.integrate import quad

from engine.errors import DataError
from engine.rates.tables.gate import admit, life_expectancy_at_birth
from engine.rates.tables.old_ages import Curve, rising, smoothing
from tests.support.damage import rates_only, regrouped, stopping_at
from tests.support.rates import ABRIDGED, kannisto_population


def test_the_open_rate_is_the_inverse_of_the_curve_s_life_expectancy():
    def surviving(years):
        return ((1 + np.exp(-2.0)) / (1 + np.exp(-2.0 + 0.12 * years))) ** (1 / 0.12)

    rate = Curve(85, np.array([-2.0]), np.array([0.12])).rates(np.array([85]))
    assert 1 / rate[0, 0] == pytest.approx(quad(surviving, 0, 80)[0], abs=0.01)


def test_smoothing_recovers_the_curve_from_counts_with_zeros():
    ages, true = np.arange(80, 101), Curve(90, np.full(400, -1.5), np.full(400, 0.13))
    exposures = np.outer(60 * np.exp(-0.2 * np.arange(20)), np.ones(400))
    rates = np.random.default_rng(0).poisson(true.at(ages[:-1] + 0.5) * exposures) / exposures
    assert (rates == 0).mean() > 0.1
    found = smoothing(rates, exposures, ages).at(np.array([85.0, 95]))
    assert np.median(found, axis=1) == pytest.approx(true.at(np.array([85.0, 95]))[:, 0], rel=0.03)


@given(arrays(float, (len(ABRIDGED), 3), elements=st.floats(-5, 0)))
def test_rising_changes_only_old_ages_and_only_once(log_rates):
    risen = rising(log_rates, ABRIDGED)
    assert (np.diff(risen[ABRIDGED >= 80], axis=0) > 0).all()
    assert np.array_equal(risen[ABRIDGED < 80], log_rates[ABRIDGED < 80])
    assert rising(risen, ABRIDGED) == pytest.approx(risen)


def test_a_life_table_s_own_open_group_is_kept():
    table = admit(rates_only(kannisto_population(5)), open_age=85)
    again = admit(table)
    assert np.array_equal(again.rates, table.rates) and again.notes == ()


def test_the_open_group_of_a_growing_population_is_replaced():
    whole = kannisto_population(5)
    fewer = np.exp(-0.05 * np.maximum(whole.ages - 60, 0))[:, None]
    growing = replace(whole, deaths=whole.deaths * fewer, exposures=whole.exposures * fewer)
    found, admitted = life_expectancy_at_birth(regrouped(growing, np.arange(86)))
    assert found == pytest.approx(life_expectancy_at_birth(whole)[0], abs=0.2)
    assert "does not describe the rest of life" in admitted.notes[0]
    assert not admitted.deaths[85:].any()


def test_data_that_stop_in_middle_age_are_refused():
    with pytest.raises(DataError, match="no detail from age 50 up"):
        admit(stopping_at(kannisto_population(5), 50))


def test_deaths_without_exposures_are_named_as_such():
    data = kannisto_population(5)
    data.exposures[20:25] = data.rates[20:25] = np.nan
    with pytest.raises(DataError, match="exposures are missing at ages 20-24"):
        admit(data)
