"""Small invented files, each of a kind that real files of statistical offices have shown."""

from pathlib import Path

import pytest

from engine.reading.omissions import Reason
from tests.support.data import as_dict, reading_of

FOLDER = Path(__file__).with_name("cases")
CENTRE = "Zone du Centre"

# The options, the number of values, and some of those values.
CASES = {
    "01": (
        {},
        20,
        {
            (CENTRE, "male", 0, "2022", "ex"): 81.2,
            (CENTRE, "female", 0, "2022", "ex"): 86.4,
            (CENTRE, "male", 60, "2022", "ex"): 24.2,
            (CENTRE, "female", 60, "2022", "ex"): 28.1,
        },
    ),
    "02": (
        {},
        24,
        {(484, "male", 0, "2020", "ex"): 66.1, ("México", "male", 0, "2020", "ex"): 61.4},
    ),
    "04": (
        {},
        8,
        {
            ("Glenby", "female", 0, "2016-2018", "ex"): 80.32,
            ("Glenby", "male", 0, "2016-2018", "ex"): 76.31,
        },
    ),
    "05": ({"sex": "both"}, 8, {(516, "both", 0, "2000", "ex"): 51.4}),
    "06a": ({}, 6, {(643, "female", 0, "2001", "ex"): 72.1}),
    "06b": (
        {},
        15,
        {(643, "both", 0, "2001", "ex"): 65.1, ("Горный край", "both", 0, "2001", "ex"): 63.1},
    ),
    "07": (
        {},
        40,
        {
            (124, "both", age, "2018", "mx"): rate
            for age, rate in {0: 0.005, 65: 0.012, 90: 0.195}.items()
        },
    ),
    "08a": (
        {},
        4,
        {
            ("Unnamed location", "both", age, "2011-2016", "qx"): q
            for age, q in {96: 0.281, 99: 0.404}.items()
        },
    ),
    "08b": ({"measure": "qx"}, 12, {("Unnamed location", "male", 0, "2011", "qx"): 0.0041}),
    "09": ({"per": 100_000}, 4, {(246, "both", 70, "2009", "mx"): 0.021005}),
    "10": ({}, 12, {(51, "female", 0, "2017", "ex"): 78.1, (51, "both", 0, "2017", "ex"): 75.1}),
    "11": ({}, 4, {(818, "female", 0, "2000", "ex"): 70.1}),
    "12": ({}, 6, {("Unnamed location", "female", 0, "2017", "ex"): 77.1}),
    "13": (
        {},
        24,
        {(583, "female", 0, "2010", "ex"): 67.5, (954, "female", 0, "2010", "ex"): 74.2},
    ),
}


def read(number, **options):
    (path,) = FOLDER.glob(f"{number}_*")
    return reading_of(path.read_bytes(), path.name, **options)


@pytest.mark.parametrize("number", CASES)
def test_case(number):
    options, count, expected = CASES[number]
    reading = read(number, **options)
    values = as_dict(reading.settled())
    assert len(values) == count == reading.accounts[0].read
    assert {key: values.get(key) for key in expected} == pytest.approx(expected)
    assert Reason.UNACCOUNTED not in reading.accounts[0].omitted


@pytest.mark.parametrize(
    ("number", "names"),
    [
        ("05", ["High-income countries", "Low-income countries"]),
        ("13", ["Melanesia", "Micronesia"]),
    ],
)
def test_the_aggregates(number, names):
    places = read(number, **CASES[number][0]).settled().locations
    assert [place.name for place in places if place.kind == "aggregate"] == names


def test_the_last_dutch_age_is_open():
    assert read("08a").settled().records["last_age"].tolist() == [96, 97, 98, 999]


@pytest.mark.parametrize(("number", "topic"), [("08b", "measure"), ("09", "per")])
def test_without_the_option_it_asks(number, topic):
    assert read(number).question.topic == topic


def test_a_stray_cell_does_not_stretch_its_sheet():
    reading = read("14")
    assert reading.sheets[0].sheet.height < 100 and len(reading.settled()) > 0
