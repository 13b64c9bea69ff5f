from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.cautions import has_kind
from engine.data.calendar import Timeline
from engine.errors import ModelError
from engine.projection import Forecast, Projection
from engine.rates.fitting import fit_model
from engine.rates.patterns.world_pattern import world_pattern
from engine.rates.preparation import cut_years
from engine.rates.settings import RatesSettings
from engine.rates.tables.life_table import life_expectancy, life_table
from tests.support.rates import ABRIDGED, PLACE, SINGLE, both_sexes, simulated


def projection(trajectories):
    timeline = Timeline(2005, 5, 3 + trajectories.shape[1], 5)
    forecast = Forecast(PLACE, "female", timeline, np.array([78, np.nan, 80]), trajectories)
    return Projection((forecast,), "Bayesian", cautions=("Not converged.",))


def derived(data, trajectories, **options):
    chosen = RatesSettings("bayesian", **options)
    return fit_model([data], ["female"], chosen, projection(trajectories))[0]


@settings(max_examples=15)
@given(
    st.sampled_from([SINGLE, ABRIDGED]),
    st.sampled_from(["fitted", "observed"]),
    st.floats(-1, 1),
    st.integers(0, 99),
)
def test_the_rates_give_back_each_e0(ages, jump_off, pace, seed):
    wanted = np.random.default_rng(seed).uniform(15, 120, (50, 4))
    data = simulated(ages=ages, pace=pace, seed=seed, size=1e4)
    forecast = derived(data, wanted, jump_off=jump_off).life_expectancy()
    assert forecast.trajectories == pytest.approx(wanted, abs=0.01)
    assert forecast.history == pytest.approx([78, np.nan, 80], abs=0.01, nan_ok=True)


def test_it_keeps_the_projection_s_periods_and_cautions():
    result = derived(simulated(), np.tile([81.0, 82, 83], (10, 1)), end_year=2030)
    assert result.future.labels == ["2020-2025", "2025-2030"]
    assert "Not converged." in result.life_expectancy(60).cautions
    assert (np.diff(result.central_rates()) < 0).all()


def test_a_changed_projection_is_noticed():
    values = np.tile([81.0, 82, 83], (10, 1))
    result = derived(simulated(), values)
    assert not result.is_outdated(projection(values))
    assert result.is_outdated(projection(values + 0.1))


def test_refusals_say_what_to_do():
    values = np.full((10, 2), 82.0)
    with pytest.raises(ModelError, match="Run tab"):
        fit_model([simulated()], ["female"], RatesSettings("bayesian"))
    with pytest.raises(ModelError, match="does not include Atlantis"):
        derived(replace(simulated(), location=replace(PLACE, name="Atlantis", code=None)), values)
    with pytest.raises(ModelError, match="from age 0"):
        derived(simulated(), values, first_age=50)


def couple(population, females, males, sexes=("female", "male"), **options):
    timeline = Timeline(2015, 5, 1 + females.shape[1], 5)
    forecasts = tuple(
        Forecast(PLACE, sex, timeline, np.array([start]), paths)
        for sex, start, paths in (("female", 80.0, females), ("male", 76.0, males))
    )
    return fit_model(
        population, sexes, RatesSettings("bayesian", **options), Projection(forecasts, "Bayesian")
    )


@settings(max_examples=15)
@given(st.sampled_from([SINGLE, ABRIDGED]), st.sampled_from([300, 1e4, 1e6]), st.integers(0, 99))
def test_males_get_their_e0_and_never_die_less_than_longer_lived_females(ages, size, seed):
    random = np.random.default_rng(seed)
    females = random.uniform(70, 110, (60, 3))
    males = females - random.uniform(-3, 18, females.shape)
    female, male = couple(both_sexes(ages=ages, size=size, seed=seed), females, males)
    assert male.life_expectancy().trajectories == pytest.approx(males, abs=0.01)
    began_above = male.data.rates[:, -1] > female.data.rates[:, -1]
    for step, (hers, his) in enumerate(zip(female.rate_paths(), male.rate_paths(), strict=True)):
        leads = females[:, step] > males[:, step] + 0.5
        assert (his >= hers * (1 - 1e-9))[began_above][:, leads].all()
        for rates in (hers, his):
            assert (np.diff(rates[male.data.ages >= 80], axis=0) > 0).all()


