from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.analysis.adjustments import shift
from engine.analysis.analyses import Analyses, region_forecasts
from engine.analysis.places.correlation import (
    correlated_projection,
    estimate_correlation,
    residual_correlation,
)
from engine.analysis.places.regions import Region
from engine.analysis.questions.chances import chance_of_overtaking
from engine.analysis.questions.parameters import parameter_draws
from engine.bayes.fitting import run_to_end
from engine.bayes.model.curve import expected_gain
from tests.support.bayes import quick_settings, small_panel

KEYS = ["208", "250", "392", "752"]


@cache
def run_with_common_shocks():
    """Four countries share their good and bad periods. The series of one ends early."""
    panel = small_panel()
    rows = [panel.row(key) for key in KEYS]
    shocks = np.random.default_rng(5).normal(0, 0.8, len(panel.timeline))
    for values in panel.values.values():
        values[rows] += shocks
        values[rows[0], -2:] = np.nan
    return run_to_end(panel, quick_settings(trajectories=4000, end_year=2050), workers=1)


def region(correlated, keys=KEYS):
    members = {place.key: place for place in run_with_common_shocks().projection.locations}
    return Region("+".join(keys), tuple(members[key] for key in keys), None, correlated=correlated)


def project(region, adjustments=()):
    return region_forecasts(run_with_common_shocks(), Analyses(adjustments), region)


def test_a_usable_sample_matrix_is_kept():
    series = np.random.default_rng(0).normal(size=(4, 12))
    matrix, shrinkage = estimate_correlation(series)
    assert np.allclose(matrix, np.corrcoef(series)) and shrinkage == 0


def test_more_countries_than_periods_are_shrunk_towards_the_truth():
    random = np.random.default_rng(0)
    series = random.normal(size=(60, 12)) + random.normal(size=12)
    matrix, shrinkage = estimate_correlation(series)
    sample, pairs = np.corrcoef(series), np.triu_indices(60, 1)
    assert shrinkage > 0.5
    assert matrix[pairs].mean() == pytest.approx(sample[pairs].mean())
    assert np.abs(matrix[pairs] - 0.5).mean() < np.abs(sample[pairs] - 0.5).mean()


@given(st.integers(1, 25), st.integers(1, 15), st.floats(0, 0.9), st.booleans())
def test_the_estimate_is_always_a_positive_definite_correlation(count, periods, missing, twins):
    random = np.random.default_rng([count, periods])
    series = random.normal(size=(1 if twins else count, periods)) * np.ones((count, 1))
    series[random.random(series.shape) < missing] = np.nan
    matrix, _ = estimate_correlation(series)
    assert np.allclose(np.diag(matrix), 1) and np.allclose(matrix, matrix.T)
    assert np.linalg.eigvalsh(matrix)[0] > 0


def test_correlated_errors_leave_each_countrys_own_quantiles_unchanged():
    run = run_with_common_shocks()
    again = correlated_projection(run, KEYS).forecasts
    assert len(again) == 8
    for new in again:
        old = run.projection.find(new.location.key, new.sex)
        assert not np.array_equal(new.trajectories, old.trajectories)
        differences = new.quantiles([0.1, 0.5, 0.9]) - old.quantiles([0.1, 0.5, 0.9])
        # Four standard errors of the difference between two such deciles.
        assert (np.abs(differences) < 4 * 1.71 * np.sqrt(2 / 4000) * old.trajectories.std(0)).all()


def test_changes_in_the_same_period_have_the_estimated_correlation():
    run = run_with_common_shocks()
    females = [f for f in correlated_projection(run, KEYS).forecasts if f.sex == "female"]
    posterior, errors = run.posteriors["female"], []
    for forecast in females:
        before, after = forecast.trajectories[:, -2:].T
        expected = expected_gain(before, parameter_draws(posterior, forecast.location.key))
        sd = posterior.world[:, -1] * posterior.variance_curve(before)
        errors.append((after - before - expected) / sd)
    estimated = residual_correlation(run, KEYS, "male")
    assert estimated.sex == "female" and estimated.matrix.min() > 0.4
    assert np.allclose(np.corrcoef(errors), estimated.matrix, atol=0.03)


def test_two_correlated_regions_do_not_share_their_random_numbers():
    one, other = (project(region(True, keys))[0] for keys in (KEYS[:2], KEYS[2:]))
    assert abs(np.corrcoef(one.trajectories[:, -1], other.trajectories[:, -1])[0, 1]) < 0.15
    assert "drawn apart" in chance_of_overtaking(one, other, one.future[-1]).cautions[-1]


def test_positive_correlation_widens_the_regions_band():
    for apart, together in zip(project(region(False)), project(region(True)), strict=True):
        widths = [np.subtract(*f.interval(80)[::-1]) for f in (apart, together)]
        assert (widths[1][2:] > 1.15 * widths[0][2:]).all()
        assert np.allclose(apart.median, together.median, atol=0.15)


def test_a_correlated_region_repeats_in_any_order_and_follows_adjustments():
    female = project(region(True))[0]
    assert np.allclose(project(region(True, KEYS[::-1]))[0].trajectories, female.trajectories)
    japan = run_with_common_shocks().projection.find("392", "female")
    moved = project(region(True), (shift(japan, 2, japan.future[0], japan.future[-1]),))
    assert np.allclose(moved[0].median - female.median, [0, 0] + [0.5] * 6, atol=1e-4)
