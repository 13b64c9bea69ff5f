"""Picks the columns of values from among a table's numbers, and says what each one holds."""

import math
import re
from dataclasses import dataclass, replace

from engine.data.panel import HIGHEST_LIFE_EXPECTANCY
from engine.data.text import plain
from engine.reading.choices import Role
from engine.reading.labels import vocabulary as v
from engine.reading.labels.cell_types import CellType, type_of
from engine.reading.labels.meanings import Indicator, Meaning, describe
from engine.reading.labels.numbers import parse_number
from engine.reading.layout.column_roles import Roles
from engine.reading.layout.headed_columns import HeadedColumn


@dataclass(frozen=True, eq=False)
class ValueColumn:
    """`place` is the location that its heading names, if it does."""

    field: HeadedColumn
    meaning: Meaning
    place: str = ""

    @property
    def is_unexplained(self) -> bool:
        """Whether its heading may name an indicator that is not known."""
        return bool(self.meaning.rest and not self.meaning.measure and not self.place)


def value_columns(roles: Roles, title: Meaning, only: str | None) -> list[ValueColumn]:
    """Several that are unexplained come back as they are, for the caller to ask about."""
    numeric = [
        _as_whole_population(field) if title.measure == "ex" else field
        for field in roles.fields
        if field.column not in roles.given and field.holds_numbers and field.stated
    ]
    chosen = roles.having(Role.VALUE)
    if only is not None:
        fields = [field for field in (*chosen, *numeric) if plain(field.label) == plain(only)]
    else:
        fields = _without_commutation_columns([f for f in numeric if not _is_bookkeeping(f)])
        fields = _best(fields, roles, title)
        if chosen and not all(map(_is_explained, fields)):
            fields = []
        fields = sorted([*chosen, *fields], key=lambda field: field.column)
    has_locations = bool(roles.having(Role.LOCATION, Role.CODE))
    are_places = not has_locations and (
        any(field.place for field in fields) or len({field.meaning.rest for field in fields}) > 1
    )
    columns = [ValueColumn(f, f.meaning, _place(f) if are_places else "") for f in fields]
    return _with_siblings_considered(columns, title)


def _as_whole_population(field: HeadedColumn) -> HeadedColumn:
    """Under a title of life expectancy, `Total population` above values of about 70 says whose."""
    meaning = field.meaning
    is_whole = v.TOTAL.search(v.words(field.heading)) and not meaning.times
    if meaning.measure != "population" or not is_whole:
        return field
    is_small = field.share(lambda text: parse_number(text) < HIGHEST_LIFE_EXPECTANCY) == 1
    return replace(field, meaning=replace(meaning, measure=None)) if is_small else field


def _without_commutation_columns(fields: list[HeadedColumn]) -> list[HeadedColumn]:
    """Beside an actuary's D(x) and N(x), M(x) is a discounted sum, and no death rate."""
    symbols = [re.sub(r"[()]", "", field.parts[-1]) if field.parts else "" for field in fields]
    if not {"Dx", "Nx"} <= set(symbols):
        return fields
    return [field for field, symbol in zip(fields, symbols, strict=True) if symbol != "Mx"]


def _is_bookkeeping(field: HeadedColumn) -> bool:
    if field.place or field.meaning.measure or not field.meaning.rest:
        return False
    return bool(v.BOOKKEEPING.search(field.words) or v.UNCERTAINTY.search(field.words))


def _is_explained(field: HeadedColumn) -> bool:
    return bool(field.meaning.measure) or _is_plain(field)


def _is_plain(field: HeadedColumn) -> bool:
    """A heading of nothing but a year, a sex, an age or a place."""
    meaning = field.meaning
    return not meaning.rest and bool(meaning.period or meaning.sex or meaning.age or field.place)


def _best(fields: list[HeadedColumn], roles: Roles, title: Meaning) -> list[HeadedColumn]:
    if sum(bool(f.meaning.period) for f in fields) > 1 and not roles.having(Role.PERIOD):
        fields = [field for field in fields if field.meaning.period]
    if roles.having(Role.LOCATION, Role.CODE) or any(field.meaning.measure for field in fields):
        # Beside other indicators SRB is the sex ratio at birth, and not Serbia.
        fields = [field for field in fields if not 0 < len(field.place) <= 3]
    others = [field for field in fields if field.meaning.measure == "other"]
    named = [field for field in fields if field.meaning.measure and field not in others]
    unnamed = [field for field in fields if not field.meaning.measure]
    plain_ones = [field for field in unnamed if _is_plain(field)]
    generic = [f for f in unnamed if v.VALUE.search(f.words) or (f.heading and not f.meaning.rest)]
    if any(field.place for field in plain_ones):
        plain_ones = [field for field in unnamed if field.heading and field not in generic] + [
            field for field in plain_ones if field in generic
        ]
    if named and (plain_ones or not generic or not roles.having(Role.INDICATOR)):
        is_weight = title.measure == "ex" and {f.meaning.measure for f in named} == {"population"}
        return _at_mid_year(named) + (plain_ones or (unnamed if is_weight else []))
    if plain_ones:
        return plain_ones
    if generic:
        return [max(generic, key=_cleanness)]
    unnamed = [field for field in unnamed if not _counts_rows(field)]
    return unnamed if unnamed and (title.measure or not others) else others


def _at_mid_year(fields: list[HeadedColumn]) -> list[HeadedColumn]:
    """Of a population given for January and for July, keeps July."""
    if not any("jul" in f.words and f.meaning.measure == "population" for f in fields):
        return fields
    return [f for f in fields if f.meaning.measure != "population" or "jan" not in f.words]


def _cleanness(field: HeadedColumn) -> tuple[float, int]:
    """Bare numbers beat text with brackets, and more digits beat fewer."""
    bare = field.share(lambda text: text[-1].isdigit() and type_of(text) != CellType.TEXT)
    return bare, max(map(len, field.stated))


def _counts_rows(field: HeadedColumn) -> bool:
    """Whether it is a rank or a row number: whole, distinct, and starting from the bottom."""
    numbers = [parse_number(cell) for cell in field.cells if cell]
    is_whole = all(math.isfinite(number) and number.is_integer() for number in numbers)
    return is_whole and len(numbers) > 2 and min(numbers) <= 1 and len(set(numbers)) == len(numbers)


def _place(field: HeadedColumn) -> str:
    if field.place or field.meaning.measure:
        return field.place
    unknown = [part for part in field.parts if describe(part).rest]
    return unknown[0] if unknown else ""


def _with_siblings_considered(columns: list[ValueColumn], title: Meaning) -> list[ValueColumn]:
    """In `Life expectancy, Male, Female` the first is for both sexes, and all are one indicator."""
    measures = {column.meaning.measure for column in columns} - {None}
    shared: Indicator | None = "ex" if measures == {"ex"} and not title.measure else None
    by_sex = {c.meaning.measure or shared for c in columns if c.meaning.sex in ("female", "male")}
    settled = []
    for column in columns:
        meaning = column.meaning
        measure = meaning.measure or (shared if _is_plain(column.field) else None)
        is_total = meaning.sex is None and measure is not None and measure in by_sex
        meaning = replace(meaning, measure=measure, sex="both" if is_total else meaning.sex)
        settled.append(replace(column, meaning=meaning))
    return settled
