from dataclasses import replace

import numpy as np
import pytest

from engine.rates.estimation.index_refit import Refit, refit_index
from engine.rates.fitting import fit_model
from engine.rates.settings import RatesSettings
from engine.rates.tables.life_table import life_expectancy
from engine.rates.tables.surface import complete, observed_life_expectancy
from tests.support.rates import SINGLE, both_sexes, schedule, simulated


def fitted(model, data=None, **options):
    data = data or simulated(size=1e6)
    return fit_model([data], [data.sex], RatesSettings(model, end_year=2050, **options))[0]


def exact(bx, kt):
    data = simulated(periods=len(kt))
    rates = np.exp(schedule()[:, None] + np.outer(bx, kt))
    return replace(data, rates=rates, deaths=rates * data.exposures)


@pytest.mark.parametrize(
    "model", ["lee-carter", "lee-miller", "lee-carter-poisson", "lee-carter-regression"]
)
def test_an_exact_surface_is_continued_exactly(model):
    bx = np.linspace(0.02, 0.002, 101)
    result = fitted(model, exact(bx, -np.arange(30.0)))
    assert result.fit.central() == pytest.approx(
        schedule()[:, None] - np.outer(bx, np.arange(30, 61)), abs=1e-5
    )


def test_lee_carter_matches_total_deaths():
    result = fitted("lee-carter")
    expected = (np.exp(result.fit.fitted()) * result.data.exposures).sum(axis=0)
    assert expected == pytest.approx(result.data.deaths.sum(axis=0))


def test_lee_miller_matches_life_expectancy():
    result = fitted("lee-miller")
    e0 = life_expectancy(np.exp(result.fit.fitted()), SINGLE, "female")
    assert e0 == pytest.approx(observed_life_expectancy(result.data, 0))


def test_poisson_solves_the_likelihood_equations_with_zeros_as_observed():
    result = fitted("lee-carter-poisson", simulated(size=1e4))
    assert (result.data.deaths == 0).sum() > 40
    misses = result.data.deaths - np.exp(result.fit.fitted()) * result.data.exposures
    assert np.abs(misses.sum(axis=1)).max() < 0.01
    assert np.abs(result.fit.bx.T @ misses).max() < 0.01


@pytest.mark.parametrize("model", ["lee-carter", "lee-carter-regression", "lee-miller"])
def test_the_jump_off_is_the_one_asked_for(model):
    for jump_off in ("observed", "fitted"):
        result = fitted(model, jump_off=jump_off)
        central = result.fit.central()
        start = 2 * central[:, 0] - central[:, 1]
        assert np.allclose(start, np.log(result.data.rates[:, -1])) == (jump_off == "observed")
        assert f"jump-off from {jump_off} rates" in result.description


def test_intervals_include_the_uncertainty_of_the_drift():
    fit = fitted("lee-carter", trajectories=10_000).fit
    ahead, sd = np.arange(1, 32), np.diff(fit.kt[0]).std(ddof=1)
    assert fit.kt_paths[0].std(axis=0) == pytest.approx(
        sd * np.sqrt(ahead + ahead**2 / 39), rel=0.03
    )


def test_the_regression_variant_follows_its_line():
    fit = fitted("lee-carter-regression").fit
    line = np.polynomial.Polynomial.fit(np.arange(40), fit.kt[0], 1)
    assert fit.future_kt[0] == pytest.approx(line(np.arange(40, 71)))


def test_the_sexes_share_one_index_in_every_trajectory():
    settings = RatesSettings("lee-carter-common", end_year=2030)
    female, male = fit_model(both_sexes(), ["female", "male"], settings)
    assert np.array_equal(female.fit.kt_paths, male.fit.kt_paths)
    assert not np.allclose(female.fit.bx, male.fit.bx)
    (alone,) = fit_model(both_sexes(), ["male"], settings)
    assert np.array_equal(alone.central(), male.central())


def test_booth_starts_where_the_index_turned_straight():
    kt = -np.cumsum(np.where(np.arange(50) < 22, 0.1, 2.0))
    data = exact(np.full(101, 0.01), kt)
    deaths = np.random.default_rng(0).poisson(data.deaths * 100) / 100
    result = fitted(
        "booth-maindonald-smith", replace(data, deaths=deaths, rates=deaths / data.exposures)
    )
    assert 1991 <= result.fitted_periods.start <= 1999


def test_of_two_roots_the_nearer_is_taken_and_without_one_the_closest_fit():
    # Total deaths are 2 cosh(k): roots at ±1 for 2 cosh(1), and none for 1.5.
    data = simulated(ages=np.arange(2), periods=4)
    rates = np.tile([np.cosh(1), np.cosh(1), 0.75, np.cosh(0.001)], (2, 1))
    surface = complete(replace(data, rates=rates, exposures=np.ones((2, 4))))
    first = np.array([0.1, -0.1, 2.0, 1.7])
    found = refit_index(surface, np.zeros(2), np.array([1.0, -1.0]), first, Refit.TOTAL_DEATHS)
    assert found.kt == pytest.approx([1, -1, 0, 0.001], abs=1e-4)
    assert (found.unsolved, found.ambiguous) == (1, 3)
