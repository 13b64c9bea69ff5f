"""The rows of a table that hold values, and those values as numbers."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Bools, Floats, Ints
from engine.data.observed.findings import Cell, Finding
from engine.data.observed.observations import COUNTS
from engine.data.text import counted, listing, plain, quoted
from engine.errors import DataError
from engine.messages import Message, flag
from engine.progress import Progress
from engine.reading.files.limits import CELLS_NAMED
from engine.reading.files.sheet import Column
from engine.reading.holdings import Role
from engine.reading.labels.cell_types import is_figure
from engine.reading.labels.meanings import describe
from engine.reading.labels.numbers import (
    DecimalMark,
    is_error,
    is_missing,
    parse_numbers,
    shown_mark,
)
from engine.reading.layout import questions
from engine.reading.layout.headed_columns import HeadedColumn
from engine.reading.layout.table_layout import Layout
from engine.reading.layout.value_columns import ValueColumn
from engine.reading.omissions import Omissions, Reason

_TEXTS_EXAMINED = 20_000
_TEXTS_AT_A_TIME = 5_000
# Merged cells leave about half of the rows blank, or more. Fewer blanks are missing labels.
_FEWEST_DITTOS = 1 / 3
_FEWEST_BARE_COUNTS = 5


@dataclass(frozen=True, eq=False)
class ValueRows:
    """`rows` are the sheet's rows with a value; `numbers` has an array for each value column.

    `has_number` is by value column and row of the table's body, wanted or not.
    """

    layout: Layout
    rows: Ints
    numbers: list[Floats]
    mark: DecimalMark
    findings: list[Finding]
    has_number: Bools
    omissions: Omissions

    def labels(self, field: HeadedColumn, carried: bool = True) -> Column:
        """A blank cell repeats the one above it if `carried`, as under a merged cell."""
        column = self.layout.sheet.column(field.column)
        rows = self.last_with(column.filled()) if carried else self.rows
        return Column(column.codes[rows], column.texts)

    def last_with(self, marked: Bools) -> Ints:
        """For each row, the nearest marked row of the body at or above it, if blanks repeat."""
        if (~marked[self.rows]).mean() < _FEWEST_DITTOS:
            return self.rows
        positions = np.where(marked, np.arange(len(marked)), -1)
        above = np.maximum.accumulate(positions)[self.rows]
        return np.where(above >= self.layout.table.body.start, above, self.rows)


def translate(column: Column, meaning: Callable[[str], Any], dtype: type = int) -> NDArray[Any]:
    """The meaning of each row's text, worked out once for each text in use."""
    used = np.flatnonzero(np.bincount(column.codes, minlength=1))
    meanings: NDArray[Any] = np.array([meaning(column.texts[code]) for code in used], dtype=dtype)
    table = np.zeros((len(column.texts), *meanings.shape[1:]), dtype=meanings.dtype)
    table[used] = meanings
    return table[column.codes]


def read_value_rows(layout: Layout, progress: Progress) -> ValueRows:
    sheet, body = layout.sheet, layout.table.body
    mark = _decimal_mark(layout)
    numbers, unreadable = [], []
    for index, value in enumerate(layout.values):
        column = sheet.column(value.field.column)
        parts = []
        for first in range(0, len(column.texts), _TEXTS_AT_A_TIME):
            progress(index / len(layout.values), f"Reading the values of {sheet.title}")
            texts = column.texts[first : first + _TEXTS_AT_A_TIME]
            parts.append(parse_numbers(texts, mark, _measure(layout, value) in COUNTS))
        parsed, codes = np.concatenate(parts), column.codes[body.start : body.stop]
        odd = [
            code for code in np.flatnonzero(np.isnan(parsed)) if not is_missing(column.texts[code])
        ]
        numbers.append(parsed[codes])
        unreadable.append(np.isin(codes, odd))
    wanted = wanted_rows(layout)
    has_number = np.array([np.isfinite(each) for each in numbers])
    kept = has_number.any(axis=0) & wanted
    rows = body.start + np.flatnonzero(kept)
    findings = _unreadable(layout, np.array(unreadable) & wanted, kept) + _overlong(layout)
    omissions = Omissions(rows=[(Reason.CHOSEN, body.start + np.flatnonzero(~wanted))])
    numbers = [each[kept] for each in numbers]
    return ValueRows(layout, rows, numbers, mark, findings, has_number, omissions)


def _measure(layout: Layout, value: ValueColumn) -> str | None:
    labels = (label for field in layout.roles.having(Role.INDICATOR) for label in field.labels)
    in_rows = {describe(label).measure for label in labels} - {None, "other"}
    if in_rows:
        return "ex" if "ex" in in_rows else min(map(str, in_rows))
    return value.meaning.measure or layout.defaults.measure


