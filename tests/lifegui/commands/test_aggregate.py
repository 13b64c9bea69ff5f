import io

import numpy as np
import pandas as pd
import pytest

from engine.analysis.adjustments import shift
from engine.analysis.analyses import Analyses
from engine.storage.run_file import save_study
from engine.storage.study import Study
from lifegui.cli import main
from tests.support.bayes import small_run


@pytest.fixture(scope="module")
def run_file(tmp_path_factory):
    """With Japan's males shifted by a year."""
    path, japan = tmp_path_factory.mktemp("aggregate") / "run.h5", males("392")
    adjustment = shift(japan, 1, japan.future[0], japan.future[-1])
    save_study(path, Study(small_run(), Analyses((adjustment,))))
    return path


@pytest.fixture
def aggregate(run_file, capsys):
    def run(*words):
        assert main(["aggregate", str(run_file), *map(str, words)]) == 0
        printed = capsys.readouterr()
        return pd.read_csv(io.StringIO(printed.out)), printed.err

    return run


def males(key):
    return small_run().projection.find(key, "male")


def median_with(india):
    paths = india * males("356").trajectories + (1 - india) * males("524").trajectories
    return np.median(paths, axis=0)


@pytest.mark.parametrize(
    "text",
    [
        "code,weight\n356,3\n524,1\n",
        "country_code\tweight\n356\t0.75\n524\t0.25\n392\t5\n",
        "country;weight\nIndia;7,5\nNepal;2,5\n",
        "India,75\nNepal,25\n",
        "356,1500\n524,500\n",
        "code,population\n356,2100\n524,700\n",
        "country,country_code,age,2005,2010\n"
        "India,356,0-4,10,20\nIndia,356,5+,20,40\nNepal,524,0-4,9,1\nNepal,524,5+,1,19\n",
    ],
)
def test_weights_come_from_a_simple_table_or_a_population_file(aggregate, tmp_path, text):
    (tmp_path / "weights.csv").write_text(text)
    table, _ = aggregate("--members", "356,524", "--weights", tmp_path / "weights.csv")
    assert ",".join(table) == "location,code,sex,period,median,lower80,upper80,lower95,upper95,mean"
    assert np.allclose(table.query("sex == 'male'")["median"], median_with(0.75))


def test_the_built_in_population_is_the_default_and_missing_members_are_named(aggregate):
    table, notes = aggregate("--members", "IND,Nepal,64", "--sex", "male", "--weights-year", 2020)
    assert np.allclose(table["median"], median_with(0.98), atol=0.03)
    assert "Bhutan (not in this run). The rest hold 99.9%" in notes and "Not converged" in notes


def test_a_region_of_one_country_is_that_country_with_its_adjustments(aggregate):
    table, notes = aggregate("--members", "392", "--sex", "male", "--name", "=1+1", "--correlated")
    assert np.allclose(table["upper80"], males("392").interval(80)[1] + 1)
    assert set(table["location"]) == {"=1+1"} and "Adjusted by the user in Japan" in notes


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--members", "356,Narnia"], "“Narnia”"),
        (["--members", ","], "no members"),
        (["--members", "64"], "none of its members"),
        (["--members", "356", "--sex", "both"], "Choose female or male"),
        (["--members", "356,524", "--weights", "absent.csv"], "absent.csv"),
    ],
)
def test_a_refusal_is_one_message_and_status_2(run_file, capsys, words, cause):
    assert main(["aggregate", str(run_file), *words]) == 2
    printed = capsys.readouterr()
    assert cause in printed.err and not printed.out


def test_by_life_table_follows_the_adjustments_and_says_how(aggregate):
    mean, _ = aggregate("--members", "JPN,AFG", "--sex", "male")
    pooled, told = aggregate("--members", "JPN,AFG", "--sex", "male", "--life-table")
    assert list(pooled) == list(mean) and not np.allclose(pooled["median"], mean["median"], 0, 0.1)
    assert "own life table" in told and "in Japan" in told and "weighted mean" not in told
    alone, _ = aggregate("--members", "JPN", "--sex", "male", "--life-table")
    assert alone["median"].to_numpy() == pytest.approx(males("392").median + 1, abs=0.02)
