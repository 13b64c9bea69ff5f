"""Invented files of the kinds that offices have, through the real command.

All describe the population of the control file, whose life expectancy is 83.8 in 2020.
"""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from engine.errors import DataError
from engine.loading import load_mortality, load_panel
from engine.rates.catalogue import extrapolations
from engine.rates.fitting import fit_model
from engine.rates.settings import RatesSettings
from lifegui.cli import main

MODELS = list(extrapolations())


def case(name):
    (path,) = (Path(__file__).parents[2] / "cases/rates").glob(f"{name}*")
    return path


@pytest.fixture
def rates(capsys):
    def run(name, options="", model="lee-miller"):
        usual = f"--model {model} --end-year 2050 --trajectories 100 --error-rounds 5"
        status = main(["rates", str(case(name)), *usual.split(), *options.split()])
        out, err = capsys.readouterr()
        return (pd.read_csv(io.StringIO(out)) if status == 0 else None), err

    return run


def ends(table):
    return table.central.iloc[[0, -1]].tolist()


def test_the_control(rates):
    assert ends(rates("0-")[0]) == pytest.approx([83.8, 87.2], abs=0.06)
    assert ends(rates("0-", "--age 65")[0]) == pytest.approx([20.9, 23.5], abs=0.06)


@pytest.mark.parametrize("name", ["1-qx-open-80", "2-closed-75-79"])
def test_data_that_stop_at_79_are_extended_for_both_kinds_of_model(rates, name):
    table, told = rates(name)
    assert table.central[0] == pytest.approx(83.8, abs=0.5)
    assert table.central.iloc[-1] == pytest.approx(87.2, abs=0.7)
    assert "stops at 79" in told and "Kannisto" in told
    panel, control = load_panel([case(name)]), load_panel([case("0-")])
    assert panel.values["female"] == pytest.approx(control.values["female"], abs=0.5)
    assert any("stops at 79" in note for note in panel.notes)


def test_a_last_single_age_is_not_taken_for_open(rates):
    table, told = rates("2-closed-55-89", "--age 65")
    assert ends(table) == pytest.approx([20.9, 23.5], abs=0.3)
    assert "from age 89 up were extended" in told


@pytest.mark.parametrize("model", MODELS)
def test_a_small_population(rates, model):
    table, told = rates("3-", model=model)
    assert ends(table) == pytest.approx([83.8, 87.2], abs=1.0)
    assert table.lower80[0] < 83.8 < table.upper80[0]
    assert "smoothed over age and time" in told


@pytest.mark.parametrize("graduation", ["auto", "never"])
def test_stand_in_rates_never_become_counts(graduation):
    settings = RatesSettings("lee-carter-poisson", end_year=2020, graduation=graduation)
    (result,) = fit_model(load_mortality([case("3-")]), ["female"], settings, withhold=False)
    data = result.data
    rows = (data.ages < 40) & ((data.deaths > 0).sum(axis=1) >= 3 * (graduation == "never"))
    fitted = (np.exp(result.fit.fitted()) * data.exposures)[rows].sum()
    assert fitted == pytest.approx(data.deaths[rows].sum(), rel=0.15)


def test_a_pandemic_last_year_is_noticed_and_can_be_left_out(rates):
    table, told = rates("4-pandemic")
    assert table.central.iloc[-1] == pytest.approx(84.4, abs=0.06)
    assert "end in a shock: in 2020" in told and "--leave-out-shock" in told
    table, told = rates("4-pandemic", "--leave-out-shock")
    assert (table.period[0], table.central.iloc[-1]) == (2021, pytest.approx(87.1, abs=0.06))
    assert "2020 is left out of the trend" in told


def test_a_collapse_after_a_pandemic_is_withheld_with_what_works(rates):
    table, told = rates("4-stall", model="hyndman-ullah-robust")
    assert table is None
    assert "withheld" in told and "works, with the shock left out" in told
    assert "--leave-out-shock" in told
    table, _ = rates("4-stall", "--leave-out-shock", "hyndman-ullah-robust")
    assert table.central.iloc[-1] == pytest.approx(85.0, abs=0.06)


@pytest.mark.parametrize("model", MODELS)
def test_ten_years_give_a_rise(rates, model):
    table, _ = rates("5-", "--end-year 2100", model)
    assert (np.diff(table.central) > 0).all()
    assert table.central[[0, 30]].tolist() == pytest.approx([83.8, 87.2], abs=0.5)


@pytest.mark.parametrize("model", MODELS)
def test_all_six_census_years_are_fitted(rates, model):
    table, told = rates("6-", model=model)
    assert ends(table) == pytest.approx([83.8, 87.2], abs=0.3)
    assert "1976, 1981, 1991, 2002, 2011 and 2019" in told


@pytest.mark.parametrize("model", ["lee-carter-common", "lee-carter-regression"])
def test_a_shared_index_has_its_jump_off_error(rates, model):
    table, _ = rates("7-", "--backtest 15", model)
    assert table.coverage80[0] >= 70


def test_an_open_group_that_most_reach(rates):
    table, _ = rates("8-", "--open-age 65")
    assert table.central[0] == pytest.approx(83.8, abs=0.1)
    assert table.central.iloc[-1] == pytest.approx(87.2, abs=0.8)


def test_deaths_without_their_population_are_not_divided_by_another_s(rates):
    (data,) = load_mortality([case("9-")])
    assert data.rates[data.ages == 80, -1] == pytest.approx(0.05)
    table, told = rates("9-", "--table rates")
    assert "from age 85 up were extended" in told
    assert table.central[table.age == "80-84"].iloc[0] == pytest.approx(0.05, rel=0.03)


def test_missing_ages_are_refused_by_name(rates):
    table, told = rates("10-missing")
    assert table is None and "missing at ages 1-4" in told
    with pytest.raises(DataError, match="missing at ages 1-4"):
        load_panel([case("10-missing")])
    assert rates("10-missing", "--first-age 5 --age 65")[0].central[0] == pytest.approx(
        20.9, abs=0.06
    )


def test_ages_that_excel_made_dates_are_restored(rates):
    table, told = rates("10-ages")
    assert ends(table) == pytest.approx([83.8, 87.2], abs=0.06)
    assert "date" in told
