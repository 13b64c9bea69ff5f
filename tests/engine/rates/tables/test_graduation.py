"""The sexes of a small population steady each other, and a fault of one stays its own."""

from dataclasses import replace

import numpy as np
import pytest

from engine.analysis.life_tables import series_of
from engine.rates.fitting import fit_model
from engine.rates.settings import RatesSettings
from engine.rates.tables.graduation import Graduator, graduate
from engine.rates.tables.graduation_fit import Problem
from engine.rates.tables.graduation_prior import Prior
from engine.rates.tables.life_table import life_expectancy
from tests.support import damage
from tests.support.rates import ABRIDGED, kannisto_population

QUICK = RatesSettings("lee-miller", end_year=2030, trajectories=100)
SEXES = ["female", "male"]
PAIRED = "together with the other sex's"


def swinging(seed, alike=1):
    """Both sexes, whose adults meet the same swings; with `alike` at -1, opposite ones."""
    swings = 0.05 * np.random.default_rng(seed).standard_normal(30).cumsum()
    for sex, sign in zip(SEXES, (1, alike), strict=True):
        data = damage.regrouped(kannisto_population(30, sex), ABRIDGED)
        factors = np.exp(np.outer(data.ages >= 15, sign * swings))
        yield damage.with_counts(data, data.deaths * factors, data.exposures)


def small(seed, alike=1):
    return [damage.thinned(data, 25_000, seed) for data in swinging(seed, alike)]


def test_sexes_that_swing_together_are_estimated_better_together():
    errors = []
    for seed in range(6):
        few = small(seed)
        paired = Graduator(few)
        for whole, data in zip(swinging(seed), few, strict=True):
            rates = whole.rates, np.exp(paired(data).log_rates), np.exp(graduate(data).log_rates)
            true, *estimates = (life_expectancy(own, ABRIDGED, data.sex) for own in rates)
            errors.append(np.subtract(estimates, true))
    together, apart = np.sqrt(np.square(errors).mean(axis=(0, 2)))
    assert together < 0.95 * apart


def test_sexes_that_move_apart_are_smoothed_apart():
    few = small(0, alike=-1)
    assert np.array_equal(Graduator(few)(few[0]).log_rates, graduate(few[0]).log_rates)


def test_a_result_is_the_same_whether_or_not_the_other_sex_is_asked_for():
    few = small(1)
    for result in fit_model(few, SEXES, QUICK):
        (alone,) = fit_model(few, [result.data.sex], QUICK)
        assert np.array_equal(alone.central(), result.central())
        assert PAIRED in " ".join(alone.cautions)


def test_the_bayesian_route_has_the_smoothed_level_within_its_errors():
    few = small(1)
    paired, known = Graduator(few), series_of(few).by_sex
    for data in few:
        levels = life_expectancy(np.exp(paired(data).log_rates), ABRIDGED, data.sex)
        misses = (known[data.sex].value - levels) / known[data.sex].se
        assert abs(misses.mean()) < 0.5 and 0.6 < misses.std() < 1.3


def test_a_war_among_men_leaves_the_women_s_forecast_alone():
    women, men = small(1)
    (beside_men,) = fit_model([women, damage.shocked(men, 1.5)], ["female"], QUICK)
    assert np.array_equal(beside_men.central(), fit_model([women], ["female"], QUICK)[0].central())
    assert PAIRED not in " ".join(beside_men.cautions)


@pytest.mark.parametrize("cells", [np.s_[3:6], np.s_[:, -1], np.s_[:, 10]])
def test_other_sex_with_missing_ages_or_years_is_passed_over(cells):
    women, men = small(1)
    (result,) = fit_model([women, damage.blanked(men, cells)], ["female"], QUICK)
    assert np.array_equal(result.central(), fit_model([women], ["female"], QUICK)[0].central())


def test_the_sexes_may_have_different_ages():
    women, men = small(1)
    coarse = damage.regrouped(men, np.array([0, 1, *range(5, 96, 10)]))
    fine, other = (fit_model([women, own], ["female"], QUICK)[0] for own in (men, coarse))
    assert PAIRED in " ".join(other.cautions)
    assert other.central() == pytest.approx(fine.central(), abs=0.2)


def test_the_evidence_is_the_integral_of_likelihood_and_prior():
    """One age and two years, where that integral can be summed on a grid."""
    deaths, exposures, years = np.array([[60.0, 45.0]]), np.full((1, 2), 50.0), np.array([-1.0, 0])
    prior = Prior(np.zeros(1), np.zeros(1), np.full((1, 1), 0.5), np.zeros((1, 1)), np.ones((1, 1)))
    problem = Problem(deaths, exposures, years, prior, np.ones(1))
    grid, step = np.linspace(-6, 6, 601, retstep=True)
    level, walk = np.meshgrid(grid, grid)
    for sd in (0.05, 0.5):
        log_rates = np.stack([0.5 * level + sd * walk, 0.5 * level], axis=-1)
        logs = (deaths * log_rates - exposures * np.exp(log_rates)).sum(axis=-1)
        integral = np.exp(logs - (level**2 + walk**2) / 2).sum() * step**2 / (2 * np.pi)
        found = replace(problem, walk_sds=np.full(1, sd)).solve().evidence
        assert found == pytest.approx(np.log(integral), abs=0.02)
