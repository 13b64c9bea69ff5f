"""All that files hold for a place becomes one population."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from engine.data.calendar import Period
from engine.errors import DataError
from engine.loading import load_own_series
from tests.support.towns import town, towns

CASES = Path(__file__).parents[2] / "cases"
CENSUSES, LIFE_TABLE, PROVINCES = (
    CASES / "office" / f"{name}.csv" for name in ("censuses", "life-table", "provinces")
)


def saved(folder, name, table):
    text = table if isinstance(table, str) else table.to_csv(index=False)
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def test_censuses_and_a_life_table_are_one_place_and_one_measurement():
    (testland,) = load_own_series([CENSUSES, LIFE_TABLE]).series
    assert [data.sex for data in testland.rates] == ["female", "male"]
    assert testland.by_sex["female"].value.tolist() == [50.2, 53.8, 60.3, 63.4, 67.6]
    assert [s.value[0] for s in testland.computed] == pytest.approx([67.6, 63.2], abs=0.15)


def test_a_life_table_adds_the_years_that_are_not_stated(tmp_path):
    stated = saved(tmp_path, "e0.csv", "Country,Year,Female e0\nTestland,2000,60.3")
    (testland,) = load_own_series([stated, LIFE_TABLE]).series
    assert testland.by_sex["female"].years.tolist() == [2000, 2019]
    assert [len(each) for each in testland.series] == [1]


def test_a_population_beside_life_expectancy_is_the_size():
    provinces = load_own_series([PROVINCES], areas=True).series
    assert len(provinces) == 8 and {each.location.kind for each in provinces} == {"area"}
    assert [each.value.tolist() for each in provinces[1].size] == [[1377000] * 2] * 2


@pytest.mark.parametrize("heading", ["Population", "Exposure"])
def test_towns_get_their_rates_errors_and_sizes(tmp_path, heading):
    table = towns(3).rename(columns={"Population": heading})
    found = load_own_series([saved(tmp_path, "towns.csv", table)], areas=True).series
    assert [each.people("both", np.array([2015.0]))[0] for each in found] == pytest.approx(
        [5_000, 15_000, 25_000], abs=15
    )
    errors = [each.by_sex["male"].se.mean() for each in found]
    assert errors[0] / errors[2] == pytest.approx(5**0.5, rel=0.2)
    assert all(len(each.rates) == 2 and not each.series for each in found)


def test_an_area_is_one_place_whatever_each_file_calls_its_column(tmp_path):
    counts = saved(tmp_path, "counts.csv", town("Northshire", 9_000, 1))
    stated = saved(tmp_path, "e0.csv", "Province,Year,Female e0\nNorthshire,2000,79.5")
    (area,) = load_own_series([counts, stated]).series
    assert area.location.kind == "area" and len(area.by_sex["female"]) == 11


def test_sizes_alone_serve_a_place_that_is_known_and_no_other(tmp_path):
    known = load_own_series([CENSUSES]).series
    text = "Name,Year,Population (thousands)\nTestland,2010,900\nTestland,2019,950\nErewhon,2019,7"
    sizes = saved(tmp_path, "sizes.csv", text)
    loaded = load_own_series([sizes], known=known)
    (testland,) = loaded.resized
    assert testland.size[0].by_period == {Period(2010, 2010): 9e5, Period(2019, 2019): 9.5e5}
    assert testland.series == known[0].series and not loaded.series
    assert "no life expectancy for Erewhon" in loaded.findings[-1].text
    assert load_own_series([CENSUSES, sizes]).series[0].size == testland.size
    with pytest.raises(DataError, match="holds population, and no life expectancy"):
        load_own_series([sizes])


def test_some_ages_are_not_the_size_of_all(tmp_path):
    text = "Country,Year,Sex,Age,Population\nTestland,2019,Male,0-4,50\nTestland,2019,Male,5-9,40"
    assert not load_own_series([CENSUSES, saved(tmp_path, "young.csv", text)]).series[0].size


def test_rates_that_make_no_life_table_do_not_cost_the_stated_values(tmp_path):
    old = pd.read_csv(LIFE_TABLE).query("Age >= '60'")
    loaded = load_own_series([CENSUSES, saved(tmp_path, "old.csv", old)])
    assert not loaded.series[0].rates and len(loaded.series[0].series) == 2
    assert any("give no life table" in finding.text for finding in loaded.findings)


@pytest.mark.parametrize("order", [1, -1])
def test_a_life_table_may_state_the_census_figure_with_more_decimals(tmp_path, order):
    table = pd.read_csv(LIFE_TABLE).query("Sex == 'Female'")
    path = saved(tmp_path, "table.csv", table.assign(ex=np.where(table.Age == "0", 67.63, np.nan)))
    (alone,) = load_own_series([path]).series
    assert alone.series[0].value.tolist() == [67.63] and alone.rates
    female = load_own_series([CENSUSES, path][::order]).series[0].by_sex["female"]
    assert female.se.tolist() == [0.75] * 5 and female.value[-1] == pytest.approx(67.6, abs=0.04)


def test_a_stated_value_has_the_error_of_the_counts_behind_it(tmp_path):
    stated = saved(
        tmp_path, "e0.csv", "Location,Year,Female e0\nTesttown,2000,80\nTesttown,2019,84"
    )
    (place,) = load_own_series([stated, CASES / "populations" / "small-town.csv"]).series
    female = place.by_sex["female"]
    assert (female.value[-1], female.se[0]) == (84, 0)
    assert female.se[-1] == place.computed[0].se[-1] > 1
