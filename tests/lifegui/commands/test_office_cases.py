"""An office's files, from the command line to the run file or the forecast."""

import io

import pandas as pd
import pytest

from engine.storage.run_file import Study, load_study, save_study
from lifegui.cli import main
from tests.engine.loading.test_office_counts import DEATHS, PEOPLE, POOLED, UNSTATED
from tests.engine.loading.test_populations import CASES, CENSUSES, LIFE_TABLE, PROVINCES
from tests.support.bayes import small_run


@pytest.fixture
def add(tmp_path):
    """Each call adds to the run of the last, and gives its populations; None if it is refused."""
    path = tmp_path / "run.h5"
    save_study(path, Study(small_run()))

    def added(*words):
        nonlocal path
        new = path.with_stem(f"{path.stem}+")
        if main(["add", str(path), *map(str, words), "--out", str(new)]):
            return None
        path = new
        return load_study(new).run.own

    return added


@pytest.fixture
def rates(capsys):
    def first_forecast(*words):
        options = ["--model", "lee-miller", "--sex", "female", "--end-year", "2025"]
        assert main(["rates", *map(str, words), *options]) == 0
        out, err = capsys.readouterr()
        return pd.read_csv(io.StringIO(out)).query("period == 2020").central.iloc[0], err

    return first_forecast


def test_the_office_adds_its_nation_its_provinces_and_later_their_sizes(add, tmp_path):
    (testland,) = add(CENSUSES, LIFE_TABLE)
    assert testland.by_sex["male"].se.tolist() == [0.75] * 5 and len(testland.rates) == 2
    table = pd.read_csv(PROVINCES)
    table.drop(columns="Population").to_csv(tmp_path / "e0.csv", index=False)
    table.drop(columns="Life expectancy").to_csv(tmp_path / "sizes.csv", index=False)
    assert not add(tmp_path / "e0.csv", "--within", "Testland")[1].size
    own = add(tmp_path / "sizes.csv", "--within", "Testland", "--scale-to-nation")
    assert len(own) == 9 and own[1].size[0].value.tolist() == [1288000] * 2 and own[1].scaled
    assert own[1].by_sex["female"].value.tolist() == [65.8, 70.1]


def test_pooled_deaths_are_added_only_once_it_is_said_what_they_are(add, capsys):
    assert add(POOLED) is None and "--deaths sum" in capsys.readouterr().err
    (shire,) = add(POOLED, "--deaths", "sum")
    assert shire.by_sex["female"].value == pytest.approx(83.4, abs=0.06)


def test_a_town_and_a_country_keep_their_data_by_age(add):
    (town,) = add(CASES / "populations" / "small-town.csv")
    assert town.by_sex["female"].se.min() > 1 and town.size[0].value == pytest.approx(4000, abs=9)
    country = add(CASES / "populations" / "own-age-pattern.csv")[1]
    assert country.rates[0].rates[0, 0] == 0.04886


def test_deaths_of_unstated_age_lower_the_forecast(rates):
    e0, said = rates(UNSTATED)
    assert e0 == pytest.approx(59.4, abs=0.06) and "unstated age" in said


def test_triangles_give_the_forecast_of_their_sums(rates, tmp_path):
    sums = pd.read_csv(DEATHS).groupby(["location", "sex", "year", "age"]).deaths.sum()
    sums.to_csv(tmp_path / "sums.csv")
    assert rates(DEATHS, PEOPLE)[0] == rates(tmp_path / "sums.csv", PEOPLE)[0]


def test_one_error_serves_the_values_that_state_none(add):
    add(CENSUSES, "--error", 2)
    nation, province, *_ = add(PROVINCES, "--within", "testland", "--error", 0.5)
    assert set(nation.series[0].se) == {0.75} and set(province.series[0].se) == {0.5}


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--within", "Lemuria"], "have one called “Lemuria”"),
        (["--scale-to-nation"], "needs --within"),
        (["--error", "-1"], "--error is -1"),
    ],
)
def test_what_cannot_be_added_is_refused_with_its_cause(add, capsys, tmp_path, words, cause):
    assert add(PROVINCES, *words) is None and cause in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["run.h5"]
