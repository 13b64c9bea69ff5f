"""The recommended forecast and regions by life table, against the UN's own figures."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

from engine.analysis.analyses import Analyses, region_forecasts
from engine.analysis.places.members import un_regions
from engine.analysis.places.weights import imported_weights
from engine.data.built_in import locations
from engine.data.calendar import Timeline
from engine.loading import load_mortality, load_population
from engine.projection import Forecast, Projection
from engine.rates.fitting import fit_model
from engine.rates.patterns.built_in import built_in_rates
from engine.rates.settings import RatesSettings
from tests.support.analysis import run_of
from tests.support.rates import hmd

SEXES = ("female", "male")
CONTINENTS = ("Africa", "Asia", "Europe", "Latin America and the Caribbean", "Northern America")


@cache
def un_table(shared, name, sex):
    path = shared / "data" / name.format(sex[0].upper())
    return pd.read_csv(path, sep="\t").set_index("country_code")


def un_projection(shared, place):
    """The UN's yearly median, and a path to either side of it."""
    forecasts = []
    for sex in SEXES:
        past = un_table(shared, "wpp2024/e0{}.txt", sex).loc[place.code, "1950":"2023"]
        future = un_table(shared, "wpp2024/e0{}proj.txt", sex).loc[place.code, "2024":"2100"]
        paths = future.to_numpy(float) + np.outer([-8, 0, 8], np.linspace(0.1, 1, 77))
        forecasts.append(Forecast(place, sex, Timeline(1950, 1, 151), past.to_numpy(float), paths))
    return Projection(tuple(forecasts), "UN")


@pytest.mark.parametrize("rates", ["built in", "HMD"])
@pytest.mark.parametrize("code", ["JPN", "RUS", "HUN", "SWE"])
def test_2100_has_its_e0_the_un_s_infant_rates_and_no_crossing(shared, code, rates):
    place = locations.find(code)
    population = built_in_rates(place)
    if rates == "HMD":
        population = [replace(data, location=place) for data in hmd(shared, code)]
    projection = un_projection(shared, place)
    female, male = results = fit_model(population, SEXES, RatesSettings("bayesian"), projection)
    for result, forecast in zip(results, projection.forecasts, strict=True):
        assert result.life_expectancy().trajectories == pytest.approx(
            forecast.trajectories, abs=0.01
        )
        theirs = un_table(shared, "wpp2024/mx{}5.txt", forecast.sex).loc[place.code, "2095-2100"]
        assert 1 / 5 < result.central_rates()[0, -1] / theirs.iloc[0] < 5
    above = male.central_rates() > female.central_rates()
    assert above[above[:, 0] | (male.data.rates[:, -1] > female.data.rates[:, -1])].all()


def test_boys_who_gained_faster_than_girls_do_not_vanish_from_the_deaths(shared):
    population = load_mortality([shared / "cases/rates/7-two-sexes.csv"])
    sweden = un_projection(shared, locations.find("SWE"))
    forecasts = tuple(replace(f, location=population[0].location) for f in sweden.forecasts)
    results = fit_model(population, SEXES, RatesSettings("bayesian"), Projection(forecasts, "UN"))
    girls, boys = (result.central_rates()[0] for result in results)
    assert girls[-1] > 1e-4 and (boys > girls).all()


@pytest.fixture(scope="module")
def run_2019(shared):
    """The UN's estimates of 2019, and a projection of no interest."""
    forecasts = []
    for sex in SEXES:
        table = un_table(shared, "wpp2019/e0{}.txt", sex).loc[:, "1950-1955":"2015-2020"]
        for code, row in table[table.index < 900].iterrows():
            e0, timeline = row.to_numpy(), Timeline(1950, 5, 15, 5)
            forecasts.append(Forecast(locations.by_code(code), sex, timeline, e0, e0[None, -1:]))
    return run_of(*forecasts)


def errors_by_life_table(shared, run, name, **changes):
    (region,) = (r for r in un_regions(run.projection.locations) if r.name == name)
    for forecast in region_forecasts(run, Analyses(), replace(region, life_table=True, **changes)):
        table = un_table(shared, "wpp2019/e0{}.txt", forecast.sex)
        theirs = table.loc[locations.find(name).code, "1950-1955":"2015-2020"].to_numpy(float)
        yield np.abs(forecast.history - theirs).mean()


@pytest.mark.parametrize("name", ["World", *CONTINENTS])
def test_regions_by_life_table_are_the_un_s(shared, run_2019, name):
    assert max(errors_by_life_table(shared, run_2019, name)) < 0.3


def test_oceania_is_too_with_the_populations_of_the_same_revision(shared, run_2019):
    """The built-in revision has a quarter fewer people in Papua New Guinea in 1950."""
    population = load_population([shared / f"data/wpp2019/pop{sex}.txt" for sex in "FM"])
    assert population.notes == ()
    weights = imported_weights(population)
    for name in ("Oceania", "World", *CONTINENTS):
        assert max(errors_by_life_table(shared, run_2019, name, weights=weights)) < 0.3, name
