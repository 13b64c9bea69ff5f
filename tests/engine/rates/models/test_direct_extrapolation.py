from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from engine.rates.estimation.linear_trends import fit_lines, optimal_spans
from engine.rates.estimation.long_run_slopes import deviation_model, isotonic
from engine.rates.fitting import fit_model
from engine.rates.settings import RatesSettings
from tests.support.rates import both_sexes, simulated


def fitted(**options):
    settings = RatesSettings(
        "direct-extrapolation", **{"end_year": 2050, "error_rounds": 30} | options
    )
    return fit_model(both_sexes(), ["female", "male"], settings)


@given(
    arrays(float, (2, 6), elements=st.floats(-5, 5)),
    arrays(float, (2, 6), elements=st.floats(0.1, 9)),
)
def test_isotonic_regression_meets_the_conditions_of_an_optimum(values, weights):
    found = isotonic(values, weights)
    assert min(np.diff(found, axis=0).min(), np.diff(found, axis=1).min()) > -1e-9
    pull = weights * (values - found)
    assert [pull.sum(), (pull * found).sum()] == pytest.approx([0, 0], abs=1e-8)
    raisable = [pull[0, i:].sum() + pull[1, j:].sum() for i in range(7) for j in range(i + 1)]
    assert max(raisable) < 1e-8


def test_lines_are_those_of_generalised_least_squares():
    values = np.random.default_rng(0).standard_normal((1, 25)).cumsum(axis=1)
    times = np.arange(-24, 1)
    design, precision = np.vander(times, 2), np.linalg.inv(0.6 ** np.abs(times[:, None] - times))
    covariance = np.linalg.inv(design.T @ precision @ design)
    slope, level = covariance @ design.T @ precision @ values[0]
    residuals = values[0] - level - slope * times
    variance = residuals @ precision @ residuals / 23
    expected = [level, slope, variance * covariance[0, 0], np.sqrt(variance)]
    assert np.ravel(fit_lines(values, 24, 0.6)) == pytest.approx(expected)


def test_a_trend_does_not_reach_back_over_a_break():
    data, times = simulated(periods=80), np.arange(-79, 1)
    noise = np.random.default_rng(0).normal(0, 0.002, (101, 80))
    assert optimal_spans(-0.02 * times + 0 * noise, data).tolist() == [79] * 101
    broken = -0.02 * np.maximum(times, -35) + noise
    assert 20 <= optimal_spans(broken, data).min() <= optimal_spans(broken, data).max() <= 35


def test_the_central_forecast_follows_equation_20():
    result = fitted()[0]
    fit = result.fit
    trend, slopes = fit.level, fit.slopes
    residual = np.log(result.data.rates[:, -1]) - trend
    for column in fit.central().T:
        trend, residual = trend + slopes, fit.rho * residual
        slopes = fit.long_run_slopes + (1 - fit.change_probability) * (slopes - fit.long_run_slopes)
        assert column == pytest.approx(trend + residual)


def test_long_run_slopes_are_plausible():
    female, male = (result.fit.long_run_slopes for result in fitted())
    assert min(np.diff(female).min(), np.diff(male).min(), (male - female).min()) > -1e-12
    assert male.max() <= 0


@pytest.mark.parametrize(
    ("convergence", "kept"), [("none", "slopes"), ("instant", "long_run_slopes")]
)
def test_the_other_kinds_of_convergence_keep_one_slope(convergence, kept):
    result = fitted(convergence=convergence, jump_off="fitted")[0]
    assert np.allclose(np.diff(result.fit.central()).T, getattr(result.fit, kept))
    assert "convergence" in result.description


def test_trajectories_centre_on_the_central_forecast_and_start_with_its_noise():
    fit = fitted(trajectories=3000, paper_intervals=True)[0].fit
    paths = list(fit.paths(1, "female"))
    assert paths[0].std(axis=1) == pytest.approx(fit.noise * np.sqrt(1 - fit.rho**2), rel=0.06)
    misses = (paths[-1].mean(axis=1) - fit.central()[:, -1]) / paths[-1].std(axis=1)
    assert np.abs(misses).max() < 4 / np.sqrt(3000)


def test_the_sexes_change_their_slopes_in_the_same_trajectories():
    quiet = [replace(r.fit, noise=0 * r.fit.noise) for r in fitted(paper_intervals=True)]
    changed = []
    for fit, sex in zip(quiet, ("female", "male"), strict=True):
        second = list(fit.paths(1, sex))[1]
        changed.append(np.abs(second - np.median(second, axis=1, keepdims=True)).max(axis=0) > 1e-9)
    assert np.array_equal(*changed)
    assert changed[0].mean() == pytest.approx(quiet[0].change_probability, abs=0.02)


def test_variants_move_the_long_run_slopes_by_70_percent_of_the_deviations():
    result = fitted()[0]
    variants = result.variants()
    assert variants["low"][-1] < result.central()[-1] < variants["high"][-1]
    steeper = result.fit.final_slopes - 0.7 * result.fit.deviation_sd
    high = replace(result, fit=replace(result.fit, final_slopes=steeper))
    assert high.central() == pytest.approx(variants["high"])


def test_the_deviation_model_recovers_its_parameters():
    lags = np.abs(np.arange(400)[:, None] - np.arange(400))
    covariance = 4 * np.kron([[1, 0.5], [0.5, 1]], 0.7**lags)
    drawn = np.linalg.cholesky(covariance) @ np.random.default_rng(0).standard_normal(800)
    sd, factor = deviation_model(drawn.reshape(2, 400))
    assert sd == pytest.approx(2, rel=0.1)
    assert (factor @ factor.T / sd**2)[0, [1, 400]] == pytest.approx([0.7, 0.5], abs=0.1)


def test_the_simulated_estimation_error_is_small_and_nearly_unbiased():
    fit = fitted(error_rounds=200)[0].fit
    errors = fit.slope_errors.std(axis=1)
    assert 0 < errors.min() < errors.max() < fit.deviation_sd
    assert abs(fit.slope_errors[20:80].mean()) < errors.mean()
