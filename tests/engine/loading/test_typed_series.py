from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.data.calendar import Period
from engine.data.population import Population, joined
from engine.data.series import Series
from engine.errors import DataError
from engine.loading import typed_ages, typed_areas
from engine.loading.typed_cells import CellError, are_bare, copied_cells
from engine.loading.typed_series import country_called, rows_of, with_rows, with_size_rows
from engine.rates.tables.life_table import age_labels, life_table
from tests.support.own import ATLANTIS, own_series

_PERIODS = st.integers(380, 404).map(lambda n: Period(5 * n, 5 * n + n % 4))
_VALUES = st.dictionaries(_PERIODS, st.floats(20, 90), min_size=1)
_BY_SEX = st.dictionaries(st.sampled_from(["female", "male", "both"]), _VALUES, min_size=1)
AGES = np.array([0, 1, *range(5, 85, 5)])
RATES = np.array([0.04, 0.003, *(0.0006 * 1.4 ** np.arange(15)), 0.15])
CENSUS = Period(2022, 2022)


def table_rows(*columns, labels=None):
    rows = zip(labels or age_labels(AGES), *columns, strict=True)
    return [[*map(str, row), *[""] * (7 - len(row))] for row in rows]


def with_table(own, rows, measure="mx", period=CENSUS, replaced=None):
    tables = typed_ages.tables_in(ATLANTIS, period, measure, rows)
    return typed_ages.with_tables(ATLANTIS, own, replaced, tables)


@given(_BY_SEX)
def test_rows_that_are_not_touched_give_back_every_digit(values):
    own = Population.of(ATLANTIS, values, "a file").with_error(1 / 3)
    assert with_rows(ATLANTIS, own, rows_of(own)[::-1]) == own


@given(_BY_SEX)
def test_a_series_can_be_typed_with_decimal_commas(values):
    rows = rows_of(Population.of(ATLANTIS, values, "typed"))
    typed = with_rows(ATLANTIS, None, [[cell.replace(".", ",") for cell in row] for row in rows])
    for sex, by_period in values.items():
        assert typed.values[sex] == pytest.approx(by_period, abs=0.001)


@given(st.lists(st.text("0129.,- ex±", max_size=6), min_size=7, max_size=7))
def test_whatever_is_typed_gives_a_possible_series_or_a_refusal(row):
    try:
        series = with_rows(ATLANTIS, None, [row])
    except DataError as error:
        assert "Row 1, column" in str(error) or "Atlantis" in str(error)
    else:
        assert all(0 < value <= 120 for each in series.series for value in each.value)


@pytest.mark.parametrize(
    ("text", "is_bare"),
    [
        ("2001\t60,5\t..\r\n2010-12\t\t61 ± 2\r\n", True),
        ("North\t2019\t70\t1 200", True),
        ("North\nSouth", True),
        ("Year\tMales\n2001\t60", False),
        ("\t2001\t2011\nMales\t60\t62", False),
        ("Year,Males\n2001,60", False),
    ],
)
def test_only_cells_without_headings_are_pasted_as_they_are(text, is_bare):
    assert are_bare(copied_cells(text)) == is_bare


@pytest.mark.parametrize("text", ["280000", "280,000", "280.000", "280 000", "280k"])
def test_a_population_has_thousands_and_no_fractions(text):
    sized = with_size_rows(ATLANTIS, own_series(), [["2020", "", "", text]])
    assert sized.size[0].value == [280_000]


@pytest.mark.parametrize("measure", ["mx", "per 1000", "qx", "lx", "counts"])
def test_each_form_of_a_life_table_gives_the_same_rates(measure):
    table = life_table(RATES, AGES, "female")
    columns = {
        "mx": [RATES],
        "per 1000": [1000 * RATES],
        "qx": [table.qx],
        "lx": [np.round(1e7 * table.lx).astype(int)],
        "counts": [np.round(1e7 * RATES).astype(int), [10**7] * len(AGES)],
    }
    own = with_table(None, table_rows(*columns[measure]), measure)
    np.testing.assert_allclose(own.rates[0].rates[:-1, 0], RATES[:-1], rtol=1e-3)
    assert own.by_sex["female"].has_errors == (measure == "counts")
    rows, shown = typed_ages.rows_of(own, CENSUS)
    again = with_table(own, rows, shown, replaced=CENSUS)
    np.testing.assert_array_equal(again.rates[0].rates, own.rates[0].rates)


def test_a_second_table_joins_the_first_and_can_be_taken_out_again():
    first = with_table(own_series(), table_rows(RATES))
    both = with_table(first, table_rows(1.2 * RATES), period=Period(2009, 2009))
    assert typed_ages.periods_of(both) == [Period(2009, 2009), CENSUS]
    assert both.series == first.series and len(both.by_sex["female"]) == 6
    assert typed_ages.with_tables(ATLANTIS, both, Period(2009, 2009), ()).computed == first.computed
    with pytest.raises(DataError, match="a table of 2022 already"):
        with_table(both, table_rows(RATES))
    shorter = table_rows(RATES[:-1], labels=age_labels(AGES[:-1]))
    with pytest.raises(DataError, match="2000 must have the same age groups as 2009"):
        with_table(both, shorter, period=Period(2000, 2000))


def test_a_last_group_that_is_closed_is_not_taken_for_an_open_one():
    own = with_table(None, table_rows(RATES, labels=[*age_labels(AGES)[:-1], "80-84"]))
    assert own.rates[0].ages[-1] == 85 and np.isnan(own.rates[0].rates[-1, 0])


@pytest.mark.parametrize(
    ("cell", "text", "words"),
    [
        ((5, 1), "", "A figure is missing"),
        ((17, 1), "", "A figure is missing"),
        ((5, 1), "-0.1", "cannot be a death rate"),
        ((5, 0), "young", "is no age"),
        ((5, 0), "22-24", "does not begin where"),
    ],
)
def test_a_wrong_cell_of_a_life_table_is_named(cell, text, words):
    rows = table_rows(RATES)
    rows[cell[0]][cell[1]] = text
    with pytest.raises(CellError, match=f"Row {cell[0] + 1}, column .*{words}") as refusal:
        with_table(None, rows)
    assert refusal.value.cell == cell


def test_an_error_typed_beside_a_computed_value_outlasts_a_change_of_the_table():
    own = with_table(None, table_rows(RATES))
    rows = rows_of(own)
    rows[0][2] = "0.6"
    own = with_table(with_rows(ATLANTIS, own, rows), table_rows(1.1 * RATES), replaced=CENSUS)
    assert not own.series and own.computed[0].se == [0.6]


def test_a_new_total_of_an_area_keeps_the_shares_of_its_sexes():
    nation = joined([own_series()], ())
    (_, north), _ = typed_areas.with_rows(nation, ATLANTIS, [["N", "2022", "70", *[""] * 6]])
    size = (Series.of(north.location, s, {CENSUS: n}) for s, n in (("female", 60), ("male", 40)))
    north = replace(north, size=tuple(size))
    rows = typed_areas.rows_of([north])
    assert typed_areas.with_rows([*nation, north], ATLANTIS, rows) == ((*nation, north), {})
    rows[0][-1] = "200"
    (_, north), _ = typed_areas.with_rows([*nation, north], ATLANTIS, rows)
    assert [each.value[0] for each in north.size] == [120, 80]


@pytest.mark.parametrize(
    ("name", "code"),
    [("nepal", 524), ("Népal", 524), ("USA", 840), ("My", None), ("100", None), ("Africa", None)],
)
def test_a_name_is_a_country_only_where_that_is_clear(name, code):
    assert getattr(country_called(name, ()), "code", None) == code
