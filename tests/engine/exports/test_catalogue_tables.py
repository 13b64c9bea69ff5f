from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from engine.bayes.project.projecting import with_own
from engine.bayes.selection import select
from engine.bayes.settings import Settings
from engine.data.calendar import Timeline
from engine.data.location import Location
from engine.exports.catalogue import EXPORTS, Request
from engine.exports.workbook import parts_of
from engine.loading import assemble, read_files
from tests.support.analysis import JAPAN, forecast_of, panel_of, random_walk, run_of
from tests.support.bayes import small_run

ONE_SEX_ONLY = Path(__file__).parents[2] / "cases" / "populations" / "one-sex-only.csv"
UN_WEIGHTS = np.array([0.5, 1, 1, 1, 1, 0.5]) / 5


def exported(name, run, **choices):
    table, notes = EXPORTS[name].make(Request(run, **choices))
    return pd.concat(parts_of(table)), notes


def test_a_place_has_one_code_for_both_sexes_in_every_table_for_r():
    found, reading = read_files([ONE_SEX_ONLY])
    run = with_own(small_run(), assemble(found, reading.findings, "own series").series)
    codes = {"Alphaland": 9001, "Betaland": 9002, "Gammaland": 9003}
    for sex, names in (("female", [*codes]), ("male", [*codes][1:])):
        summary, notes = exported("bayeslife", run, sex=sex)
        medians = summary.query("variant == 'median' and country_code > 9000")
        assert medians[["country_name", "country_code"]].values.tolist() == [
            [name, codes[name]] for name in names
        ]
        assert "Betaland has no code of its own, and is listed as 9002." in notes
        paths = exported("bayespop", run, sex=sex)[0].query("LocID > 9000 and Year == 2098")
        by_code = paths.groupby("LocID")["e0"].median()
        assert by_code.to_dict() == pytest.approx(
            medians.set_index("country_code")["2095-2100"].to_dict(), abs=1e-4
        )
    alone, _ = exported("bayespop", run, key="name:Gammaland", sex="male")
    assert set(alone["LocID"]) == {9003}


def test_two_places_never_share_a_code():
    area = Location("North", JAPAN.code, "area", 276)
    run = run_of(random_walk(area), random_walk(JAPAN))
    table, _ = exported("bayeslife", run)
    codes = dict(table[["country_name", "country_code"]].values.tolist())
    assert codes == {"North": 9001, "Japan": JAPAN.code}


def test_five_year_periods_weigh_their_first_and_last_year_by_half():
    years = 70 + np.random.default_rng(1).normal(size=16)  # 2020 to 2035
    wanted = [years[first : first + 6] @ UN_WEIGHTS for first in (0, 5, 10)]
    run = run_of(forecast_of(years[:1], [years[1:]], JAPAN, start=2020, step=1))
    table, _ = exported("summary", run, step=5)
    assert table["period"].tolist() == ["2020-2025", "2025-2030", "2030-2035"]
    assert table["median"].tolist() == pytest.approx(wanted, abs=1e-4)
    panel = panel_of({JAPAN: years}, Timeline(2020, 1, 16))
    means = select(panel, replace(Settings(), five_year_means=True)).panel
    assert means.values[panel.sexes[0]][0] == pytest.approx(wanted)