def test_males_alone_are_the_males_of_the_couple():
    population, females = both_sexes(ages=ABRIDGED), np.tile([81.0, 85, 90], (5, 1))
    (alone,) = couple(population, females, females - 3, ["male"])
    assert np.array_equal(
        alone.central_rates(), couple(population, females, females - 3)[1].central_rates()
    )


def test_a_hump_among_young_adults_wears_away():
    plain = cut_years(simulated(size=1e8, pace=0), 2019, None, 1)
    raised = 1 + 3 * np.exp(-(((SINGLE - 35) / 8) ** 2))[:, None]
    humped = replace(plain, rates=plain.rates * raised, deaths=plain.deaths * raised)
    later = np.full((10, 1), 88.0)
    with_hump, without = (derived(data, later).central_rates()[35, 0] for data in (humped, plain))
    assert 1 < with_hump / without < 2.5


@pytest.mark.parametrize("ages", [[0, *range(5, 86, 5)], [0, 1, *range(5, 96, 10)]])
def test_the_usual_rates_of_wide_groups_are_those_of_the_same_life_table(ages):
    world, ages = world_pattern(np.inf), np.array(ages)
    fine, wide = (np.exp(world.log_rates("male", 60, own)) for own in (ABRIDGED, ages))
    table = life_table(fine, ABRIDGED, "male")
    under_five = table.dx[:2].sum() / table.Lx[:2].sum()
    assert wide[0] == pytest.approx(under_five if ages[1] == 5 else fine[0])
    assert wide[-1] == pytest.approx(1 / table.ex[ages[-1] == ABRIDGED][0])


def test_the_decline_rotates_from_childhood_to_old_age():
    result = derived(simulated(ages=ABRIDGED), np.tile([75.0, 76, 102, 103], (5, 1)))
    falls = -np.diff(np.log(result.central_rates()))[[0, list(ABRIDGED).index(65)]]
    early, _, late = falls[0] / falls[1]
    assert early > 1.5 and late == pytest.approx(1, abs=0.02)


@pytest.mark.parametrize("has_counts", [True, False])
def test_a_small_population_gets_the_pattern_of_a_large_one(has_counts):
    wanted = np.full((5, 2), 82.0)
    small = simulated(size=400)
    assert (small.rates[:, -1] == 0).mean() > 0.3
    small = small if has_counts else replace(small, deaths=None, exposures=None)
    errors = np.log(derived(small, wanted).central_rates()[:, 0])
    errors -= np.log(derived(simulated(size=1e8), wanted).central_rates()[:, 0])
    assert np.abs(errors).max() < 1 and np.abs(errors[50:90]).max() < 0.25


def test_one_life_table_is_enough_and_is_kept_at_its_own_e0():
    data = cut_years(simulated(ages=ABRIDGED, size=1e8), 2017, 2017, 1)
    e0 = life_expectancy(data.rates, ABRIDGED, "female")[0]
    rates = derived(data, np.full((5, 1), e0)).central_rates()
    assert rates == pytest.approx(data.rates, rel=0.01)


def test_rates_of_another_level_than_the_projection_s_data_are_warned_of():
    data, wanted = simulated(ages=ABRIDGED, size=1e8), np.full((5, 1), 82.0)
    e0 = life_expectancy(data.rates, ABRIDGED, "female")[-3]
    near = replace(data, deaths=None, exposures=None, rates=data.rates * np.exp((e0 - 80) / 10))
    far = replace(near, rates=near.rates * 2)
    assert not has_kind(derived(near, wanted).cautions, "other-population")
    assert has_kind(derived(far, wanted).cautions, "other-population")


def test_a_last_shock_leaves_no_mark_on_the_pattern():
    data, wanted = simulated(ages=ABRIDGED, size=1e8), np.full((5, 1), 82.0)
    deaths = data.deaths.copy()
    deaths[ABRIDGED >= 20, -2:] *= 1.5
    shocked = derived(replace(data, deaths=deaths, rates=deaths / data.exposures), wanted)
    calm = derived(data, wanted, last_year=2017)
    assert shocked.central_rates() == pytest.approx(calm.central_rates(), rel=0.01)
