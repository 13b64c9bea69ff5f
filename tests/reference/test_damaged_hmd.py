"""Real rates that are cut, thinned, short or shocked. `damaged_rates.py` measures more of them."""

from dataclasses import replace

import numpy as np
import pytest

from engine.errors import ModelError
from engine.rates.catalogue import extrapolations
from engine.rates.fitting import fit_model
from engine.rates.preparation import cut_years, prepare
from engine.rates.settings import RatesSettings
from engine.rates.tables.gate import life_expectancy_at_birth
from engine.rates.tables.shocks import last_shock
from tests.support.damage import stopping_at, thinned
from tests.support.rates import HMD_CODES, hmd

SEXES = ["female", "male"]
QUICK = RatesSettings(trajectories=100, error_rounds=0)


@pytest.mark.parametrize(("age", "tolerance"), [(85, 0.15), (80, 0.3), (75, 0.5)])
def test_life_expectancy_without_the_old_ages(shared, age, tolerance):
    for code in HMD_CODES:
        for data in (cut_years(data, 1950, None) for data in hmd(shared, code)):
            whole, cut = (life_expectancy_at_birth(d)[0] for d in (data, stopping_at(data, age)))
            assert np.abs(cut - whole).mean() <= tolerance, code


@pytest.mark.parametrize("model", list(extrapolations()))
def test_fifty_thousand_swedish_men(shared, model):
    whole = cut_years(hmd(shared, "SWE")[1], 1990, 2019)
    first, *others = (
        fit_model([data], ["male"], replace(QUICK, model=model, end_year=2020))[0].central()[0]
        for data in (whole, *(thinned(whole, 50_000, seed) for seed in range(8)))
    )
    assert others == pytest.approx([first] * 8, abs=1.5)


@pytest.mark.parametrize("model", ["lee-miller", "direct-extrapolation"])
def test_fifty_thousand_russians_whose_swings_the_sexes_share(shared, model):
    whole = [cut_years(data, 1990, None) for data in hmd(shared, "RUS")]
    settings = replace(QUICK, model=model, end_year=2015)
    first, *others = (
        [result.central()[0] for result in fit_model(data, SEXES, settings)]
        for data in (whole, *([thinned(d, 25_000, seed) for d in whole] for seed in range(8)))
    )
    assert np.abs(np.subtract(others, first)).max() <= 1.5


def test_an_age_at_which_nobody_died_withholds_no_forecast(shared):
    village = [thinned(cut_years(data, 1990, None), 500, 3) for data in hmd(shared, "RUS")]
    assert not village[1].deaths[75].any()
    (men,) = fit_model(village, ["male"], replace(QUICK, model="lee-miller"))
    lower, upper = men.life_expectancy().interval(95)
    assert lower[0] < life_expectancy_at_birth(hmd(shared, "RUS")[1])[0][-1] < upper[0]


@pytest.mark.parametrize("model", ["lee-carter", "lee-miller", "direct-extrapolation"])
def test_smoothed_rates_of_hungarian_men_rise_from_80(shared, model):
    settings = replace(QUICK, model=model, first_year=1950, end_year=2070, smooth_old_ages=True)
    (result,) = fit_model(hmd(shared, "HUN"), ["male"], settings)
    for rates in (result.central_rates(), *result.rate_paths()):
        assert (np.diff(rates[80:], axis=0) > 0).all()
    (raw,) = fit_model(hmd(shared, "HUN"), ["male"], replace(settings, smooth_old_ages=False))
    assert (np.diff(raw.central_rates()[80:], axis=0) < 0).any()
    assert result.central()[0] == pytest.approx(raw.central()[0], abs=0.1)


def test_shocks_are_found_in_2020_and_not_before(shared):
    def shock(code, last_year):
        return last_shock(prepare(hmd(shared, code)[1], RatesSettings(last_year=last_year)))

    hit = [code for code in ("BGR", "GBRTENW", "HUN", "JPN", "SWE", "USA") if shock(code, 2020)]
    assert hit == ["BGR", "GBRTENW", "HUN", "SWE", "USA"]
    assert not any(shock(code, year) for code in hit for year in (2000, 2010, 2019))
    assert shock("SWE", 1918).label == "1918"


def test_the_collapse_of_us_males_after_2020_is_withheld(shared):
    settings = replace(QUICK, model="hyndman-ullah-robust", first_year=1980, end_year=2050)
    with pytest.raises(ModelError, match="The data end in a shock, in 2020"):
        fit_model(hmd(shared, "USA"), ["male"], settings)


def test_direct_extrapolation_s_intervals_hold(shared):
    settings = replace(QUICK, model="direct-extrapolation", first_year=1950, last_year=2019)
    held = []
    for code in ("SWE", "JPN", "USA", "GBRTENW"):
        true = [life_expectancy_at_birth(cut_years(d, 1950, 2019))[0] for d in hmd(shared, code)]
        for year in range(1970, 2010, 3):
            earlier = replace(settings, last_year=year, end_year=year + 10)
            for result, actual in zip(
                fit_model(hmd(shared, code), SEXES, earlier), true, strict=True
            ):
                lower, upper = result.life_expectancy().interval(80)
                later = actual[year - 1949 : year - 1939]
                held.append((lower <= later) & (later <= upper))
    assert np.mean(held, axis=0)[[4, 9]] == pytest.approx([0.8, 0.8], abs=0.1)
