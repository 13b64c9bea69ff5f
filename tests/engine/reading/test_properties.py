"""Properties of the parsers, on generated input."""

import csv
import gzip
import io
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.data.built_in import locations
from engine.data.calendar import Period
from engine.errors import DataError
from engine.loading import assemble
from engine.reading.labels.ages import OPEN_END, Age, parse_age
from engine.reading.labels.cell_types import type_of
from engine.reading.labels.meanings import describe, describe_title
from engine.reading.labels.numbers import parse_number, parse_numbers
from engine.reading.labels.periods import parse_period
from tests.support.data import reading_of, values_of, xlsx

WORDS = st.sampled_from(
    [
        "country",
        "year",
        "Sex",
        "age",
        "male",
        "F",
        "total",
        "life expectancy",
        "e0",
        "mx",
        "qx",
        "deaths",
        "exposure",
        "population",
        "value",
        "Sweden",
        "NOR",
        "World",
        "752",
        "900",
        "1990",
        "1991",
        "1995",
        "2100",
        "1990-1995",
        "0",
        "1",
        "5",
        "85+",
        "0.01",
        "72.5",
        "72,5",
        "1,234",
        "-3",
        "1e9",
        "",
        "",
        "..",
        "NA",
        "last.observed",
        "include_code",
        "reg_code",
        "name",
        "variant",
        "medium",
        "high",
        "unit",
        "per 1000",
        "x",
        '"',
    ]
)


def table_or_clear_error(content, **general):
    try:
        reading = reading_of(content, "any e0.dat", **general)
        observations = reading.settled()
        assert len(observations) > 0
        loaded = assemble(observations, reading.findings, "anything")
        assert loaded.panel or loaded.mortality
    except DataError as error:
        assert "any e0.dat" in str(error)


@settings(max_examples=300)
@given(
    st.sampled_from([b"", b"PK\x03\x04", b"\x1f\x8b\x08", b"\xd0\xcf\x11\xe0", b"\xff\xfe"]),
    st.binary(max_size=300),
)
def test_any_bytes_give_a_table_or_a_clear_error(start, rest):
    table_or_clear_error(start + rest)


@settings(max_examples=400)
@given(
    st.lists(st.lists(WORDS, max_size=6), max_size=8),
    st.sampled_from([",", ";", "\t", " "]),
    st.sampled_from([None, "male"]),
)
def test_any_jumble_of_demographic_words_gives_a_table_or_a_clear_error(rows, separator, sex):
    table_or_clear_error("\n".join(separator.join(row) for row in rows), sex=sex)


GOOD = [
    ["country", "year", "sex", "age", "deaths", "exposure"],
    *(
        ["Sweden", year, "male", age, deaths, "1000"]
        for year in ("1990", "1991")
        for age, deaths in (("0", "7"), ("1", "1"), ("85+", "200"))
    ),
]


@settings(max_examples=300)
@given(st.lists(st.tuples(st.integers(0, 6), st.integers(0, 5), WORDS), min_size=1, max_size=4))
def test_a_good_table_with_wrong_cells_gives_a_table_or_a_clear_error(changes):
    rows = [list(row) for row in GOOD]
    for row, column, word in changes:
        rows[row][column] = word
    table_or_clear_error("\n".join(";".join(row) for row in rows))


@settings(max_examples=60)
@given(
    st.sampled_from([xlsx(A=GOOD), gzip.compress(str(GOOD).encode(), mtime=0)]),
    st.integers(0),
    st.integers(0, 255),
)
def test_a_damaged_container_gives_a_table_or_a_clear_error(content, position, byte):
    damaged = bytearray(content)
    damaged[position % len(content)] = byte
    table_or_clear_error(bytes(damaged))


