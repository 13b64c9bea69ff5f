from dataclasses import replace

import numpy as np
import pytest
from arviz_stats.base.array import array_stats
from scipy.signal import lfilter
from scipy.stats import halfnorm

from engine.bayes.fit.convergence import diagnose, rhat_and_ess
from engine.bayes.fit.diagnostics import density, verdict
from engine.bayes.fit.prior_preview import prior_gain_curves
from engine.bayes.fit.raftery_lewis import draws_needed
from engine.bayes.fit.variance_fit import fit_variance_curve
from engine.bayes.model.priors import PRESET_PRIORS
from engine.bayes.selection import select
from tests.support.bayes import small_run
from tests.support.model_simulation import paper_gain, prior_draws


def autoregressive(rho, shape):
    return lfilter([1], [1, -rho], np.random.default_rng(0).standard_normal(shape))


@pytest.mark.parametrize("length", [4, 5, 6, 9, 12, 50, 501])
@pytest.mark.parametrize("chains", [2, 5])
def test_rhat_and_ess_are_those_of_arviz(chains, length):
    shape = (chains, length)
    plain = [autoregressive(rho, shape) + rho for rho in (-0.9, -0.3, 0, 0.5, 0.9, 0.999)]
    apart, wider = (
        plain[2] + np.arange(chains)[:, None],
        plain[2] * np.arange(1, chains + 1)[:, None],
    )
    draws = np.array([*plain, apart, wider, np.round(plain[3]), np.exp(5 * plain[4])])
    axes = {"chain_axis": 1, "draw_axis": 2}
    with np.errstate(all="ignore"):
        theirs = (
            array_stats.rhat(draws, method="rank", **axes),
            array_stats.ess(draws, method="bulk", **axes),
            array_stats.ess(draws, method="tail", prob=(0.05, 0.95), **axes),
        )
    np.testing.assert_allclose(rhat_and_ess(draws), theirs, rtol=1e-9)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("fault", ["stuck", "not a number", "three draws"])
def test_draws_that_cannot_be_judged_do_not_pass(fault):
    draws = autoregressive(0, (1, 4, 3 if fault == "three draws" else 500))
    if fault == "stuck":
        draws[:] = 1
    draws[0, 0, 0] *= np.nan if fault == "not a number" else 1
    assert not rhat_and_ess(draws)[0] <= 1.01


def test_effective_size_is_that_of_an_autoregression():
    _, bulk, _ = rhat_and_ess(autoregressive(0.8, (1, 4, 50_000)))
    assert bulk[0] == pytest.approx(200_000 * 0.2 / 1.8, rel=0.1)


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("none", "Converged"),
        ("world", "disagree about omega"),
        ("country", "next gain of Brazil"),
        ("few", "independent draws of the 400 needed"),
    ],
)
def test_each_part_of_the_rule_can_fail_a_fit(fault, words):
    run, rng = small_run(), np.random.default_rng(0)
    world = rng.normal(size=(4, 1000, 13))
    countries = rng.normal([15, 35, 5, 20, 3, 0.5], 0.1, (4, 1000, 14, 6))
    world[0, :, 12] += 0.6 * (fault == "world")
    countries[0, :, 2, 4:] += 0.3 * (fault == "country")
    if fault == "few":  # identical half-chains agree perfectly, but say little
        world[:, :, 0] = np.tile(autoregressive(0.95, 500), (4, 2))
    fit = replace(run.fits[0], world_draws=world, country_draws=countries)
    fit = replace(fit, diagnostics=diagnose(fit, select(run.panel, run.settings), complete=True))
    assert words in verdict(replace(run, fits=(fit,)))


def test_raftery_lewis_asks_for_the_binomial_size_if_draws_are_independent():
    binomial = 0.025 * 0.975 * (1.96 / 0.0125) ** 2
    assert draws_needed(autoregressive(0, (4, 20_000))) == pytest.approx(binomial, rel=0.05)
    assert draws_needed(autoregressive(0.9, (4, 20_000))) > 5 * binomial


def test_a_density_does_not_sag_at_a_bound():
    values, heights = density(np.abs(autoregressive(0, 40_000)))
    assert heights == pytest.approx(halfnorm.pdf(values), abs=0.04)


def test_the_variance_curve_recovers_a_known_one_and_is_flat_outside_the_data():
    rng = np.random.default_rng(0)
    levels, at = rng.uniform(30, 85, 20_000), np.array([35, 50, 65, 80])

    def sd(level):
        return 1.6 - 1.3 * ((level - 30) / 55) ** 1.5

    curve = fit_variance_curve(levels, rng.normal(0, sd(levels)))
    assert curve(at) == pytest.approx(np.sqrt(2 / np.pi) * sd(at), rel=0.06)
    assert curve(np.array([10, 100])) == pytest.approx(curve(np.array([30, 85])))


@pytest.mark.parametrize("preset", PRESET_PRIORS)
def test_the_preview_shows_the_priors_curves(preset):
    priors, levels = PRESET_PRIORS[preset], np.array([30.0, 55.0, 80.0])
    _, countries = prior_draws(
        np.random.default_rng(0), priors, [(priors.lower, priors.upper)], 4000
    )
    expected = np.median(paper_gain(levels, countries), axis=0)
    found = np.median(prior_gain_curves(priors, levels, 4000), axis=0)
    assert found == pytest.approx(expected, rel=0.1)
