"""A population's life expectancy and its size as rows of text, and back."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from engine.data.built_in import locations
from engine.data.calendar import Period
from engine.data.location import SEX_LABELS, SEXES, Location, Sex
from engine.data.panel import HIGHEST_LIFE_EXPECTANCY
from engine.data.population import LARGEST_ERROR, Population
from engine.data.series import Series
from engine.data.text import plain, quoted
from engine.errors import DataError
from engine.loading.typed_cells import Cells, Computed, Quantity, Rows, Stored
from engine.messages import Message
from engine.reading.labels.estimates import Estimate, parse_estimate, years_in

TYPED_IN = "Own figures"
TITLES = ("Year", *(t for sex in SEXES for t in (SEX_LABELS[sex], f"{SEX_LABELS[sex]}, error")))
SIZE_TITLES = ("Year", *(SEX_LABELS[sex] for sex in SEXES))
LIFE_EXPECTANCY = Quantity(
    "72.5",
    1,
    HIGHEST_LIFE_EXPECTANCY,
    f"{{text}} cannot be a life expectancy, which lies between 1 and {HIGHEST_LIFE_EXPECTANCY:g}.",
)
ERROR = Quantity(
    "0.75",
    0,
    LARGEST_ERROR,
    f"{{text}} cannot be a standard error, which lies between 0 and {LARGEST_ERROR:g} years.",
)
PEOPLE = Quantity("1288000", 1e-9, math.inf, "{text} cannot be a population. Give over 0.", True)

_Figures = dict[Sex, dict[Period, float]]


def rows_of(own: Population | None) -> list[list[str]]:
    """By `TITLES`. What its rates give is among them, where nothing is stated."""
    if own is None:
        return []
    rows = {period: [period.label, *[""] * (len(TITLES) - 1)] for period in own.periods}
    stated = {(each.sex, period) for each in own.series for period in each.periods}
    for sex, series in own.by_sex.items():
        column = 1 + 2 * SEXES.index(sex)
        for period, value, error in zip(series.periods, series.value, series.se, strict=True):
            kind, form = (Stored, ".5g") if (sex, period) in stated else (Computed, ".2f")
            rows[period][column] = kind(value, form)
            rows[period][column + 1] = kind(error, ".3g") if error else ""
    return list(rows.values())


def with_rows(place: Location, own: Population | None, rows: Rows) -> Population:
    """`own` with the life expectancy of those rows, in any order. One without values is idle."""
    return with_cells(place, own, Cells(TITLES, rows), range(len(rows)), 0)


def with_cells(
    place: Location, own: Population | None, cells: Cells, rows: Iterable[int], year_column: int
) -> Population:
    """The columns from `year_column` on are those of `TITLES`."""
    values: _Figures = defaultdict(dict)
    errors: _Figures = defaultdict(dict)
    taken: dict[tuple[Sex, int], int] = {}
    for row in rows:
        for number, sex in enumerate(SEXES):
            column = year_column + 1 + 2 * number
            _check_parted(cells, row, column)
            value = cells.number(row, column, LIFE_EXPECTANCY)
            error = cells.number(row, column + 1, ERROR)
            if value is None:
                if error is not None:
                    cause = "This error has no life expectancy beside it. Type one, or clear it."
                    raise cells.refusal(row, column + 1, cause)
                continue
            period = cells.period(row, year_column)
            if (first := taken.setdefault((sex, period.row_year), row)) != row:
                key = "Row {first} has a figure for {year} too. Keep one of them."
                cause = Message(key, first=first + 1, year=period.row_year)
                raise cells.refusal(row, year_column, cause)
            errors[sex][period] = error or 0
            if not isinstance(cells.rows[row][column], Computed):
                values[sex][period] = value
    series = tuple(Series.of(place, sex, values[sex], errors[sex]) for sex in SEXES if values[sex])
    if own is None:
        return Population(place, series, TYPED_IN)
    computed = tuple(
        with_errors_of(
            each, {p: e for p, e in errors[each.sex].items() if p not in values[each.sex]}
        )
        for each in own.computed
    )
    is_changed = (series, computed) != (own.series, own.computed)
    return replace(own, series=series, computed=computed, yearly=own.yearly or is_changed)


def stated_with_error(text: str, value: str) -> Estimate | None:
    """Of `67.6 ± 1.5`, or `67.6 (66.1-69.1)`. An error by itself is that of the cell `value`."""
    estimate = parse_estimate(text)
    if estimate is None or not estimate.has_error:
        return None
    return estimate._replace(value=years_in(value)) if math.isnan(estimate.value) else estimate


def _check_parted(cells: Cells, row: int, column: int) -> None:
    """A margin counts only once it is known what it means, and it has become a standard error."""
    texts = cells.rows[row]
    for place in (column, column + 1):
        is_typed = texts[place] and not isinstance(texts[place], Stored)
        if is_typed and (estimate := stated_with_error(texts[place], texts[column])):
            fault = estimate.fault()
            key = "In {text}, {fault}." if fault else "Say under “± means” what {text} stands for."
            raise cells.refusal(row, place, Message(key, text=quoted(texts[place]), fault=fault))


def with_errors_of(series: Series, errors: dict[Period, float]) -> Series:
    se = [errors.get(period, old) for period, old in zip(series.periods, series.se, strict=True)]
    return replace(series, se=np.array(se, dtype=float))


def size_rows(own: Population | None) -> list[list[str]]:
    """By `SIZE_TITLES`."""
    sizes = {each.sex: each.by_period for each in own.size} if own else {}
    known = [sizes.get(sex, {}) for sex in SEXES]
    return [
        [period.label, *(Stored(each[period], ",.0f") if period in each else "" for each in known)]
        for period in sorted({period for each in known for period in each})
    ]


def with_size_rows(place: Location, own: Population | None, rows: Rows) -> Population:
    cells = Cells(SIZE_TITLES, rows)
    sizes = (sizes_in(cells, range(len(rows)), 0, column) for column in (1, 2, 3))
    size = tuple(Series.of(place, s, each) for s, each in zip(SEXES, sizes, strict=True) if each)
    if own is None:
        key = "{name} has no life expectancy of yours yet. Give that first, or its data by age."
        raise DataError(Message(key, name=place.name))
    return replace(own, size=size)


def sizes_in(
    cells: Cells, rows: Iterable[int], year_column: int, column: int
) -> dict[Period, float]:
    sizes = {}
    for row in rows:
        if (people := cells.number(row, column, PEOPLE)) is not None:
            if (period := cells.period(row, year_column)) in sizes:
                key = "The population of {period} is given twice. Keep one."
                raise cells.refusal(row, column, Message(key, period=period.label))
            sizes[period] = people
    return sizes


def country_called(name: str, known: Iterable[Location]) -> Location | None:
    """Among those `known`, or in the world. A number or a word of two letters is just a name."""
    words = plain(name)
    if found := next((place for place in known if plain(place.name) == words), None):
        return found
    is_name = not words.isdecimal() and (len(words) > 3 or name.isupper() or not name.isascii())
    found = locations.find(name) if is_name else None
    return found if found and found.kind == "country" else None
