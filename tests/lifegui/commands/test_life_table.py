import io
from pathlib import Path

import pandas as pd
import pytest

from lifegui.cli import main

CASES = Path(__file__).resolve().parents[2] / "cases"
COLUMNS = "location,code,sex,period,age,mx,qx,ax,lx,dx,Lx,Tx,Sx,ex,ex_se,ex_lower95,ex_upper95"


@pytest.fixture
def life_table(capsys):
    def run(name, *options):
        status = main(["life-table", str(CASES / name), *map(str, options)])
        out, err = capsys.readouterr()
        return (pd.read_csv(io.StringIO(out)) if out else status), err

    return run


@pytest.mark.parametrize(
    ("name", "options", "period", "e0", "se"),
    [
        ("small-town", ["--pool", 5], "2015-2019", [83.1, 80.05], [0.83, 0.64]),
        ("pooled-deaths", ["--deaths", "sum"], "2017-2019", [83.4, 79.6], [0.18, 0.17]),
    ],
)
def test_life_expectancy_and_its_error(life_table, name, options, period, e0, se):
    table, told = life_table(f"populations/{name}.csv", *options)
    births = table[(table.age == 0) & (table.period == period)]
    assert ",".join(table) == COLUMNS and "Chiang" in told
    assert births.ex.tolist() == pytest.approx(e0, abs=0.06)
    assert births.ex_se.tolist() == pytest.approx(se, abs=0.006)


def test_single_years_of_a_small_town_are_not_to_be_published(life_table):
    table, told = life_table("populations/small-town.csv", "--sex", "male", "--first-year", 2018)
    assert set(table.sex) == {"male"} and set(table.period) == {2018, 2019}
    assert "2018 and 2019 rests on 5,000 person-years or fewer" in told


def test_rates_alone_have_no_errors_and_can_be_ungrouped(life_table, tmp_path):
    wide, _ = life_table("office/life-table.csv")
    out = tmp_path / "single.csv"
    assert life_table("office/life-table.csv", "--single-ages", "--out", out)[0] == 0
    fine = pd.read_csv(out)
    assert fine.age.tolist() == [*range(101)] * 2 and fine.loc[:, "ex_se":].isna().all(axis=None)
    assert "no standard errors" in (tmp_path / "single.notes.txt").read_text(encoding="utf-8")
    shared = fine[fine.age.isin(wide.age)]
    assert shared.lx.to_numpy() == pytest.approx(wide.lx.to_numpy())
    assert shared.ex.to_numpy() == pytest.approx(wide.ex.to_numpy(), abs=0.06)


@pytest.mark.parametrize(
    ("name", "options", "reason"),
    [
        ("office/censuses.csv", [], "no death rates by age"),
        ("office/life-table.csv", ["--location", "Peru"], "Peru"),
        ("office/life-table.csv", ["--sex", "both"], "only for female, male"),
        ("office/life-table.csv", ["--last-year", 2000], "hold no data"),
        ("office/life-table.csv", ["--pool", -2], "from 1 to 50"),
    ],
)
def test_refusals(life_table, name, options, reason):
    status, told = life_table(name, *options)
    assert status == 2 and reason in told