@settings(max_examples=80)
@given(
    places=st.lists(st.sampled_from(locations.countries()), min_size=1, max_size=4, unique=True),
    years=st.lists(st.integers(1900, 2020), min_size=1, max_size=4, unique=True),
    layout=st.sampled_from(["long", "wide", "transposed"]),
    separator=st.sampled_from(",;\t|"),
    mark=st.sampled_from(".,"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    case=st.sampled_from([str, str.upper, str.lower]),
    title=st.sampled_from([[], [["Table 3"], []], [["Extract of 12 May 2021", ""], ["", ""]]]),
    data=st.data(),
)
def test_a_table_reads_the_same_however_it_is_saved(
    places, years, layout, separator, mark, encoding, line_end, case, title, data
):
    values = {(p, y): data.draw(st.integers(35_000, 90_000)) / 1000 for p in places for y in years}
    cells = {key: str(value).replace(".", mark) for key, value in values.items()}
    rows = {
        "long": [
            ["Country", "Year", "Value"],
            *([p.name, y, text] for (p, y), text in cells.items()),
        ],
        "wide": [["Country", *years], *([p.name, *(cells[p, y] for y in years)] for p in places)],
        "transposed": [
            ["Year", *(p.name for p in places)],
            *([y, *(cells[p, y] for p in places)] for y in years),
        ],
    }[layout]
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=line_end).writerows(title + rows)
    read = values_of(case(text.getvalue()).encode(encoding), "e0F.csv")
    assert read == {(p.code, "female", 0, str(y), "ex"): value for (p, y), value in values.items()}


@given(
    st.integers(0, 10**9),
    st.integers(0, 4),
    st.sampled_from([(".", ""), (".", ","), (",", "."), (",", " "), (".", "'"), (",", "\u202f")]),
    st.sampled_from(["", " b", "e", "*", " (p)"]),
)
def test_numbers_come_back_from_any_notation(whole, decimals, marks, flag):
    value = whole / 10**decimals
    text = f"{value:,.{decimals}f}".translate({ord("."): marks[0], ord(","): marks[1]}) + flag
    assert parse_number(text, marks[0]) == pytest.approx(value)


@given(st.text("0123456789.,-e ٣²", max_size=8), st.sampled_from(".,"))
def test_the_quick_way_with_numbers_agrees_with_the_careful_one(text, mark):
    quick, careful = parse_numbers([text], mark, False)[0], parse_number(text, mark)
    assert quick == careful or (math.isnan(quick) and math.isnan(careful))


@given(
    st.integers(1600, 2200),
    st.integers(1, 10),
    st.sampled_from(["{}-{}", "{}–{}", "{} - {}", "X{}.{}", "{}/{}", "{} to {}"]),
    st.booleans(),
)
def test_periods_come_back_from_any_notation(start, width, form, is_short):
    end = f"{(start + width) % 100:02}" if is_short and form[2] in "-–/" else start + width
    assert parse_period(form.format(start, end)) == Period(start, start + width)


@given(st.integers(1, 110), st.integers(1, 9))
def test_ages_come_back_from_any_notation(age, more):
    for form in ("{}", "Y{}", "{} years", "{} ans", "{} Jahre", "Age {}"):
        assert parse_age(form.format(age)) == Age(age, age)
    for form in ("{}-{}", "Y{}-{}", "AGE{}-{}", "{} to {} years", "From {} to {} years"):
        assert parse_age(form.format(age, age + more)) == Age(age, age + more)
    for form in ("{}+", "Y_GE{}", "AGE{}PLUS", "{} years and over", "{} ans ou plus"):
        assert parse_age(form.format(age)) == Age(age, OPEN_END)


@settings(max_examples=200)
@given(st.text(max_size=30) | st.text("0123456789 -+.,/²٣eyx", max_size=12))
def test_no_label_breaks_a_parser(text):
    for parse in (describe, describe_title, type_of, parse_age, parse_period, locations.resolve):
        parse(text)
    value = parse_number(text)
    assert math.isnan(value) or any(character.isdigit() for character in text)
