from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from engine.analysis.analyses import Analyses, full_projection
from engine.analysis.life_tables import recommended_life_tables, series_of, with_rates
from engine.analysis.places.adding import with_areas
from engine.analysis.places.age_patterns import abridged_log_rates, age_pattern, pattern_of
from engine.analysis.places.regions import Region
from engine.analysis.places.weights import built_in_weights
from engine.bayes.project.projecting import with_own
from engine.cautions import warnings_among
from engine.data.calendar import Timeline
from engine.data.location import Location
from engine.data.population import joined
from engine.loading import load_mortality, load_own_series
from engine.rates.fitting import fit_model
from engine.rates.patterns.built_in import built_in_rates
from engine.rates.patterns.world_pattern import world_pattern
from engine.rates.settings import RatesSettings
from engine.rates.tables.steady_rates import steady_log_rates
from engine.storage.older import opened
from engine.storage.run_file import Study, load_study, save_study
from engine.storage.values import codec_of
from tests.support.bayes import small_run
from tests.support.own import JAPAN, own_series
from tests.support.small_areas import YEARS, counted

CASES = Path(__file__).resolve().parents[3] / "cases"
TESTLAND, PAIR = Location("Testland"), ("female", "male")


@cache
def office():
    files = [CASES / "office" / name for name in ("censuses.csv", "life-table.csv")]
    provinces = load_own_series([CASES / "office/provinces.csv"], areas=True).series
    return with_own(small_run(), with_areas(load_own_series(files).series, provinces, TESTLAND))


def test_a_nation_and_its_provinces_start_from_its_life_table_also_when_reopened(tmp_path):
    save_study(tmp_path / "run.h5", Study(office()))
    study, given = load_study(tmp_path / "run.h5"), office().own[0].rates
    for result, table in zip(
        recommended_life_tables(study, TESTLAND.key, 2030), given, strict=True
    ):
        start = result.fit.log_rates(np.zeros(1), np.ones(1))
        assert np.exp(start) == pytest.approx(table.rates) and "its own age" in result.description
        assert result.history.rates[:, -1] == pytest.approx(table.rates[:, 0], rel=0.02)
        assert not any(
            c.scope == "ages" for c in warnings_among(result.cautions)
        )  # of its own hump
    province = study.run.own[1].location
    female, _ = recommended_life_tables(study, province.key, 2030)
    assert "the age pattern of Testland" in female.description and female.data.is_stand_in
    assert np.array_equal(female.data.rates, given[0].rates)


def test_infant_mortality_is_the_population_s_own():
    own = load_own_series([CASES / "populations/own-age-pattern.csv"]).series
    run = with_own(small_run(), joined(own, [own_series()]))
    (result,) = recommended_life_tables(Study(run), TESTLAND.key, 2030)
    assert result.central_rates()[0, 0] == pytest.approx(0.038, abs=0.002)


def test_each_sex_takes_the_first_pattern_that_has_it():
    nation = office().own[0]
    partial = replace(nation, rates=nation.rates[:1])
    found = age_pattern(TESTLAND, PAIR, [partial])
    assert [(d.sex, d.built_in) for d in found] == [("female", False), ("male", True)]
    assert (
        len(recommended_life_tables(Study(with_own(office(), (partial,))), TESTLAND.key, 2030)) == 2
    )
    female, male, both = age_pattern(TESTLAND, ["both"], [nation])
    assert ((female.rates < both.rates) & (both.rates < male.rates)).all() and not both.is_stand_in
    (area,) = with_areas((), [own_series()], JAPAN)
    assert pattern_of(area.location, "male", [area]).lender == "Japan"


