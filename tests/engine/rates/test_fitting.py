"""What every model promises, on data both good and awkward."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.errors import ModelError, SettingsError
from engine.progress import Cancelled
from engine.rates.catalogue import extrapolations
from engine.rates.fitting import fit_model, fit_models
from engine.rates.settings import RatesSettings
from engine.rates.tables.surface import observed_life_expectancy
from tests.support.rates import ABRIDGED, both_sexes, simulated

QUICK = {"end_year": 2040, "trajectories": 100, "components": 2, "error_rounds": 5}
ALL = [RatesSettings(key, **QUICK) for key in extrapolations()]


def without_exposures():
    return replace(simulated(), deaths=None, exposures=None)


def nobody_at_high_ages():
    data = simulated(size=2e4)
    data.deaths[98:, :15], data.exposures[98:, :15], data.rates[98:, :15] = 0, 0, np.nan
    return data


def missing_years():
    data = simulated()
    for values in (data.deaths, data.exposures, data.rates):
        values[:, 10:13] = np.nan
    return data


def an_age_without_deaths():
    data = simulated()
    data.deaths[9], data.rates[9] = 0, 0
    return data


CASES = {
    "plain": simulated,
    "zero deaths": lambda: simulated(size=5e3),
    "zero exposure": nobody_at_high_ages,
    "missing years": missing_years,
    "an age without deaths": an_age_without_deaths,
    "abridged": lambda: simulated(ages=ABRIDGED),
    "five-year periods": lambda: simulated(ages=ABRIDGED, periods=14, step=5),
}


@pytest.mark.parametrize("case", CASES)
def test_every_model_continues_the_trend(case):
    results, failures = fit_models([CASES[case]()], ["female"], ALL)
    assert (len(results), failures) == (len(ALL), ())
    for result in results:
        forecast = result.life_expectancy()
        lower, upper = forecast.interval(95)
        assert forecast.future[-1].end == 2040
        assert ((lower < result.central()) & (result.central() < upper)).all(), result.title
        assert 1 < result.central()[-1] - forecast.history[-3:].mean() < 5, result.title


def test_rates_alone_are_refused_only_by_the_models_that_count_deaths():
    results, failures = fit_models([without_exposures()], ["female"], ALL)
    assert [f.title for f in failures] == [
        "Lee-Carter",
        "Poisson Lee-Carter",
        "Booth-Maindonald-Smith",
    ]
    assert all("needs deaths and exposures" in f.reason for f in failures)
    assert all("Lee-Miller" in f.reason for f in failures)
    assert len(results) == len(ALL) - 3


@pytest.mark.parametrize("periods", [3, 8, 17])
def test_short_series_work_in_every_model(periods):
    results, failures = fit_models([simulated(periods=periods)], ["female"], ALL)
    assert (len(results), failures) == (len(ALL), ())
    for result in results:
        assert 0.5 < result.central()[-1] - result.life_expectancy().history[-1] < 5, result.title


@settings(max_examples=8)
@given(st.integers(4, 30), st.floats(1.5, 5), st.floats(-1, 1), st.integers(0, 99))
def test_any_population_gives_finite_numbers_or_a_refusal(periods, log_size, pace, seed):
    population = both_sexes(ages=ABRIDGED, periods=periods, size=10**log_size, pace=pace, seed=seed)
    results, failures = fit_models(population, ["male"], ALL)
    assert len(results) + len(failures) == len(ALL)
    for result in results:
        assert np.isfinite(result.life_expectancy().trajectories).all()


def test_older_ages_alone():
    choices = [replace(choice, first_age=60) for choice in ALL]
    results, failures = fit_models([simulated()], ["female"], choices)
    assert not failures
    last = observed_life_expectancy(results[0].data, 60)[-1]
    assert [result.central(60)[0] for result in results] == pytest.approx(
        [last] * len(ALL), abs=0.5
    )


@pytest.mark.parametrize("model", ["lee-miller", "hyndman-ullah", "direct-extrapolation"])
def test_the_seed_alone_decides_the_trajectories(model):
    def trajectories(sexes, **changes):
        results = fit_model(both_sexes(), sexes, RatesSettings(model, **QUICK | changes))
        return results[-1].life_expectancy(60).trajectories

    first = trajectories(["male"])
    assert np.array_equal(first, trajectories(["female", "male"]))
    assert np.allclose(first[:, :5], trajectories(["male"], end_year=2024))
    assert not np.allclose(first, trajectories(["male"], seed=2))


def test_rates_and_life_expectancy_come_from_the_same_trajectories():
    (result,) = fit_model([simulated()], ["female"], RatesSettings("hyndman-ullah", **QUICK))
    open_group = result.death_rate(100).trajectories
    assert result.life_expectancy(100).trajectories == pytest.approx(1 / open_group)


def test_other_refusals():
    data = simulated()
    with pytest.raises(SettingsError, match="no rates for the sex “male”"):
        fit_model([data], ["male"], RatesSettings())
    with pytest.raises(SettingsError, match="nothing is left to forecast by 2019"):
        fit_model([data], ["female"], RatesSettings(end_year=2019))
    constant = replace(without_exposures(), rates=np.repeat(data.rates[:, :1], 40, axis=1))
    with pytest.raises(ModelError, match="same in every period"):
        fit_model([constant], ["female"], RatesSettings("lee-miller"))


def test_cancelling_ends_the_whole_batch():
    def cancel(fraction, message):
        if fraction > 0.1:
            raise Cancelled

    with pytest.raises(Cancelled):
        fit_models([simulated()], ["female"], ALL, progress=cancel)
