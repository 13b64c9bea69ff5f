import math

import numpy as np
import pytest
from scipy.stats import norm

from engine.analysis.questions.reference_lines import (
    MEDIUM_PACE,
    best_practice_line,
    typical_trajectory,
    un_paces,
)
from engine.data.calendar import Timeline
from engine.data.location import Location
from tests.support.analysis import forecast_of, panel_of, random_walk


def medium_gain(level):
    """Equation 2 of Raftery et al. (2013), with the paper's medium pace."""
    a = math.log(81)
    rise = 2.93 / (1 + np.exp(-a / 40.97 * (level - 15.77 - 40.97 / 2)))
    return rise + (0.40 - 2.93) / (1 + np.exp(-a / 19.82 * (level - 56.95 - 19.82 / 2)))


def test_the_typical_trajectory_has_the_median_distance_from_the_median():
    forecast = forecast_of([60], [[60, 60], [61, 61], [57, 57], [70, 70], [58, 58]])
    assert list(typical_trajectory(forecast)) == [58, 58]


@pytest.mark.parametrize("step", [1, 5, 10])
def test_best_practice_and_the_medium_pace_follow_the_time_step(step):
    forecast = random_walk(step=step)
    assert best_practice_line(forecast)[4] == pytest.approx(62 + 1.11 * step)
    first = 62 + medium_gain(62) * step / 5
    assert np.allclose(
        MEDIUM_PACE.path(forecast)[:2], [first, first + medium_gain(first) * step / 5]
    )


def test_the_other_paces_recover_the_percentiles_of_simulated_gains():
    random = np.random.default_rng(0)
    levels = random.uniform(40, 80, 4000)
    ends = levels + medium_gain(levels) * random.normal(1, 0.25, 4000)
    rows = {Location(f"C{i}"): pair for i, pair in enumerate(zip(levels, ends, strict=True))}
    paces = un_paces(panel_of(rows, Timeline(2000, 5, 2, 5)), "male")
    grid = np.array([45.0, 55, 65, 75])
    for pace, percentile in zip(paces, (0.1, 0.25, 0.5, 0.75, 0.9), strict=True):
        expected = medium_gain(grid) * norm.ppf(percentile, 1, 0.25)
        assert np.allclose(pace.gain(grid, 5), expected, atol=0.15)
        assert ("re-estimated" in pace.label) == (percentile != 0.5)


def test_too_few_gains_leave_the_medium_pace_alone():
    panel = panel_of({Location("A"): [60, 61, 62]}, Timeline(2000, 1, 3))
    assert un_paces(panel, "male") == (MEDIUM_PACE,)
