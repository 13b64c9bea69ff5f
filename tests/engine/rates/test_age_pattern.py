from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.data.periods import Timeline
from engine.errors import ModelError
from engine.projection import Forecast, Projection
from engine.rates.age_pattern import is_outdated
from engine.rates.fitting import fit_model
from engine.rates.settings import RatesSettings
from tests.support.rates import ABRIDGED, PLACE, SINGLE, simulated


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
    assert not is_outdated(result, projection(values))
    assert is_outdated(result, projection(values + 0.1))


def test_refusals_say_what_to_do():
    values = np.full((10, 2), 82.0)
    with pytest.raises(ModelError, match="Run tab"):
        fit_model([simulated()], ["female"], RatesSettings("bayesian"))
    with pytest.raises(ModelError, match="does not include Atlantis"):
        derived(replace(simulated(), location=replace(PLACE, name="Atlantis", code=None)), values)
    with pytest.raises(ModelError, match="from age 0"):
        derived(simulated(), values, first_age=50)
