import io
from dataclasses import replace

import pandas as pd
import pytest

from engine.data.location import Location
from engine.storage.run_file import Study, save_study
from lifegui.cli import main
from tests.support.analysis import INDIA, JAPAN, NEPAL, random_walk, run_of
from tests.support.bayes import small_run

TEN_YEARLY = run_of(*(random_walk(place, step=10, periods=8) for place in (INDIA, NEPAL)))


@pytest.fixture
def export(tmp_path, capsys):
    def table(run, *options):
        made = replace(small_run(), panel=run.panel, projection=run.projection)
        save_study(tmp_path / "run.h5", Study(made))
        status = main(["export", str(tmp_path / "run.h5"), *map(str, options)])
        printed = capsys.readouterr()
        return pd.read_csv(io.StringIO(printed.out)) if printed.out else status, printed.err

    return table


def test_a_step_that_bayespop_cannot_use_is_kept_with_a_warning(export):
    table, notices = export(TEN_YEARLY, "--table", "bayespop")
    assert table["Year"].unique().tolist() == list(range(2020, 2101, 10))
    assert "bayesPop cannot use steps of 10 years" in notices and "--step 5" in notices
    assert "present.year" not in notices


@pytest.mark.parametrize(
    ("step", "years", "annual"),
    [(1, range(2020, 2101), "TRUE"), (5, range(2018, 2099, 5), "FALSE")],
)
def test_a_step_gives_the_years_that_bayespop_keeps_and_its_arguments(export, step, years, annual):
    table, notices = export(TEN_YEARLY, "--table", "bayespop", "--step", step)
    assert table["Year"].tolist() == list(years) * 400 * 2
    assert table["e0"].notna().all()
    assert f"annual = {annual}, present.year = 2020, end.year = 2100." in notices
    assert "moved from steps of 10 years" in notices and "cannot use" not in notices


def test_the_summary_takes_a_step_too_and_a_table_without_periods_refuses_one(export):
    table, _ = export(TEN_YEARLY, "--step", 5)
    assert table["period"].tolist()[:2] == ["2020-2025", "2025-2030"]
    status, notices = export(TEN_YEARLY, "--table", "gap", "--step", 5)
    assert status == 2 and "no periods to move" in notices


def test_a_yearly_series_joins_the_periods_of_the_others_in_the_tables_for_r(export):
    yearly = random_walk(JAPAN, history=(80,), start=2017, step=1, periods=28)
    run = run_of(yearly, random_walk(INDIA), random_walk(NEPAL))
    table, notices = export(run, "--table", "bayespop")
    assert table["Year"].tolist() == list(range(2013, 2044, 5)) * 400 * 3
    assert table["e0"].notna().all()
    assert "Japan: Trajectories were moved" in notices and "present.year = 2015" in notices


def test_a_saved_csv_defuses_a_formula_that_standard_output_leaves_alone(export, tmp_path):
    run = run_of(random_walk(Location("=1+1")))
    assert export(run)[0]["location"][0] == "=1+1"
    export(run, "--out", tmp_path / "out.csv")
    assert pd.read_csv(tmp_path / "out.csv")["location"][0] == "'=1+1"


def test_a_series_that_begins_after_the_present_of_the_others_is_named(export):
    late = random_walk(JAPAN, history=(80,), start=2032, step=1, periods=13)
    _, notices = export(run_of(random_walk(), random_walk(NEPAL), late), "--table", "bayespop")
    assert "Warning: the first rows of Japan are empty" in notices
