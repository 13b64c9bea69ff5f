"""The numbers behind the charts of the model, against closed forms."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy.stats import halfnorm

from engine.analysis.boxes import tukey_box
from engine.analysis.questions import parameters
from tests.support.analysis import forecast_of


def flat(gain):
    """Far above the sum of the Δs, a curve gains z whatever the level."""
    return np.array([1, 1, 1, 1, 3.0, gain])


def test_a_mean_gain_over_several_steps_is_scaled_to_the_size_of_one_steps_residual():
    draws, steps = np.array([flat(0.4), flat(0.6)]), np.array([1.0, 4.0, 0.25])
    found = parameters.residuals_of_spans(draws, np.full(3, 70.0), np.array([1.5, 1.5, 0]), steps)
    assert found == pytest.approx([1, 2, -0.25])


def test_the_expected_absolute_residual_is_the_mean_of_a_half_normal():
    posterior = SimpleNamespace(world=np.array([[9, 1.0], [9, 2.0]]), variance_curve=np.sqrt)
    sd = parameters.noise_sd(posterior, np.array([4.0, 9.0]))
    assert sd == pytest.approx([3, 4.5])
    assert halfnorm(scale=sd).mean() == pytest.approx(parameters.MEAN_SIZE_OF_A_NORMAL * sd)


@pytest.mark.parametrize(("world_step", "a_period"), [(5, 0.5), (1, 2.5), (10, 0.25)])
def test_a_flat_curve_leads_along_a_line_from_the_first_observation(world_step, a_period):
    forecast = forecast_of([np.nan, 60, 75], [[80, 81]])
    start, path = parameters.path_of_curve(forecast, flat(0.5), world_step)
    assert start.future.labels == ["2010-2015", "2015-2020", "2020-2025"]
    assert path == pytest.approx(60 + a_period * np.arange(1, 4))


def test_whiskers_end_at_the_last_values_within_one_and_a_half_boxes():
    levels, outliers = tukey_box(np.array([-1, 2, 3, 4, 50, np.nan]))
    assert levels.tolist() == [-1, 2, 3, 4, 4] and outliers.tolist() == [50]
