import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import trapezoid
from scipy.stats import kstest, norm, truncnorm

from engine.bayes.fit.target.chains import log_evidence
from engine.bayes.fit.target.likelihood import Gains, sums_for_k
from engine.bayes.fit.target.model import Model
from engine.bayes.fit.target.truncated import draw, log_mass
from engine.bayes.model.curve import expected_gain
from engine.bayes.model.priors import PRESET_PRIORS
from tests.support.model_simulation import paper_gain


def ragged(rng, lengths):
    shape = (len(lengths), max(*lengths, 1))
    levels, sds = rng.uniform(25, 88, shape), rng.uniform(0.3, 1.5, shape)
    gains = rng.normal(2, 1, shape)
    for row, length in enumerate(lengths):
        gains[row, rng.permutation(shape[1])[length:]] = np.nan
    return levels, gains, sds


@given(st.integers(0, 1000))
def test_the_curve_is_the_papers(seed):
    rng = np.random.default_rng(seed)
    parameters, levels = rng.uniform(0.01, 40, (20, 6)), rng.uniform(10, 110, 20)
    assert expected_gain(levels, parameters) == pytest.approx(paper_gain(levels, parameters))


@given(st.lists(st.integers(0, 40), min_size=1, max_size=12), st.integers(1, 3))
def test_sums_give_the_squared_error_for_series_of_any_lengths(lengths, chains):
    rng = np.random.default_rng(len(lengths))
    levels, gains, sds = ragged(rng, lengths)
    parameters = rng.uniform(0.5, [30, 45, 10, 30, 6, 1], (chains, len(lengths), 6))
    errors = np.nansum(((gains - paper_gain(levels, parameters[:, :, None])) / sds) ** 2, axis=2)
    *deltas, k, z = parameters.transpose(2, 0, 1)
    packed = Gains(levels, gains, sds)
    aa, ar, rr = sums_for_k(packed.sums_for_k_and_z(np.array(deltas)), z)
    assert rr - 2 * k * ar + k * k * aa == pytest.approx(errors, rel=1e-4, abs=1e-3)
    aa, ab, bb, ay, by, yy = packed.sums_for_k_and_z(np.array(deltas))
    expanded = yy + k * k * aa + z * z * bb + 2 * (k * z * ab - k * ay - z * by)
    assert expanded == pytest.approx(errors, rel=1e-4, abs=1e-3)
    assert packed.count == sum(lengths)


@pytest.mark.parametrize("shift", [0, -5, 9])
def test_k_is_integrated_out_as_by_quadrature(shift):
    levels, gains, sds = ragged(np.random.default_rng(0), [9])
    model = Model(Gains(levels, gains + shift, sds), PRESET_PRIORS["un"])
    curves = np.tile([15, 35, 3, 20, 0, 0.6], (20_001, 1))
    curves[:, 4] = k = np.linspace(0, 10, len(curves))
    errors = (gains + shift - paper_gain(levels, curves[:, None])) / (1.7 * sds)
    integral = trapezoid(np.exp(-0.5 * (errors**2).sum(axis=1)) * norm.pdf(k, 3.5, 1.2), k)
    sums = sums_for_k(model.gains.sums_for_k_and_z(curves[0, :4].reshape(4, 1, 1)), 0.6)
    found = log_evidence(model, sums, *np.array([3.5, 1.2, 1.7]).reshape(3, 1, 1))
    assert found.item() == pytest.approx(np.log(integral), abs=1e-3)


@pytest.mark.parametrize("bounds", [(-1, 2), (3, 4), (-9, -8), (50, 51), (-200, -100), (0, 1e-4)])
def test_the_truncated_normal_is_right_far_into_the_tails(bounds):
    lower, upper = np.array(bounds, dtype=float)[:, None]
    middle = np.mean(bounds)
    expected = norm.logpdf(middle) - truncnorm.logpdf(middle, *bounds)
    assert log_mass(lower, upper).item() == pytest.approx(expected, rel=1e-6)
    values = draw(np.random.default_rng(0), np.zeros(2000), np.ones(1), lower, upper)
    assert kstest(values, truncnorm(*bounds).cdf).pvalue > 0.001
