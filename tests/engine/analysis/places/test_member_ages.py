"""A region by life table pools by the age structures of its own population file."""

from dataclasses import replace

import numpy as np
import pytest

from engine.analysis.analyses import Analyses, region_forecasts
from engine.analysis.places.member_ages import age_structure
from engine.analysis.places.regions import Region
from engine.analysis.places.weights import imported_weights
from engine.data.built_in.world_by_age import ABRIDGED_AGES, death_rates
from engine.loading import load_population
from engine.rates.tables.life_table import age_labels, life_expectancy
from tests.support.analysis import INDIA, JAPAN, run_of, un_males

WIDTHS = np.diff(ABRIDGED_AGES, append=105)
# Unlike the UN's: here the long-lived are the young ones.
PEOPLE = {
    INDIA: np.rint(1e5 * WIDTHS * np.exp(-((ABRIDGED_AGES / 80) ** 4))),
    JAPAN: np.rint(3e5 * WIDTHS * np.exp(-ABRIDGED_AGES / 20)),
}


def weights_of(folder, years=(1990,), sex="male", members=PEOPLE):
    rows = [
        f"{place.name},{sex},{year},{label},{count:.0f}"
        for place, counts in members.items()
        for year in years
        for label, count in zip(age_labels(ABRIDGED_AGES), counts, strict=True)
    ]
    (folder / "census.csv").write_text("\n".join(["country,sex,year,age,population", *rows]))
    return imported_weights(load_population([folder / "census.csv"]))


def test_the_pooled_life_table_is_that_of_the_summed_deaths_and_people(tmp_path):
    run = run_of(*map(un_males, PEOPLE))
    weights = weights_of(tmp_path, years=(1980, 1990, 2000, 2010))
    region = Region("Two", tuple(PEOPLE), weights, life_table=True)
    (pooled,) = region_forecasts(run, Analyses(), region)
    deaths = sum(death_rates().values[p.code][1, :, 3:7] * n[:, None] for p, n in PEOPLE.items())
    e0 = life_expectancy(deaths / sum(PEOPLE.values())[:, None], ABRIDGED_AGES, "male")
    assert pooled.history == pytest.approx(e0, abs=0.03)
    assert any("Age structures: census.csv." in caution for caution in pooled.cautions)
    totals = replace(region, weights=replace(weights, by_age=None))
    assert np.abs(region_forecasts(run, Analyses(), totals)[0].history - e0).max() > 1


def test_a_member_without_ages_is_named_and_keeps_the_built_in_ones(tmp_path):
    weights = weights_of(tmp_path)
    by_age = weights.by_age
    first = {name: values[:1] for name, values in vars(by_age).items()}
    weights = replace(weights, by_age=replace(by_age, **first))
    years = np.array([1990.0])
    assert age_structure(JAPAN, "male", years, weights) == pytest.approx(
        age_structure(JAPAN, "male", years, None)
    )
    region = Region("Two", tuple(PEOPLE), weights, life_table=True)
    (pooled,) = region_forecasts(run_of(*map(un_males, PEOPLE)), Analyses(), region)
    assert any("census.csv, but built in for Japan." in caution for caution in pooled.cautions)


def test_after_its_last_census_a_population_goes_on_ageing(tmp_path):
    shares = age_structure(JAPAN, "male", np.array([1990.0, 2050.0]), weights_of(tmp_path))
    assert shares[:, 0] == pytest.approx(PEOPLE[JAPAN] / PEOPLE[JAPAN].sum())
    then, later = shares[ABRIDGED_AGES >= 65].sum(axis=0)
    assert later > 2 * then


@pytest.mark.parametrize("sex", ["both", "female"])
def test_another_sex_s_structure_stands_in(tmp_path, sex):
    shares = age_structure(JAPAN, "male", np.array([1990.0]), weights_of(tmp_path, sex=sex))
    assert shares[:10, 0] == pytest.approx((PEOPLE[JAPAN] / PEOPLE[JAPAN].sum())[:10], rel=0.05)


def test_ages_without_people_leave_a_life_table(tmp_path):
    empty = {place: counts * (ABRIDGED_AGES < 90) for place, counts in PEOPLE.items()}
    region = Region("Two", tuple(PEOPLE), weights_of(tmp_path, members=empty), life_table=True)
    (pooled,) = region_forecasts(run_of(*map(un_males, PEOPLE)), Analyses(), region)
    assert np.isfinite(pooled.history).all() and np.isfinite(pooled.trajectories).all()
