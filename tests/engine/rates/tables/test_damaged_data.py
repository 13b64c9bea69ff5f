"""Damaged data give a result near the undamaged one, or a refusal that names its cause."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.data.calendar import Timeline
from engine.errors import DataError
from engine.projection import Forecast, Projection
from engine.rates.catalogue import extrapolations
from engine.rates.fitting import fit_model
from engine.rates.settings import RatesSettings
from engine.rates.tables.shocks import last_shock
from tests.support import damage
from tests.support.rates import ABRIDGED, PLACE, SINGLE, kannisto_population
from tests.support.stored import reopened

QUICK = RatesSettings(end_year=2030, trajectories=100, components=2, error_rounds=0)
every_model = pytest.mark.parametrize("model", list(extrapolations()))
YEARS = list(range(1995, 2020))


@cache
def whole():
    return kannisto_population(len(YEARS))


def forecast(data, model, **options):
    """Central life expectancy in 2020 and 2030."""
    (result,) = fit_model([data], ["female"], replace(QUICK, model=model, **options))
    assert np.isfinite(result.life_expectancy().trajectories).all()
    return result.central()[[0, -1]]


@cache
def undamaged(model):
    return forecast(whole(), model)


@st.composite
def damaged(draw):
    """Up to three kinds of damage at once, and the error in years that they may cause."""
    kinds = draw(
        st.sets(st.sampled_from(["thin", "regroup", "cut", "years"]), min_size=1, max_size=3)
    )
    data, margin = whole(), 0.2
    if "thin" in kinds:
        people = draw(st.sampled_from([50_000, 200_000, 1_000_000]))
        data = damage.thinned(data, people, draw(st.integers(0, 99)))
    if "regroup" in kinds:
        ages = draw(st.sampled_from([ABRIDGED, SINGLE, np.array([0, 1, *range(5, 96, 10)])]))
        open_age = 100 if "cut" in kinds else draw(st.sampled_from([75, 85, 100]))
        data, margin = damage.regrouped(data, ages[ages <= open_age]), margin + 0.4
    if "cut" in kinds:
        data, margin = damage.stopping_at(data, draw(st.sampled_from([75, 85, 95]))), margin + 0.4
    if "years" in kinds:
        kept = draw(st.sets(st.sampled_from(YEARS[:-1]), min_size=3))
        data, margin = damage.only_years(data, [*kept, YEARS[-1]]), margin + 0.3
    if "thin" in kinds:  # three standard errors of a last value, from the deaths that are left
        margin += 0.3 + 50 / np.sqrt(np.nansum(data.deaths))
    return data, margin


@every_model
@settings(max_examples=10)
@given(damaged())
def test_damage_that_can_be_mended(model, case):
    data, margin = case
    first, last = np.abs(forecast(data, model) - undamaged(model))
    assert first < margin and last < 1.5 * margin


@settings(max_examples=10)
@given(damaged())
def test_the_bayesian_route_keeps_its_age_pattern(case):
    def at_65(data):
        paths = np.random.default_rng(0).normal([84, 85], 0.5, (100, 2))
        e0 = Forecast(PLACE, "female", Timeline(2015, 5, 3, 5), np.array([83.0]), paths)
        chosen = replace(QUICK, model="bayesian")
        return fit_model([data], ["female"], chosen, Projection((e0,), "Bayesian"))[0].central(65)

    data, margin = case
    assert at_65(data) == pytest.approx(at_65(whole()), abs=1.5 * margin)


@every_model
@settings(max_examples=3)
@given(st.integers(1, 70), st.integers(1, 8))
def test_missing_ages_are_refused_by_name(model, first, count):
    data = damage.blanked(whole(), np.s_[first : first + count])
    named = f"{first}-{first + count - 1}" if count > 1 else str(first)
    with pytest.raises(DataError, match=f"missing at ages {named},"):
        forecast(data, model)


@every_model
@settings(max_examples=2)
@given(st.floats(0.12, 1), st.integers(1, 3))
def test_a_last_shock_is_noticed_and_can_be_left_out(model, excess, periods):
    data = damage.shocked(whole(), excess, periods)
    assert last_shock(data).last_year == 2019 - periods
    assert forecast(data, model, leave_out_shock=True) == pytest.approx(undamaged(model), abs=0.5)


@pytest.mark.parametrize("model", ["lee-miller", "li-lee", "hyndman-ullah", "direct-extrapolation"])
def test_a_small_population_is_recognised_from_its_rates_alone(model):
    data = damage.rates_only(damage.thinned(whole(), 30_000, seed=1))
    assert forecast(data, model) == pytest.approx(undamaged(model), abs=1)


@pytest.mark.parametrize("model", ["li-lee", "direct-extrapolation"])
def test_a_mended_result_is_saved_whole(model):
    data = damage.stopping_at(damage.shocked(damage.thinned(whole(), 100_000, 0), 1), 75)
    (result,) = fit_model([data], ["female"], replace(QUICK, model=model, leave_out_shock=True))
    assert len(result.history.timeline) == len(result.data.timeline) + 1 and result.fit.jump_off_sd
    again = reopened(result)
    assert (again.future, again.data.cautions) == (result.future, result.data.cautions)
    assert np.array_equal(*(each.life_expectancy().trajectories for each in (again, result)))
