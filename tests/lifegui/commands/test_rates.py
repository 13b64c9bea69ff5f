import io

import pandas as pd
import pytest

from engine.rates.tables.life_table import age_labels
from engine.storage.run_file import Study, save_study
from lifegui.cli import main
from tests.support.bayes import small_run
from tests.support.rates import ABRIDGED, simulated

SUMMARY = "location,code,sex,period,median,lower80,upper80,lower95,upper95,mean,central"


@pytest.fixture
def rates(capsys):
    def run(options, *files):
        status = main(["rates", *map(str, files), *options.split()])
        out, err = capsys.readouterr()
        return (pd.read_csv(io.StringIO(out)) if status == 0 else status), err

    return run


@pytest.fixture
def rates_file(tmp_path):
    """Abridged rates of two countries, of which Chile has too few years, and no word of the sex."""
    data = simulated(ages=ABRIDGED, periods=12)
    lines = ["country,year,age,death rate"] + [
        f"{country},{period.label},{age},{data.rates[row, column]}"
        for country, first in (("Chile", 10), ("Peru", 0))
        for column, period in list(enumerate(data.timeline))[first:]
        for row, age in enumerate(age_labels(ABRIDGED))
    ]
    path = tmp_path / "rates.csv"
    path.write_text("\n".join(lines))
    return path


def test_the_example_gives_the_summary_and_says_how(rates):
    table, told = rates("--model lee-miller --last-year 2005 --end-year 2010 --age 65")
    assert ",".join(table) == SUMMARY
    assert table.period.tolist() == [*range(2006, 2011)] * 2
    assert table.central[table.sex == "female"].between(18.5, 20).all()
    assert "Lee-Miller; fitted to 1974–2005, ages 0–99+; jump-off from observed rates" in told


def test_hmd_files_give_what_r_gives(rates, shared):
    files = [shared / f"data/hmd/HUN.{kind}_1x1.txt" for kind in ("Deaths", "Exposures")]
    options = "--sex female --first-year 1960 --last-year 2014 --end-year 2034"
    table, _ = rates(f"--model lee-carter {options}", *files)
    assert table.central.iloc[-1] == pytest.approx(81.15, abs=0.02)


def test_direct_extrapolation_reads_both_sexes_for_one(rates):
    options = "--model direct-extrapolation --end-year 2030 --error-rounds 0"
    both, _ = rates(options)
    male, told = rates(f"{options} --sex male --variants")
    assert ",".join(both) == SUMMARY
    assert male.central.tolist() == both.central[both.sex == "male"].tolist()
    assert male.low.iloc[-1] < male.central.iloc[-1] < male.high.iloc[-1]
    assert "females and males together" in told


def test_one_failed_location_does_not_stop_the_others(rates, rates_file):
    table, told = rates("--model lee-miller --sex male --end-year 2025", rates_file)
    assert set(table.location) == {"Peru"}
    assert "Left out. Chile, males" in told


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--model lee-miller", "sex"),
        ("--model lee-carter --sex male --location peru", "choose Lee-Miller"),
        ("--model lee-miller --sex male --location 604 --age 62", "nearest is 60"),
        ("--model lee-miller --sex male --location Mars", "among Chile and Peru"),
        ("--model lee --sex male", "lee-carter-poisson"),
        ("--model bayesian --sex male", "--run RUN.h5"),
    ],
)
def test_refusals(rates, rates_file, options, words):
    status, told = rates(options, rates_file)
    assert status == 2
    assert words in told


@pytest.mark.parametrize(
    ("table", "column", "rows"),
    [("rates", "upper95", 200), ("life-table", "Lx", 200), ("trajectories", "value", 2000)],
)
def test_other_tables(rates, table, column, rows):
    printed, _ = rates(f"--model lee-carter --sex male --end-year 2014 --table {table}")
    assert len(printed) == rows
    assert (printed[column] > 0).all()
    assert set(printed.location + printed.sex) == {"Denmarkmale"}


def test_backtest(rates):
    table, _ = rates("--model lee-miller --backtest 3")
    assert table.n.tolist() == [6, 4, 2]


def test_rates_for_a_saved_bayesian_run(rates, tmp_path):
    run = small_run()
    save_study(tmp_path / "run.h5", Study(run))
    table, _ = rates("--model bayesian --sex male", "--run", tmp_path / "run.h5")
    expected = run.projection.find("208", "male").interval(80)[1]
    assert table.upper80.to_numpy() == pytest.approx(expected, abs=0.01)
