import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.data.calendar import Period
from engine.data.population import Population
from engine.errors import DataError
from engine.loading.typed_series import bare_cells, country_called, rows_of, values_of
from tests.support.own import ATLANTIS

_PERIODS = st.integers(380, 404).map(lambda n: Period(5 * n, 5 * n + n % 4))
_VALUES = st.dictionaries(_PERIODS, st.integers(2000, 9000).map(lambda n: n / 100), min_size=1)


@given(st.dictionaries(st.sampled_from(["female", "male", "both"]), _VALUES, min_size=1))
def test_a_series_comes_back_from_its_rows_in_any_order_and_with_decimal_commas(values):
    rows = rows_of(Population.of(ATLANTIS, values, "typed"))
    assert values_of([[cell.replace(".", ",") for cell in row] for row in rows[::-1]]) == values


@given(st.lists(st.text("0129.,- ex", max_size=6), min_size=4, max_size=4))
def test_whatever_is_typed_gives_a_possible_series_or_a_refusal(row):
    try:
        series = Population.of(ATLANTIS, values_of([row]), "typed")
    except DataError as error:
        assert "Row 1" in str(error) or "Atlantis" in str(error)
    else:
        assert all(0 < value <= 120 for each in series.series for value in each.value)


def test_only_cells_without_words_are_pasted_as_they_are():
    assert bare_cells("2001\t60,5\t..\r\n2010-12\t\t61\r\n") == [
        ["2001", "60,5", ".."],
        ["2010-12", "", "61"],
    ]
    assert bare_cells("Year\tMales\n2001\t60") is None


@pytest.mark.parametrize(
    ("name", "code"),
    [("nepal", 524), ("Népal", 524), ("USA", 840), ("My", None), ("100", None), ("Africa", None)],
)
def test_a_name_is_a_country_only_where_that_is_clear(name, code):
    assert getattr(country_called(name, ()), "code", None) == code
