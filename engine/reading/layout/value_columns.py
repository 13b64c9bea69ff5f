"""Picks the columns of values from among a table's numbers, and says why the rest are left out."""

import re
from dataclasses import dataclass, replace

from engine.data.panel import HIGHEST_LIFE_EXPECTANCY
from engine.data.text import plain
from engine.reading.holdings import Role
from engine.reading.labels import vocabulary as v
from engine.reading.labels.cell_types import CellType, type_of
from engine.reading.labels.meanings import Indicator, Meaning
from engine.reading.labels.numbers import parse_number
from engine.reading.layout import column_shapes as shapes
from engine.reading.layout.given_roles import Roles
from engine.reading.layout.headed_columns import HeadedColumn
from engine.reading.omissions import Reason

# What programs call a column that has no name.
_DEFAULT_NAME = re.compile(r"(v|x|var|col|column)[_. ]?\d[\d_.]*", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class ValueColumn:
    """`place` is the location that its heading names, or is taken to name."""

    field: HeadedColumn
    meaning: Meaning
    place: str = ""

    @property
    def is_unexplained(self) -> bool:
        """Whether its heading may name an indicator that is not known."""
        is_open = self.meaning.rest and not self.meaning.measure and not self.place
        return bool(is_open) and not _DEFAULT_NAME.fullmatch(self.field.heading)


def value_columns(roles: Roles, title: Meaning, only: str | None) -> list[ValueColumn]:
    """Several that are unexplained come back as they are, for the caller to ask about."""
    numeric = [f for f in roles.free() if f.holds_numbers and f.stated]
    numeric = [_as_whole_population(field, numeric, title) for field in numeric]
    chosen = roles.having(Role.VALUE)
    if only is not None:
        fields = [field for field in (*chosen, *numeric) if plain(field.label) == plain(only)]
    else:
        fields = [f for f in numeric if not _is_bookkeeping(f, roles) and not _is_uncertainty(f)]
        whole = [field for field in fields if not _is_for_a_part(field)]
        fields = whole if any(f.meaning.sex or f.meaning.measure for f in whole) else fields
        fields = _best(_without_commutation_columns(fields), roles, title)
        if chosen:
            fields = [f for f in fields if f.meaning.measure or _is_plain(f)]
        fields = sorted([*chosen, *fields], key=lambda field: field.column)
    has_locations = bool(roles.having(Role.LOCATION, Role.CODE))
    are_places = not has_locations and (
        any(field.place for field in fields)
        or len({field.unknown[:1] for field in fields if field.unknown}) > 1
    )
    columns = [_value_column(field, are_places) for field in fields]
    return _with_siblings_considered(columns, title)


def reason_left_out(field: HeadedColumn, roles: Roles, values: list[ValueColumn]) -> Reason:
    """For a column that has no role."""
    if field.holds_errors:
        return Reason.UNCERTAINTY
    if field.holding:
        return Reason.CHOSEN
    if _is_uncertainty(field) or (field.meaning.measure and v.UNCERTAINTY.search(field.words)):
        return Reason.UNCERTAINTY
    if field.column in roles.given or not field.holds_numbers or _is_bookkeeping(field, roles):
        return Reason.BOOKKEEPING
    if _is_for_a_part(field):
        return Reason.PART
    if field.meaning.measure or v.QUALIFIERS.search(field.words):
        return Reason.OTHER_INDICATOR
    if len(values) == 1 and shapes.agrees(field, values[0].field):
        return Reason.REPEATED
    return Reason.UNKNOWN_HEADING


def is_generic(field: HeadedColumn) -> bool:
    """A heading such as `Value`, which says nothing of what is measured."""
    is_bare = bool(field.words) and field.meaning == Meaning() and not field.place
    return not field.meaning.measure and (is_bare or bool(v.VALUE.search(field.words)))


def _as_whole_population(
    field: HeadedColumn, numeric: list[HeadedColumn], title: Meaning
) -> HeadedColumn:
    """`Total population` says whose values they are, unless they could be counts.

    They cannot under a title of life expectancy, nor where they lie between the sexes.
    """
    meaning = field.meaning
    if meaning.measure != "population" or not meaning.sex or meaning.times:
        return field
    sexes = {f.meaning.sex: f for f in numeric if f.meaning.period == meaning.period}
    is_between = (
        meaning.sex == "both"
        and {"female", "male"} <= set(sexes)
        and shapes.lies_between(field, sexes["female"], sexes["male"])
    )
    is_small = field.share(lambda text: parse_number(text) < HIGHEST_LIFE_EXPECTANCY) == 1
    is_no_count = is_between or (title.measure == "ex" and is_small)
    return replace(field, meaning=replace(meaning, measure=None)) if is_no_count else field


def _without_commutation_columns(fields: list[HeadedColumn]) -> list[HeadedColumn]:
    """Beside an actuary's D(x) and N(x), M(x) is a discounted sum, and no death rate."""
    symbols = [re.sub(r"[()]", "", field.parts[-1]) if field.parts else "" for field in fields]
    if not {"Dx", "Nx"} <= set(symbols):
        return fields
    return [field for field, symbol in zip(fields, symbols, strict=True) if symbol != "Mx"]


def _is_for_a_part(field: HeadedColumn) -> bool:
    return any(v.RESIDENCE.search(v.words(part)) for part in field.parts)


def _is_uncertainty(field: HeadedColumn) -> bool:
    is_open = not (field.place or field.meaning.measure) and field.meaning.rest
    return bool(is_open and v.UNCERTAINTY.search(field.words))


def _is_bookkeeping(field: HeadedColumn, roles: Roles) -> bool:
    if field.place or field.meaning.measure:
        return False
    if field.meaning.rest and v.BOOKKEEPING.search(field.words):
        # Madrid ends like an id, and in Hungarian `no` is a woman.
        return shapes.is_whole(field) or not shapes.could_be_life_expectancy(field)
    says_nothing = replace(field.meaning, rest="") == Meaning() and not is_generic(field)
    return says_nothing and shapes.holds_codes(field, roles.fields)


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
    generic = [field for field in unnamed if is_generic(field)]
    if any(field.place for field in plain_ones):
        plain_ones = [f for f in unnamed if f in plain_ones or (f.heading and f not in generic)]
    if named and (plain_ones or not generic or not roles.having(Role.INDICATOR)):
        is_weight = title.measure == "ex" and {f.meaning.measure for f in named} == {"population"}
        return _at_mid_year(named) + (plain_ones or (unnamed if is_weight else []))
    if plain_ones:
        return plain_ones
    if generic:
        return [max(generic, key=_cleanness)]
    is_promising = title.measure or not all(map(shapes.is_whole, unnamed))
    return unnamed if unnamed and (is_promising or not others) else others


def _at_mid_year(fields: list[HeadedColumn]) -> list[HeadedColumn]:
    """Of a population given for January and for July, keeps July."""
    if not any("jul" in f.words and f.meaning.measure == "population" for f in fields):
        return fields
    return [f for f in fields if f.meaning.measure != "population" or "jan" not in f.words]


def _cleanness(field: HeadedColumn) -> tuple[float, int]:
    """Bare numbers beat text with brackets, and more digits beat fewer."""
    bare = field.share(lambda text: text[-1].isdigit() and type_of(text) != CellType.TEXT)
    return bare, max(map(len, field.stated))


def _value_column(field: HeadedColumn, are_places: bool) -> ValueColumn:
    meaning = field.meaning
    is_said = field.holding and field.holding.place
    place = field.place or next(iter(field.unknown), "")
    place = place if are_places or is_said else ""
    if place and not meaning.measure:
        meaning = replace(meaning, measure=field.measure_above)
    return ValueColumn(field, meaning, place)


def _with_siblings_considered(columns: list[ValueColumn], title: Meaning) -> list[ValueColumn]:
    """In `Life expectancy, Male, Female` the first is for both sexes, and all are one indicator."""
    measures = {column.meaning.measure for column in columns} - {None}
    shared: Indicator | None = next(iter(measures)) if len(measures) == 1 else None
    shared = None if title.measure else shared
    is_told = any(column.field.holding for column in columns)

    def measure_of(column: ValueColumn) -> Indicator | None:
        is_alike = column.field.holding or ((shared == "ex" or is_told) and _is_plain(column.field))
        return column.meaning.measure or (shared if is_alike else None)

    by_sex = {measure_of(c) for c in columns if c.meaning.sex in ("female", "male")}
    settled = []
    for column in columns:
        meaning, measure = column.meaning, measure_of(column)
        is_total = meaning.sex is None and measure is not None and measure in by_sex
        sex = "both" if is_total else meaning.sex
        # In a table of females, `Total` is all of them.
        is_loose = not (
            by_sex or column.field.holding or v.BOTH_SEXES.search(v.words(column.field.heading))
        )
        is_of_title = sex == "both" and is_loose and title.sex in ("female", "male")
        meaning = replace(meaning, measure=measure, sex=None if is_of_title else sex)
        settled.append(replace(column, meaning=meaning))
    return settled