def _decimal_mark(layout: Layout) -> DecimalMark:
    if layout.given.decimal:
        return layout.given.decimal
    sheet, share = layout.sheet, _TEXTS_EXAMINED // len(layout.values) + 1
    columns = (sheet.column(value.field.column).texts for value in layout.values)
    mark, either = shown_mark(chain.from_iterable(t[:: len(t) // share + 1] for t in columns))
    if sheet.separator is None and "," not in either:
        return "."  # a workbook's own numbers; texts such as `72,5` speak for themselves
    if mark or not either:
        return mark or "."
    seen: DecimalMark = "," if "," in either else "."
    # No life expectancy runs into the thousands, and commas between cells go with decimal points.
    is_ex = all(_measure(layout, value) in ("ex", None) for value in layout.values)
    if not is_ex and (seen == "," or sheet.separator != ","):
        if _are_grouped_counts(layout):
            return "." if seen == "," else ","
        questions.ask_decimal(layout, either)
    return seen


def _are_grouped_counts(layout: Layout) -> bool:
    """Counts such as 78, 546 and 1,460, with the mark in all that reach a thousand, and no others.

    Were it a decimal mark, some would have fewer decimals, or all would have three.
    """
    if any(_measure(layout, value) not in COUNTS for value in layout.values):
        return False
    marked = [x.field.stated for x in layout.values if shown_mark(x.field.stated)[1]]
    bare = {int(text) for text in chain(*marked) if text.isdecimal() and len(text) < 20}
    return len(bare - {0}) >= _FEWEST_BARE_COUNTS and max(bare) < 1000


def wanted_rows(layout: Layout) -> Bools:
    body = layout.table.body
    wanted = np.ones(len(body), dtype=bool)
    for heading, label in layout.given.where.items():
        for field in layout.roles.fields:
            if plain(heading) in (plain(field.label), plain(field.key)):
                column = layout.sheet.column(field.column)
                same = [i for i, text in enumerate(column.texts) if text.lower() == label.lower()]
                if not same:
                    raise DataError(
                        f"{layout.sheet.title} has no {quoted(label)} under {quoted(heading)}, "
                        f"only {listing([quoted(text) for text in field.labels])}."
                    )
                wanted &= np.isin(column.codes[body.start : body.stop], same)
    return wanted


def _unreadable(layout: Layout, odd: Bools, kept: Bools) -> list[Finding]:
    """Text among the values. Subheadings and footnotes stand in rows of their own, and are none."""
    sheet, start = layout.sheet, layout.table.body.start
    keys = layout.roles.having(Role.PERIOD, Role.AGE)
    in_data = kept.copy()
    for row in np.flatnonzero(odd.any(axis=0) & ~kept)[:_TEXTS_EXAMINED].tolist():
        texts = [sheet.cell(start + row, value.field.column) for value in layout.values]
        has_key = any(is_figure(sheet.cell(start + row, key.column)) for key in keys)
        in_data[row] = has_key or any(text[:1].isdigit() or is_error(text) for text in texts)
    places = np.argwhere((odd & in_data).T)
    findings = []
    for row, index in places[:CELLS_NAMED].tolist():
        cell = Cell(layout.index, start + row, layout.values[index].field.column)
        text = quoted(sheet.cell(cell.row, cell.column))
        message = (
            f"{sheet.address(cell.row, cell.column)}: {text} is no number, and counts as missing."
        )
        findings.append(Finding("warning", message, cell))
    if len(places) > CELLS_NAMED:
        more = counted(len(places) - CELLS_NAMED, "more cell")
        findings.append(Finding("warning", f"{sheet.title} has {more} with text for a number."))
    return findings


def _overlong(layout: Layout) -> list[Finding]:
    """A number beyond the last heading betrays a separator inside a cell, which shifts the rest."""
    sheet, table = layout.sheet, layout.table
    named = [f.column for f in layout.roles.fields if f.heading or f.holding or f.holds_errors]
    if sheet.separator is None or not named or table.columns.stop < sheet.width:
        return []
    for index in range(max(named) + 1, sheet.width):
        column = sheet.column(index)
        numbers = [code for code, text in enumerate(column.texts) if is_figure(text)]
        rows = np.flatnonzero(np.isin(column.codes[table.body.start : table.body.stop], numbers))
        if rows.size:
            row = table.body.start + int(rows[0])
            text = Message(
                "{cell}: this row has more cells than the header has headings. A comma in a name "
                "or a number must stand inside quotation marks: save the table again from a "
                "spreadsheet, or say what the column holds{flag}.",
                cell=sheet.address(row, index),
                flag=flag("--holds"),
            )
            return [Finding("problem", text, Cell(layout.index, row, index))]
    return []