def test_a_noisy_area_is_steadied_towards_its_nation_and_freed_of_chance():
    random, flat = np.random.default_rng(5), np.zeros(len(YEARS))
    nation, _ = counted("Testland", 5e7, flat, random)
    towns = [counted(f"Town {n}", 8_000, flat, random) for n in range(5)]
    own = with_areas([series_of(nation)], [series_of(rates) for rates, _ in towns], TESTLAND)
    recent, world = np.arange(10) >= 5, world_pattern(2019)
    true = np.log(nation[0].rates[:, recent].mean(axis=1))
    within, alone = (
        np.abs([steady_log_rates(data, recent, world) - true for data in rates]).mean()
        for rates in (
            [pattern_of(p.location, "female", own) for p in own[1:]],
            [r[0] for r, _ in towns],
        )
    )
    assert within < 0.08 and within < alone / 2
    study = Study(with_own(small_run(), own))
    result, _ = recommended_life_tables(study, own[1].location.key, 2025)
    truth = [towns[0][1]["Town 0", "female", year] for year in YEARS[:10]]
    assert np.abs(own[1].by_sex["female"].value - truth).max() > 2
    assert result.life_expectancy().history == pytest.approx(truth, abs=1)


def test_a_region_pools_its_members_own_patterns():
    provinces = tuple(each.location for each in office().own[1:3])
    of_areas = Region("North", provinces, built_in_weights(provinces), life_table=True)
    mixed = Region("Two", (TESTLAND, JAPAN), None, life_table=True)
    study = Study(office(), Analyses(regions=(of_areas, mixed)))
    said = full_projection(study.run, study.analyses).find("name:North", "male").cautions
    assert "from Testland" in str(said) and "Age patterns: censuses.csv" in str(said)
    assert recommended_life_tables(study, "name:North", 2030)[0].data.lender == "Testland"
    infants = [
        np.exp(abridged_log_rates(pattern_of(place, "female", office().own), np.array([2019])))[
            0, 0
        ]
        for place in mixed.members
    ]
    pooled = recommended_life_tables(study, "name:Two", 2030)[0].data
    assert infants[0] == pytest.approx(0.04466) and infants[0] / 2 < pooled.rates[0, 0] < infants[0]


def test_rates_join_the_area_of_their_name_and_their_years_can_be_chosen():
    rates = load_mortality([CASES / "populations/small-town.csv"])
    rates = [replace(data, location=Location("Province A")) for data in rates]
    own = with_rates(office().own, rates, 2012, 2015)
    area = own[1]
    assert len(own) == 9 and area.within == TESTLAND and area.series == office().own[1].series
    assert area.computed[0].years.tolist() == [2012, 2013, 2014, 2015]
    assert with_rates(own, area.rates, 2012, 2015) == own
    assert len(with_rates(own, area.rates)[1].computed[0]) == 10


def test_a_lender_that_an_older_file_chose_is_known_and_kept():
    lent = built_in_rates(JAPAN, Location("Russia", 643))
    saved = fit_model(lent, PAIR, RatesSettings("bayesian", end_year=2030), small_run().projection)
    tree = codec_of(Study).pack(Study(rates=tuple(saved)))
    for result in tree["rates"].values():
        del result["data"]["built_in"], result["data"]["lender"]
    study = replace(opened({"rates": tree["rates"]}, Study, 3), run=small_run())
    _, male = recommended_life_tables(study, JAPAN.key, 2030)
    assert "the UN's age pattern of Russia" in male.description
    assert male.central_rates() == pytest.approx(saved[1].central_rates())


def test_the_years_of_an_earlier_result_do_not_hide_a_newer_life_table():
    run, years = office(), RatesSettings("bayesian", 2019, 2019, 2030)
    saved = fit_model(age_pattern(TESTLAND, PAIR, run.own), PAIR, years, run.projection)
    newer = [
        replace(d, timeline=Timeline(2022, 1, 1), rates=d.rates * 0.9) for d in run.own[0].rates
    ]
    study = Study(with_own(run, with_rates(run.own, newer)), rates=tuple(saved))
    assert "life table of 2022" in str(recommended_life_tables(study, TESTLAND.key, 2030)[0].notes)
