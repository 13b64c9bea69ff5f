"""The UN's 2024 downloads, the OECD, Statistics Canada and Rosstat, against their cells."""

import csv
import gzip
import re

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

from engine.data.observed.observations import OPEN_END
from engine.loading import load_mortality, read_files
from engine.reading.choices import Choices, SheetChoices
from engine.reading.holdings import Holding, Role
from engine.reading.omissions import Reason
from tests.support.data import as_dict

SEX = {"Male": "male", "Female": "female", "Total": "both", "": "both"}


@pytest.fixture
def downloads(shared):
    return shared / "data" / "downloads"


def read(path, **choices):
    observations, reading = read_files([path], choices=Choices(SheetChoices(**choices)))
    assert sum(each.read for each in reading.accounts) == len(observations)
    assert all(Reason.UNACCOUNTED not in each.omitted for each in reading.accounts)
    return observations


def records_of(path):
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def test_the_uns_indicators(downloads):
    path, expected = downloads / "wpp2024_indicators_excerpt.csv.gz", {}
    for row in records_of(path):
        for heading, text in row.items():
            if match := re.fullmatch(r"LE(x|\d\d)(Male|Female|)", heading):
                age, measure, sex = int(match[1].replace("x", "0")), "ex", match[2]
            elif match := re.fullmatch(r"TPopulation(Male|Female|)1July", heading):
                age, measure, sex = -1, "population", match[1]
            else:
                continue
            expected[int(row["LocID"]), SEX[sex], age, row["Time"], measure] = float(text)
    observations = read(path)
    assert as_dict(observations) == expected
    assert set(observations.records["start"][observations.records["projected"]]) == {2024}


def test_the_uns_life_tables(downloads):
    path = downloads / "wpp2024_life_table_abridged_excerpt.csv.gz"
    rows, observations = records_of(path), read(path)
    expected = {
        (int(row["LocID"]), SEX[row["Sex"]], int(row["AgeGrpStart"]), row["Time"], name): float(
            row[name]
        )
        for row in rows
        for name in ("mx", "qx", "ex")
    }
    assert as_dict(observations) == expected
    assert set(observations.records["age"][observations.records["last_age"] == OPEN_END]) == {100}


def test_the_uns_survivors_give_its_probabilities_and_nearly_its_rates(downloads):
    path = downloads / "wpp2024_life_table_abridged_excerpt.csv.gz"
    holds = dict.fromkeys(["mx", "qx", "ex"], Holding(Role.IGNORED))
    derived, own = as_dict(read(path, holds=holds)), as_dict(read(path).of("qx"))
    assert derived == pytest.approx(own, abs=1e-5)
    rates = load_mortality([path], choices=Choices(SheetChoices(holds=holds)))[0].rates
    np.testing.assert_allclose(rates[:18], load_mortality([path])[0].rates[:18], rtol=0.03)


def test_the_oecd(downloads):
    path = downloads / "oecd_explorer_life_expectancy.csv"
    rows, observations = records_of(path), read(path)
    assert len(observations) == len(rows)
    assert len(observations.locations) == len({row["REF_AREA"] for row in rows})
    for record in observations.records:
        row, place = rows[record["row"] - 1], observations.locations[record["location"]]
        assert (record["value"], record["start"]) == (
            float(row["OBS_VALUE"]),
            int(row["TIME_PERIOD"]),
        )
        assert (record["age"], record["sex"]) == (int(row["AGE"][1:]), "FM_".index(row["SEX"][0]))
        assert (place.kind == "country") == (row["TERRITORIAL_LEVEL"] == "CTRY")
    assert as_dict(observations)[276, "female", 0, "1990", "ex"] == 80.4


def test_statistics_canada(downloads):
    path = downloads / "statcan_13100710_rates_by_age.csv"
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = [row for row in csv.reader(file) if row and row[0].startswith("Age at time")]
    expected = {
        (124, "both", age, year, "mx"): float(text) / 1000
        for age, row in zip([0, 1, *range(5, 95, 5)], rows[2:-1], strict=True)
        for year, text in zip(rows[0][1:], row[1:], strict=True)
    }
    assert as_dict(read(path)) == pytest.approx(expected)
    assert expected[124, "both", 65, "2019", "mx"] == pytest.approx(0.0108)


def test_rosstat(downloads):
    path = downloads / "rosstat_e0_by_region.xls"
    header, *rows = CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python(False)[2:]
    names = [643, *(" ".join(row[0].split()) for row in rows[1:])]
    expected = {
        (name, "both", 0, str(int(year)), "ex"): float(value)
        for name, row in zip(names, rows, strict=True)
        for year, value in zip(header[3:], row[3:], strict=True)
        if value != ""
    }
    observations = read(path)
    assert as_dict(observations) == expected and expected[643, "both", 0, "1990", "ex"] == 69.2
    assert {place.parent for place in observations.locations[1:]} == {643}
