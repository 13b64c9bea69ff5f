"""A table's columns, each with its heading and a sample of its cells."""

import re
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from engine.arrays import Floats
from engine.data.built_in import locations
from engine.reading.files.sheet import Sheet, column_letters
from engine.reading.holdings import Holding, Role
from engine.reading.labels import vocabulary as v
from engine.reading.labels.ages import AGE_NOT_STATED, Age
from engine.reading.labels.cell_types import CellType, is_figure, type_of
from engine.reading.labels.error_labels import ErrorLabel
from engine.reading.labels.meanings import Indicator, Meaning, describe, first_of, sexes_of
from engine.reading.labels.numbers import is_error, parse_numbers
from engine.reading.layout.error_headings import error_headings
from engine.reading.layout.table_cells import headings_of, sampled_rows
from engine.reading.layout.tables import Table

_MEASUREMENT = re.compile(r"[0-9]{1,3}[.,][0-9]{2,}(?<!00)")


@dataclass(frozen=True, eq=False)
class HeadedColumn:
    """`parts` are the heading's cells from the top down, with spanning cells carried along.

    `cells` come from the same rows for every field of a table: rows that hold figures.
    `unknown` are the parts with words that are not understood, and `measure_above` is the
    indicator of a heading above such a part. `holding` is what the user says of the column.
    `error` is what its heading says of errors: those that it holds, if it `holds_errors`, or else
    those within its cells. `meaning` is then that of the values. `is_triangle` marks counts of one
    Lexis triangle.
    """

    column: int
    parts: tuple[str, ...]
    cells: tuple[str, ...]
    meaning: Meaning
    place: str
    unknown: tuple[str, ...] = ()
    measure_above: Indicator | None = None
    holding: Holding | None = None
    error: ErrorLabel | None = None
    holds_errors: bool = False
    is_triangle: bool = False

    @property
    def describes_values(self) -> bool:
        """Whether its heading says what values are, so that it is no column of labels."""
        meaning = self.meaning
        return bool(meaning.period or meaning.measure or meaning.age or meaning.sex or self.place)

    @property
    def key(self) -> str:
        """Its name in `SheetChoices.holds`."""
        return column_key(self.column)

    @cached_property
    def numbers(self) -> Floats:
        """Of `cells`, to judge the column by."""
        return parse_numbers(list(self.cells), ".", False)

    @cached_property
    def heading(self) -> str:
        return " ".join(" ".join(self.parts).split())

    @property
    def label(self) -> str:
        return self.heading or self.key

    @cached_property
    def words(self) -> str:
        """Of the lowest part, which is the column's own."""
        return v.words(self.parts[-1]) if self.parts else ""

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """The distinct texts that are not blank."""
        return tuple(text for text in dict.fromkeys(self.cells) if text)

    @cached_property
    def stated(self) -> tuple[str, ...]:
        """The labels that do not mark a missing value."""
        return tuple(text for text in self.labels if type_of(text) != CellType.MISSING)

    @cached_property
    def holds_numbers(self) -> bool:
        """True too of a column with nothing in it."""
        if self.holds_measurements:
            return True
        figures = self.share(lambda text: is_figure(text) or is_error(text))
        # Under a year or an indicator, the rest may be unknown words for a missing value.
        is_promised = self.meaning.period or self.meaning.measure in ("ex", "mx", "qx")
        return figures >= (0.1 if is_promised else 0.5) or not self.stated

    @cached_property
    def holds_measurements(self) -> bool:
        """Numbers with two decimals or more, which no year, age or code has."""
        return sum(map(bool, map(_MEASUREMENT.fullmatch, self.stated))) > 0.9 * len(self.stated)

    @property
    def detail(self) -> tuple[int, int]:
        """More labels tell more, and names tell more than codes."""
        return len(self.labels), max(map(len, self.labels), default=0)

    def share(self, test: Callable[[str], object]) -> float:
        """The share of the stated cells that pass."""
        passing = sum(self._counts[text] for text in self.stated if test(text))
        return passing / max(sum(self._counts[text] for text in self.stated), 1)

    @cached_property
    def _counts(self) -> Counter[str]:
        return Counter(self.cells)


def column_key(column: int) -> str:
    return f"column {column_letters(column)}"


