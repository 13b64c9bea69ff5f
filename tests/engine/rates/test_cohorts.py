from dataclasses import replace

import numpy as np
import pytest

from engine.errors import SettingsError
from engine.exports.cohort_tables import cohort_life_expectancy, cohort_life_tables
from engine.rates import cohorts as cohorts_module
from engine.rates.catalogue import extrapolations
from engine.rates.cohorts import Cohorts
from engine.rates.fitting import fit_model
from engine.rates.settings import RatesSettings
from engine.rates.tables.life_table import life_expectancy, life_table
from tests.support.rates import ABRIDGED, SINGLE, both_sexes, schedule, simulated

LIVES = np.arange(131)
PACE = np.interp(LIVES, [70, 110], [0.015, 0.002])


def fitted(data, model="lee-miller", **options):
    settings = RatesSettings(model, **{"trajectories": 100} | options)
    return fit_model([data], ["female"], settings)[0]


def true_rates(years):
    """`years` is (ages or 1, any). The rates go on rising beyond the open age."""
    return np.exp(schedule(LIVES)[:, None] - PACE[:, None] * (years - 2000)).clip(max=1.5)


def steadily_falling(ages=SINGLE, step=1):
    """Every age's rate falls by its own share each year, and is `schedule` in 2000."""
    data = simulated(ages=ages, periods=40 // step, step=step)
    table = life_table(true_rates(data.timeline.middles[None]), LIVES, "female")
    rates = np.add.reduceat(table.dx, ages) / np.add.reduceat(table.Lx, ages)
    return replace(data, rates=rates, deaths=None, exposures=None)


@pytest.mark.parametrize(
    ("ages", "step", "tolerance"), [(SINGLE, 1, 0.05), (ABRIDGED, 1, 0.15), (ABRIDGED, 5, 0.15)]
)
@pytest.mark.parametrize(("age", "born"), [(0, 1985), (0, 2030), (65, 1930), (65, 2020)])
def test_a_steady_decline_gives_the_life_table_of_the_diagonal(ages, step, tolerance, age, born):
    rates = true_rates(born + LIVES[:, None])[:, 0]
    table = cohort_life_expectancy(Cohorts(fitted(steadily_falling(ages, step)), age), [born])
    expected = life_expectancy(rates, LIVES, "female", age)
    assert table["median"][0] == pytest.approx(expected, abs=tolerance)


def test_intervals_are_those_of_each_trajectory_s_own_diagonal(monkeypatch):
    result = fitted(simulated(size=1e7), "hyndman-ullah", components=2, end_year=2070)
    past = np.repeat(result.data.rates[..., None], 100, axis=2)
    surface = np.concatenate([past, np.stack(list(result.rate_paths()), axis=1)], axis=1)
    monkeypatch.setattr(cohorts_module, "_RATES_AT_ONCE", 5000)  # one cohort at a time
    table = cohort_life_expectancy(Cohorts(result, 60), [1950, 1962]).set_index("cohort")
    for born, row in table.iterrows():
        diagonal = surface[SINGLE[60:], born + SINGLE[60:] - 1980]
        values = life_expectancy(diagonal, SINGLE[60:], "female", 60)
        bounds = np.quantile(values, [0.025, 0.1, 0.5, 0.9, 0.975])
        names = ["lower95", "lower80", "median", "upper80", "upper95"]
        assert row[names].to_numpy() == pytest.approx(bounds, abs=0.02)
        assert bounds[-1] - bounds[0] > 0.2


@pytest.mark.parametrize("model", list(extrapolations()))
def test_every_model_gives_cohorts_that_outlive_their_period(model):
    settings = RatesSettings(model, trajectories=100, error_rounds=5, components=2)
    (result,) = fit_model(both_sexes(ages=ABRIDGED, size=1e6), ["male"], settings)
    table = cohort_life_expectancy(Cohorts(result, 65)).set_index("cohort")
    assert (table.index[0], table.index[-1]) == (1980 - 65, 2030)
    assert table.loc[1915, "upper95"] == pytest.approx(table.loc[1915, "lower95"])  # all observed
    young = table.loc[1955]
    assert result.central(65)[0] < young["median"] < result.central(65)[30]
    assert young.lower95 < young.lower80 < young["median"] < young.upper80 < young.upper95


def test_a_cohort_s_life_table_adds_up_to_its_life_expectancy():
    cohorts = Cohorts(fitted(simulated(ages=ABRIDGED)), 65)
    table = cohort_life_tables(cohorts, [1960])
    assert table.age.tolist()[::7] == ["65-69", "100+"]
    assert table.Lx.sum() / 100_000 == pytest.approx(table.ex[0])
    assert table.ex_median[0] == pytest.approx(cohort_life_expectancy(cohorts, [1960])["median"][0])


def test_cohorts_beyond_the_forecast_are_noted_or_refused():
    data = simulated(ages=ABRIDGED)
    assert "born from 2001 on outlive" in Cohorts(fitted(data), 0).notes[1]
    with pytest.raises(SettingsError, match="born from 1980 to 2030, and not in 2031"):
        cohort_life_expectancy(Cohorts(fitted(data), 0), [2031])
    with pytest.raises(SettingsError, match="Forecast to 2050 or later"):
        cohort_life_expectancy(Cohorts(fitted(data, end_year=2040), 0))
    assert Cohorts(fitted(data, end_year=2050), 0).born.tolist() == [1980]


def test_zeros_in_wide_age_groups_do_not_lengthen_past_lives():
    small, large = (
        cohort_life_expectancy(Cohorts(fitted(simulated(ages=ABRIDGED, size=size)), 40), [1940])
        for size in (600, 1e8)
    )
    assert small["median"][0] == pytest.approx(large["median"][0], abs=1)


def test_a_crisis_of_one_year_costs_every_cohort_of_an_age_group_one_year():
    data = steadily_falling(ABRIDGED)
    crisis = replace(data, rates=data.rates + 0.2 * (data.timeline.starts == 1994))
    calm, hit = (
        Cohorts(fitted(own), 0).central_rates(np.arange(1985, 1990)) for own in (data, crisis)
    )
    assert (hit - calm)[2] == pytest.approx([0.2 / 5] * 5)
