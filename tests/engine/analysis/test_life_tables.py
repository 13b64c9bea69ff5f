from dataclasses import replace

import numpy as np
import pytest

from engine.analysis.analyses import Analyses, full_projection, region_forecasts
from engine.analysis.life_tables import recommended_life_tables, series_of
from engine.analysis.places.regions import Region
from engine.analysis.places.weights import built_in_weights, fixed_weights
from engine.cautions import warnings_among
from engine.data.built_in.world_by_age import ABRIDGED_AGES, death_rates, populations
from engine.data.location import Location
from engine.rates.fitting import fit_model
from engine.rates.patterns.built_in import built_in_rates, usual_lender
from engine.rates.settings import RatesSettings
from engine.rates.tables.life_table import life_expectancy
from engine.storage.study import Study
from tests.support.analysis import INDIA, JAPAN, NEPAL, random_walk, run_of, un_males
from tests.support.rates import PLACE, simulated

ONTARIO = Location("Ontario", 35, "area", 124)


@pytest.mark.parametrize("step", [1, 5, 10])
@pytest.mark.parametrize("sexes", [("female", "male"), ("male",), ("both",)])
def test_any_run_gets_life_tables_with_its_own_e0(step, sexes):
    run = run_of(
        *(random_walk(INDIA, s, np.arange(60, 63) - 3 * (s == "male"), step=step) for s in sexes)
    )
    results = recommended_life_tables(Study(run), INDIA.key)
    for result, forecast in zip(results, run.projection.forecasts, strict=True):
        found = result.life_expectancy()
        assert (found.sex, found.timeline) == (forecast.sex, forecast.timeline)
        assert found.trajectories == pytest.approx(forecast.trajectories, abs=0.01)
        assert found.history == pytest.approx(forecast.history, abs=0.01)
        assert not any("borrowed" in caution for caution in result.cautions)


def test_sexes_whose_series_end_in_different_years():
    females = random_walk(INDIA, "female", (64, 65, 66, 67), periods=5, step=1)
    run = run_of(females, random_walk(INDIA, "male", (60, 61), periods=7, step=1))
    for result, forecast in zip(
        recommended_life_tables(Study(run), INDIA.key), run.projection.forecasts, strict=True
    ):
        assert result.central() == pytest.approx(forecast.median, abs=0.01)


@pytest.mark.parametrize(
    ("place", "lender"),
    [
        (ONTARIO, "Canada"),
        (Location("Somalia", 706), "Eastern Africa"),
        (Location("Scotland"), "United Kingdom"),
        (Location("Atlantis"), "the world"),
    ],
)
def test_a_place_without_rates_borrows_and_says_so(place, lender):
    (result,) = recommended_life_tables(Study(run_of(random_walk(place))), place.key)
    (said,) = (text for text in result.cautions if f"borrowed from {lender};" in text)
    assert (said in warnings_among(result.cautions)) == (lender == "the world")
    assert result.data.location == place


def test_an_area_s_own_code_is_not_taken_for_a_country_s():
    assert usual_lender(Location("Province 4", 4, "area", 124)).name == "Canada"


def test_saved_rates_come_before_the_built_in_ones():
    run = run_of(random_walk(PLACE, "female", (78, 79, 80)))
    saved = fit_model([simulated()], ["female"], RatesSettings("lee-miller", trajectories=100))
    (result,) = recommended_life_tables(Study(run, rates=tuple(saved)), PLACE.key)
    assert len(result.data.ages) == 101 and result.settings.model == "bayesian"


def test_the_pandemic_is_kept_out_of_the_built_in_pattern():
    peru, japan = (built_in_rates(Location("", code))[1] for code in (604, 392))
    assert (peru.rates[12:16, -1] < 0.75 * death_rates().values[604][1, 12:16, 7]).all()
    assert peru.notes and not japan.notes
    assert japan.rates == pytest.approx(death_rates().values[392][1, :, :-1])


def test_a_region_by_life_table_has_the_e0_of_all_deaths_over_all_people():
    members = (INDIA, NEPAL, JAPAN)
    run = run_of(*map(un_males, members))
    region = Region("Three", members, built_in_weights(members), life_table=True)
    (pooled,) = region_forecasts(run, Analyses(), region)
    persons = np.array([populations().values[m.code][1, [0, *range(21)], :9] for m in members])
    rates = np.array([death_rates().values[member.code][1] for member in members])
    e0 = life_expectancy((rates * persons).sum(0) / persons.sum(0), ABRIDGED_AGES, "male")
    assert pooled.history == pytest.approx(e0[3:7], abs=0.002)
    assert pooled.median[-1] == pytest.approx(e0[8], abs=0.15)
    (mean,) = region_forecasts(run, Analyses(), replace(region, life_table=False))
    assert mean.history[0] - pooled.history[0] > 0.5


def test_a_region_s_own_weights_count_and_its_life_tables_have_its_e0():
    run = run_of(un_males(INDIA), un_males(JAPAN))
    weights = fixed_weights({INDIA: 1e-9, JAPAN: 1}, "typed")
    analyses = Analyses(regions=(Region("Two", (INDIA, JAPAN), weights, life_table=True),))
    pooled = full_projection(run, analyses).find("name:Two", "male")
    assert pooled.median == pytest.approx(un_males(JAPAN).median, abs=0.02)
    (result,) = recommended_life_tables(Study(run, analyses), "name:Two")
    assert result.central() == pytest.approx(pooled.median, abs=0.01)


@pytest.mark.parametrize("periods", [1, 30])
def test_a_small_population_s_zeros_distort_neither_its_series_nor_its_past(periods):
    small, large = (simulated(size=size, periods=periods) for size in (350, 1e8))
    series = series_of([small])
    truth = life_expectancy(large.rates, large.ages, "female")
    assert series.computed[0].value[-1] == pytest.approx(truth[-1], abs=2 if periods == 1 else 1)
    forecast = random_walk(PLACE, "female", truth, step=1, start=small.timeline.start)
    settings = RatesSettings("bayesian")
    (result,) = fit_model([small], ["female"], settings, run_of(forecast).projection)
    at_65 = life_expectancy(large.rates, large.ages, "female", 65)
    assert result.life_expectancy(65).history == pytest.approx(at_65, abs=1)