def headed_columns(
    sheet: Sheet, table: Table, holds: Mapping[str, Holding], with_errors: bool = True
) -> list[HeadedColumn]:
    """Each is understood by its heading without the words for errors and triangles."""
    rows = sampled_rows(sheet, table)
    written = headings_of(sheet, table)
    said = _by_subject(holds, written)
    wholes = [
        said.get(column_key(column)) or said.get(_subject(" ".join(parts)))
        for column, parts in zip(table.columns, written, strict=True)
    ]
    cells = [tuple(row[column] for row in rows) for column in table.columns]
    errors = error_headings(written, cells, wholes) if with_errors else {}
    headings = [
        tuple(filter(None, map(_without_triangle, errors[i].parts if i in errors else parts)))
        for i, parts in enumerate(written)
    ]
    are_ages = len({describe(part).age for parts in headings for part in parts} - {None}) > 2
    sexes = sexes_of({part for parts in headings for part in parts})
    # M or W is a sex only beside another one.
    lone = {part for part in sexes if len(part) == 1 and len(set(sexes.values())) == 1}
    fields = []
    for index, (parts, whole) in enumerate(zip(headings, wholes, strict=True)):
        layers = []
        for part in parts:
            own = Meaning(sex=sexes[part]) if part in sexes and len(part) < 3 else _meaning(part)
            own = _of_unstated_age(part) if are_ages and own.rest and _is_unstated(part) else own
            own = (
                Meaning(rest=part)
                if part in lone
                else first_of([Meaning(sex=sexes.get(part)), own])
            )
            layers.append(_as_said(own, whole or said.get(_subject(part))))
        holdings = [each for each in (whole, *(said.get(_subject(p)) for p in parts)) if each]
        meaning = first_of([*(_as_said(Meaning(), each) for each in holdings), *reversed(layers)])
        places = [each.place for each in holdings] + [_place_in(part) for part in parts[::-1]]
        field = HeadedColumn(
            table.columns[index],
            written[index],
            cells[index],
            meaning,
            next(filter(None, places), ""),
            tuple(
                part
                for part, layer in zip(parts, layers, strict=True)
                if layer.rest and not layer.measure
            ),
            holding=whole or min(holdings, key=lambda each: each.role == Role.VALUE, default=None),
            error=errors[index].label if index in errors else None,
            holds_errors=index in errors and errors[index].is_apart,
            is_triangle=any(v.TRIANGLE.search(v.words(part)) for part in written[index]),
        )
        fields.append(_with_own_part_considered(field, layers))
    return fields


def _without_triangle(part: str) -> str:
    return v.TRIANGLE.sub("", v.words(part)).strip() if v.TRIANGLE.search(v.words(part)) else part


def _is_unstated(part: str) -> bool:
    return bool(v.UNKNOWN_AGE.search(v.words(part)))


def _of_unstated_age(part: str) -> Meaning:
    return replace(describe(v.UNKNOWN_AGE.sub("", v.words(part))), age=AGE_NOT_STATED)


def _subject(text: str) -> str:
    return "heading " + " ".join(text.casefold().split())


def _by_subject(
    holds: Mapping[str, Holding], headings: list[tuple[str, ...]]
) -> dict[str, Holding]:
    """A letter alone is a column's, unless some heading is that letter."""
    present = {_subject(text) for parts in headings for text in (*parts, " ".join(parts))}
    said = {}
    for name, holding in holds.items():
        letters = name.removeprefix("column ").upper()
        said[_subject(name) if _subject(name) in present else f"column {letters}"] = holding
    return said


def _as_said(own: Meaning, holding: Holding | None) -> Meaning:
    """The user's word counts, and leaves nothing unexplained."""
    if holding is None or holding.role != Role.VALUE:
        return own
    age = None if holding.age is None else Age(holding.age, holding.age)
    own = replace(own, rest="", measure=None if own.measure == "other" else own.measure)
    return first_of([Meaning(holding.measure, holding.sex, age, holding.period), own])


def _with_own_part_considered(field: HeadedColumn, layers: list[Meaning]) -> HeadedColumn:
    """`Median age` under `Population` is no population; under `Life expectancy`, it is unclear."""
    measure = field.meaning.measure
    if not measure or not layers or not layers[-1].rest or layers[-1].measure:
        return field
    if measure in ("mx", "qx") and v.RATE.fullmatch(layers[-1].rest):
        return field
    if measure in ("ex", "mx", "qx") and not v.QUALIFIERS.search(field.words):
        return replace(field, meaning=replace(field.meaning, measure=None), measure_above=measure)
    return replace(field, meaning=replace(field.meaning, measure="other"))


def _place_in(part: str) -> str:
    """The place that a heading names: `Sweden`, `SWE` or `Sweden, males`."""
    if type_of(part) != CellType.TEXT or not describe(part).rest or part.lower() == "geo":
        return ""
    if describe(part).measure == "other" and len(part) < 6:
        return ""  # F-M is a difference, and not Micronesia
    word = part.rstrip("(%) ")
    is_short_word = len(word) < 3 and (not word.isupper() or word in ("SE", "SD", "ID", "CI"))
    if (locations.find(part) or locations.find_part(part)) and not is_short_word:
        return part
    named = locations.mentioned(part)
    return named[0] if len(named) == 1 else ""


def _meaning(part: str) -> Meaning:
    if not _place_in(part):
        return describe(part)
    said = describe(part)
    is_only_a_place = _place_in(part) == part
    return Meaning() if is_only_a_place else replace(said, rest="")
