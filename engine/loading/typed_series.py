"""An own series as rows of text, in which it is typed and corrected."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

from engine.data.built_in import locations
from engine.data.calendar import Period
from engine.data.location import SEX_LABELS, SEXES, Location, Sex
from engine.data.population import Population, Values
from engine.data.text import plain, quoted
from engine.errors import DataError
from engine.reading.labels.numbers import is_missing, parse_number
from engine.reading.labels.periods import parse_year_cell

TITLES = ("Year", *(SEX_LABELS[sex] for sex in SEXES))
Rows = Sequence[Sequence[str]]
"""A text for each of the `TITLES`."""


def rows_of(series: Population) -> list[list[str]]:
    values = [series.values.get(sex, {}) for sex in SEXES]
    return [
        [period.label, *(f"{own[period]:.6g}" if period in own else "" for own in values)]
        for period in series.periods
    ]


def values_of(rows: Rows) -> Values:
    """Takes a decimal point or comma, and rows in any order. One without values does not count."""
    values: dict[Sex, dict[Period, float]] = defaultdict(dict)
    for number, (year, *cells) in enumerate(rows, start=1):
        for sex, text in zip(SEXES, map(str.strip, cells), strict=True):
            if not text or is_missing(text):
                continue
            period, value = parse_year_cell(year.strip()), _number(text)
            if period is None:
                cause = f": {quoted(year)} is no year" if year.strip() else " has no year"
                raise DataError(f"Row {number}{cause}. Type one such as 2012, or 2010-2012.")
            if math.isnan(value):
                raise DataError(
                    f"Row {number}: {quoted(text)} is no number. Type one such as 72.5."
                )
            if period in values[sex]:
                raise DataError(f"Row {number}: {period.label} is given twice. Remove one.")
            values[sex][period] = value
    return values


def bare_cells(text: str) -> list[list[str]] | None:
    """Copied cells, if they are nothing but years and numbers, and so say nothing of themselves."""
    rows = [[cell.strip() for cell in line.split("\t")] for line in text.rstrip().splitlines()]
    cells = (cell for row in rows for cell in row if cell and not is_missing(cell))
    is_bare = all(parse_year_cell(cell) or not math.isnan(_number(cell)) for cell in cells)
    return rows if rows and is_bare else None


def country_called(name: str, known: Iterable[Location]) -> Location | None:
    """Among those `known`, or in the world. A number or a word of two letters is just a name."""
    words = plain(name)
    if found := next((place for place in known if plain(place.name) == words), None):
        return found
    is_name = not words.isdecimal() and (len(words) > 3 or name.isupper() or not name.isascii())
    found = locations.find(name) if is_name else None
    return found if found and found.kind == "country" else None


def _number(text: str) -> float:
    return parse_number(text.replace(",", "."))
