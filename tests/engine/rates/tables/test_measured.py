from dataclasses import replace

import numpy as np
import pytest

from engine.rates.tables.gate import life_expectancy_at_birth
from engine.rates.tables.measured import measured
from tests.support.small_areas import YEARS, counted


def town(people, seed):
    (female, _), truth = counted("T", people, np.zeros(len(YEARS)), np.random.default_rng(seed))
    return female, np.array([truth["T", "female", year] for year in YEARS[:10]])


def series(data):
    return measured(data, life_expectancy_at_birth(data)[0])


@pytest.mark.parametrize("people", [6_000, 100_000])
def test_the_expected_error_is_that_of_a_simulation(people):
    towns = [town(people, seed) for seed in range(150)]
    made = [series(data) for data, _ in towns]
    errors = np.array([each.value for each in made]) - towns[0][1]
    assert np.mean([each.se for each in made]) == pytest.approx(errors.std(), rel=0.1)
    assert abs(errors.mean()) < 0.15
    assert all(np.ptp(each.se) < 0.02 * each.se.mean() for each in made)  # whatever a year's luck


def test_smooth_rates_without_counts_are_exact():
    data, _ = town(1e9, 0)
    assert not series(replace(data, deaths=None, exposures=None)).has_errors
