"""Finds the errors that a table states: in columns, in rows, or in the cells of the values."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from engine.arrays import Bools, Floats, Ints
from engine.data.observed.observations import MEASURES, Records
from engine.reading.files.sheet import Column, factorize
from engine.reading.labels.error_labels import ErrorLabel, Statistic
from engine.reading.labels.estimates import Estimate, Meant, parse_error, parse_estimate
from engine.reading.labels.numbers import is_missing, parse_numbers
from engine.reading.layout.headed_columns import HeadedColumn
from engine.reading.records.row_meanings import UNSAID, RowMeanings
from engine.reading.records.value_rows import ValueRows, wanted_rows

_KEYS = ("location", "column", "sex", "age", "start", "end", "measure")
_SIGNS = "([±+"
NO_OWNER = -1


class StatedErrors(NamedTuple):
    """Numbers of one kind: margins, or lower or upper bounds. NaN stands for text.

    `cells` are where they stand, and `owners` where their values do, each as a `cell_number`.
    """

    statistic: Statistic
    meant: Meant | None
    numbers: Floats
    cells: Ints
    owners: Ints


def cell_number(column: Ints | int, row: Ints) -> Ints:
    """It sorts by column, and then by row, as a table's records do."""
    return (np.asarray(column, np.int64) << 32) + row


def column_and_row(cells: Ints) -> tuple[Ints, Ints]:
    return cells >> 32, cells & 0xFFFFFFFF


def in_rows(rows: RowMeanings, records: Records, is_error: Bools) -> list[StatedErrors]:
    """The errors among the records. Each goes with the value that has the same labels."""
    assert rows.statistics is not None
    keys: Ints = np.zeros(len(records), dtype=np.int64)
    for name in _KEYS:
        codes, distinct = factorize(records[name])
        keys = factorize(keys * len(distinct) + codes)[0]
    cells, values = cell_number(records["column"], records["row"]), np.flatnonzero(~is_error)
    values = values[np.argsort(keys[values], kind="stable")]
    counts = np.bincount(keys[values], minlength=keys.max() + 1)
    kinds = rows.statistics[np.searchsorted(rows.body.rows, records["row"])]
    title = rows.body.layout.defaults.measure
    is_ex = records["measure"] == MEASURES.index("ex")
    is_ex |= (records["measure"] == UNSAID) & (title == "ex")
    found = []
    for kind, label in enumerate(rows.error_labels):
        own = np.flatnonzero(kinds == kind)
        own = own[np.argsort(keys[own], kind="stable")]
        key = keys[own]
        # Values with the same labels, as of the urban and the rural, have theirs in their order.
        rank = np.arange(len(own)) - np.searchsorted(key, key)
        is_paired = counts[key] == np.bincount(key, minlength=len(counts))[key]
        at = np.minimum(np.searchsorted(keys[values], key) + rank, len(values) - 1)
        owners = np.where(is_paired, cells[values[at]], NO_OWNER)
        kept = is_paired | ((counts[key] == 0) & is_ex[own])
        if label.statistic != Statistic.INTERVAL:
            found.append(
                _stated(label, records["value"][own[kept]], cells[own[kept]], owners[kept])
            )
    return found


def in_columns(body: ValueRows) -> Iterator[StatedErrors]:
    layout = body.layout
    rows = layout.table.body.start + np.flatnonzero(wanted_rows(layout))
    for field in (f for f in layout.roles.fields if f.column in layout.errors):
        assert field.error is not None
        column = layout.sheet.column(field.column)
        numbers = parse_numbers([text.replace(",", ".") for text in column.texts], ".", False)
        unread = np.flatnonzero(np.isnan(numbers)).tolist()
        written = {code: parse_error(column.texts[code]) for code in unread}
        is_bare = np.ones(len(numbers), dtype=bool)
        is_bare[[c for c in unread if written[c] or is_missing(column.texts[c])]] = False
        own = rows[is_bare[column.codes[rows]]]
        label = field.error
        if label.statistic == Statistic.INTERVAL:  # so a single number lacks the other bound
            label = label._replace(statistic=Statistic.LOWER)
        for owner in (value.field.column for value in layout.errors[field.column]):
            cells = cell_number(field.column, own), cell_number(owner, own)
            yield _stated(label, numbers[column.codes[own]], *cells)
            yield from _written(field, column, written, rows, owner)


def in_cells(body: ValueRows) -> Iterator[StatedErrors]:
    layout = body.layout
    for value in layout.values:
        column = layout.sheet.column(value.field.column)
        if value.meaning.measure not in (None, "ex") or not _has_a_sign("".join(column.texts)):
            continue
        written = {
            code: parse_estimate(text)
            for code, text in enumerate(column.texts)
            if _has_a_sign(text)
        }
        rows = layout.table.body.start + np.flatnonzero(wanted_rows(layout))
        yield from _written(value.field, column, written, rows, value.field.column)


def _has_a_sign(text: str) -> bool:
    return any(sign in text for sign in _SIGNS)


def _written(
    field: HeadedColumn, column: Column, written: dict[int, Estimate | None], rows: Ints, owner: int
) -> Iterator[StatedErrors]:
    """Those that were parsed text by text. The cell's own word counts before the heading's."""
    headed = _meant(field.error) if field.error else None
    errors = {code: each for code, each in written.items() if each and each.has_error}
    for meant in dict.fromkeys(each.meant for each in errors.values()):
        table = np.full((len(column.texts), 3), np.nan)
        codes = [code for code, each in errors.items() if each.meant == meant]
        table[codes] = [errors[code][1:4] for code in codes]
        statistics = (Statistic.MARGIN, Statistic.LOWER, Statistic.UPPER)
        for statistic, numbers in zip(statistics, table[column.codes[rows]].T, strict=True):
            own = rows[np.isfinite(numbers)]
            cells = cell_number(field.column, own), cell_number(owner, own)
            yield StatedErrors(statistic, meant or headed, numbers[np.isfinite(numbers)], *cells)


def _stated(label: ErrorLabel, numbers: Floats, cells: Ints, owners: Ints) -> StatedErrors:
    if label.statistic == Statistic.VARIANCE:
        numbers = np.where(numbers < 0, numbers, np.sqrt(abs(numbers)))
    is_bound = label.statistic in (Statistic.LOWER, Statistic.UPPER)
    statistic = label.statistic if is_bound else Statistic.MARGIN
    return StatedErrors(statistic, _meant(label), numbers, cells, owners)


def _meant(label: ErrorLabel) -> Meant | None:
    return (
        "se" if label.statistic in (Statistic.STANDARD_ERROR, Statistic.VARIANCE) else label.level
    )
