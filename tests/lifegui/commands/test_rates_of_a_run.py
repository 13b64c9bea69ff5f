import io
from pathlib import Path

import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from engine.rates.tables.life_table import age_labels, life_expectancy
from engine.storage.run_file import Study, save_study
from lifegui.cli import main
from tests.support.bayes import small_run
from tests.support.rates import ABRIDGED, simulated


@pytest.fixture(scope="module")
def run_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("rates") / "run.h5"
    save_study(path, Study(small_run()))
    return path


@pytest.fixture
def rates(run_file, capsys):
    def run(options, *words):
        base = ["rates", "--model", "bayesian", "--run", str(run_file)]
        status = main([*base, *options.split(), *map(str, words)])
        out, err = capsys.readouterr()
        return (pd.read_csv(io.StringIO(out)) if out else status), err

    return run


def test_a_country_needs_no_file(rates):
    table, told = rates("--location JPN")
    expected = small_run().projection.find("392", "male")
    males = table[table.sex == "male"]
    assert males.upper80.to_numpy() == pytest.approx(expected.interval(80)[1], abs=0.01)
    assert "Data: Simulated data." in told and "Age pattern: United Nations" in told
    assert "classic method" in told and "borrowed" not in told


def test_a_pattern_is_borrowed_from_a_country_a_region_or_a_file(rates, tmp_path):
    own, _ = rates("--location Nepal --table rates --forecast-year 2020")
    path = tmp_path / "lender.csv"
    lender = own.assign(location="Lendland", period=2019, rate=own.central)
    lender = lender[["location", "sex", "period", "age", "rate"]]
    lender.rename(columns={"rate": "death rate"}).to_csv(path, index=False)
    for name, *files in (["Russia"], ["Southern Africa"], ["Lendland", path]):
        options = "--location Nepal --table rates --forecast-year 2020 --pattern"
        table, told = rates(options, name, *files)
        assert f"borrowed from {name}" in told and set(table.location) == {"Nepal"}
        differs = (table.central / own.central).between(0.8, 1.25).mean() < 0.8
        assert differs == (not files)


def test_rates_of_a_place_that_the_run_lacks_are_projected_as_an_own_series(rates, tmp_path):
    data, path = simulated(ages=ABRIDGED, periods=6, size=1e8), tmp_path / "own.csv"
    table = pd.DataFrame(data.rates, age_labels(ABRIDGED), data.timeline.labels).stack()
    table = table.rename_axis(["age", "year"]).rename("death rate").reset_index()
    table.assign(country="Atlantis", sex="female").to_csv(path, index=False)
    summary, told = rates("", path)
    last = life_expectancy(data.rates[:, -1], ABRIDGED, "female")
    assert summary.period[0] == 2020 and summary.central[0] == pytest.approx(last, abs=0.5)
    assert "Atlantis: fitted against the world" in told


def test_cohorts(rates):
    table, told = rates("--location Sweden --table cohort --age 65")
    columns = "location,code,sex,cohort,age,median,lower80,upper80,lower95,upper95"
    assert ",".join(table) == columns and set(table.age) == {65}
    assert table.cohort.tolist() == [*range(1885, 2031)] * 2 and "outlive the forecast" in told
    one, _ = rates("--location Sweden --table cohort-life-table --age 65 --cohort 1970 --sex male")
    assert one.ex_median[0] == pytest.approx(table[table.cohort == 1970]["median"].iloc[1])


def test_one_workbook_holds_both_sexes_and_the_chosen_years(rates, tmp_path):
    years, path = "--location Chile --forecast-year 2032 --forecast-year 2100", tmp_path / "a.xlsx"
    assert rates(f"{years} --table workbook --out", path)[0] == 0
    printed, _ = rates(f"{years} --table life-table")
    book = CalamineWorkbook.from_path(path)
    assert book.sheet_names[:2] == ["Females", "Males"] and book.sheet_names[-1] == "Notes"
    for sex in ("female", "male"):
        titles, *rows = book.get_sheet_by_name(f"{sex.title()}s").to_python()
        sheet = pd.DataFrame(rows, columns=titles)
        assert sheet.period.unique().tolist() == ["2030-2035", "2095-2100"]
        assert sheet.qx.to_numpy() == pytest.approx(printed.qx[printed.sex == sex], rel=1e-6)
    assert "converged" in str(book.get_sheet_by_name("Notes").to_python())


def test_a_backtest_fits_the_run_s_world_without_the_held_back_years(rates):
    table, told = rates("--backtest 2 --trajectories 100 --workers 1 --sex female")
    assert table.n.tolist() == [2, 1] and (table.mae_e0 < 1).all()
    assert "Simulated data, through 2010 only" in told


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ("--location Peru", "no location “Peru”"),
        ("--pattern Peru", "needs --location"),
        ("--location Chile --pattern Mars", "known as “Mars”"),
        ("--location Chile --pattern Somalia", "region such as Eastern Africa"),
        ("--location Chile --sex both", "does not include Chile, both"),
        ("--location Chile --table life-table --forecast-year 2010", "2010 is not forecast"),
        ("--location Chile --cohort 2000", "goes with --table cohort"),
        ("--location Chile --table workbook", "needs --out"),
        ("--location Chile --backtest 1", "own death rates"),
    ],
)
def test_refusals(rates, options, reason):
    status, told = rates(options)
    assert status != 0 and reason in told


def test_the_chosen_years_cut_the_series_that_is_projected(rates, tmp_path):
    whole, part = Path(__file__).parents[2] / "cases/populations/small-town.csv", tmp_path / "a.csv"
    pd.read_csv(whole).query("2012 <= Year <= 2016").to_csv(part, index=False)
    years = "--first-year 2012 --last-year 2016 --end-year 2020"
    chosen, _ = rates(years, whole)
    assert chosen.period[0] == 2017
    pd.testing.assert_frame_equal(chosen, rates("--end-year 2020", part)[0])
    assert "The last year, 2000, limits only the age" in rates("--last-year 2000 --sex male")[1]
