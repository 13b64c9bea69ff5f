import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from engine.analysis.adjustments import shift
from engine.analysis.analyses import Analyses
from engine.analysis.scenarios.scenario import scenario_of
from engine.bayes.fitting import start_run
from engine.bayes.project.projecting import with_own
from engine.storage.run_file import Study, save_study
from lifegui import cli
from tests.support.analysis import JAPAN, NEPAL, forecast_of
from tests.support.bayes import quick_settings, small_panel, small_run
from tests.support.own import own_series


@pytest.fixture
def compare(tmp_path, capsys):
    def run(first, second, *options):
        save_study(tmp_path / "a.h5", first)
        save_study(tmp_path / "b.h5", second)
        status = cli.main(["compare", str(tmp_path / "a.h5"), str(tmp_path / "b.h5"), *options])
        out, err = capsys.readouterr()
        return (None if status else pd.read_csv(io.StringIO(out))), err

    return run


def holding(*forecasts):
    return Study(
        replace(
            small_run(),
            projection=replace(small_run().projection, forecasts=forecasts, cautions=()),
        )
    )


def shifted():
    japan = small_run().projection.find("392", "female")
    return Analyses((shift(japan, -2, japan.future[1], japan.future[2]),))


def test_both_stand_side_by_side_with_b_minus_a(compare):
    other = replace(small_run(), settings=quick_settings(seed=5))
    table, err = compare(Study(small_run()), Study(other, shifted()))
    assert list(table.columns[:8]) == [
        *("location", "code", "sex", "period"),
        *("median_a", "median_b", "median_difference", "lower80_a"),
    ]
    japan = table.query("location == 'Japan' and sex == 'female'")
    paths = small_run().projection.find("392", "female").trajectories
    np.testing.assert_allclose(japan.upper95_a, np.quantile(paths, 0.975, axis=0), atol=1e-5)
    for measure in ("median", "lower80", "upper95"):
        np.testing.assert_allclose(japan[f"{measure}_difference"][:4], [0, -2, -2, 0], atol=1e-4)
    assert len(table) == 16 * 2 * 16 and not table.drop(japan.index).median_difference.any()
    assert "Seed: 1 (A); 5 (B)." in err and "Adjustment of Japan, females: none (A)" in err
    assert "b.h5: Japan (female): Adjusted" in err


def test_single_years_are_read_at_the_middles_of_five_year_periods(compare):
    periods = forecast_of([70], [[71, 72, 73]], JAPAN, start=2015)
    years = forecast_of([70], [70 + np.arange(1, 11) / 2], JAPAN, start=2020, step=1)
    table, err = compare(holding(periods, replace(periods, location=NEPAL)), holding(years))
    assert table[["period", "median_a", "median_b"]].values.tolist() == [
        ["2020-2025", 71, 71.25],
        ["2025-2030", 72, 73.75],
    ]
    assert "different periods for Japan" in err and "only A projects them: Nepal (males)" in err


def test_other_numbers_from_the_same_choices_are_explained(compare):
    one, other = (holding(forecast_of([70], [[e0]], JAPAN)) for e0 in (71, 71.1))
    assert "The same choices gave other numbers" in compare(one, other)[1]
    assert "other numbers" not in compare(one, one)[1]


def test_a_scenario_in_a_file_is_compared_by_its_name(compare):
    study = Study(small_run(), scenarios=(scenario_of("Low", small_run(), shifted()).kept(),))
    table, _ = compare(study, study, "--scenario-a", "low")
    assert table.median_difference.max() == pytest.approx(2, abs=1e-4)
    table, err = compare(study, study, "--scenario-b", "High")
    assert table is None and "“b.h5” has no scenario “High”. It has “Low”." in err


def test_what_cannot_be_compared_is_refused(compare):
    japan = forecast_of([70], [[71]], JAPAN)
    table, err = compare(holding(japan), holding(replace(japan, sex="female")))
    assert table is None and "no location, sex and period in common" in err
    table, err = compare(holding(japan), Study(start_run(small_panel(), quick_settings())))
    assert table is None and "“b.h5” holds no projection" in err


def test_an_own_series_has_the_numbers_of_an_export_in_those_periods(compare, tmp_path, capsys):
    added = with_own(small_run(), (own_series({1990: 70, 2005: 75, 2021: 78}, JAPAN),))
    table, err = compare(Study(small_run()), Study(added))
    assert cli.main(["export", str(tmp_path / "b.h5"), "--step", "5"]) == 0
    exported = pd.read_csv(io.StringIO(capsys.readouterr().out))
    both = table.merge(exported, on=["location", "sex", "period"]).query("location == 'Japan'")
    assert len(both) == 2 * 16 and "different periods for Japan" in err and "kept" not in err
    for measure in ("median", "lower80", "upper95"):
        assert both[f"{measure}_b"].to_numpy() == pytest.approx(both[measure].to_numpy(), abs=1e-5)


def test_a_kept_scenario_in_other_periods_is_near_that_and_says_why(compare):
    added = with_own(small_run(), (own_series({1990: 70, 2005: 75, 2021: 78}, JAPAN),))
    study = Study(added, scenarios=(scenario_of("Mine", added, Analyses()).kept(),))
    exact, _ = compare(Study(small_run()), study)
    near, err = compare(Study(small_run()), study, "--scenario-b", "Mine")
    assert near["median_b"].to_numpy() == pytest.approx(exact["median_b"].to_numpy(), abs=0.15)
    assert "A kept scenario has only quantiles" in err
