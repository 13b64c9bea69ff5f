"""Finds the tables on a sheet: their titles, their header rows and their bodies."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from engine.arrays import Bools, Ints
from engine.reading.files.sheet import Sheet
from engine.reading.labels import vocabulary as v
from engine.reading.labels.ages import are_consecutive_groups, parse_age
from engine.reading.labels.cell_types import CellType, type_of

_ROWS_SEARCHED = 200
_ROWS_BELOW = 30
_MOST_HEADER_ROWS = 4
_FOOTER_ROWS = 15


@dataclass(frozen=True)
class Table:
    """`titles` are the lines of text above it, the nearest first.

    `own_titles` counts those that it does not share with a table further up.
    """

    header_rows: tuple[int, ...]
    body: range
    columns: range
    titles: tuple[str, ...]
    footers: tuple[str, ...]
    own_titles: int = 0


def find_tables(sheet: Sheet, header_row: int | None = None) -> list[Table]:
    """Several, if a header is repeated further down or further right. None, if no numbers."""
    top = [sheet.row(row) for row in range(min(sheet.height, (header_row or 0) + _ROWS_SEARCHED))]
    if not top or not sheet.width:
        return []
    kinds = np.array([_kinds(row) for row in top])
    has_figures = np.isin(kinds, (CellType.NUMBER, CellType.PERIOD)).any(axis=1)
    if header_row is None and not has_figures.any():
        return []
    main = _best_header(top, kinds) if header_row is None else min(header_row, len(top) - 1)
    header = () if main is None else _header_rows(kinds, main, header_row is None)
    first = header[-1] + 1 if header else int(has_figures.argmax())
    stop = _end_of_figures(sheet, first, _usual_kinds(_first_block(kinds[first:])))
    last_rows = range(max(first, sheet.height - _FOOTER_ROWS), stop)
    notes = [row for row in last_rows if CellType.NUMBER not in map(type_of, sheet.row(row))]
    footers = text_lines(sheet, [*notes, *range(stop, sheet.height)[: 3 * _FOOTER_ROWS]])
    titles = text_lines(sheet, range(header[0] if header else first))[::-1]
    if header:
        titles = (*text_lines(sheet, _between(header)), *titles)
    table = Table(header, range(first, stop), range(sheet.width), titles, footers)
    if main is None:
        return [table]
    return [part for each in _stacked(sheet, table, main) for part in _side_by_side(sheet, each)]


def text_lines(sheet: Sheet, rows: range | list[int]) -> tuple[str, ...]:
    """Those of the rows that are prose, each as one line."""
    filled = ([cell for cell in sheet.row(row) if cell] for row in rows)
    prose = (cells for cells in filled if sum(type_of(c) == CellType.NUMBER for c in cells) < 2)
    return tuple(", ".join(cells) for cells in prose if cells)


def _first_block(kinds: Ints) -> Ints:
    """The rows down to the first blank one below a number."""
    is_end = ~kinds.any(axis=1) & np.logical_or.accumulate((kinds == CellType.NUMBER).any(axis=1))
    return kinds[: int(is_end.argmax())] if is_end.any() else kinds


def _end_of_figures(sheet: Sheet, first: int, usual: Ints) -> int:
    """Footnotes may be numbered, so the body ends at the blank row after its last row of data."""
    stop = sheet.height
    for row in range(sheet.height - 1, max(first, sheet.height - _ROWS_SEARCHED) - 1, -1):
        cells = sheet.row(row)
        kinds = np.array([type_of(cell) for cell in cells])
        prose = np.flatnonzero((kinds == CellType.TEXT) & (usual == CellType.NUMBER))
        figures = np.isin(kinds, (CellType.NUMBER, CellType.PERIOD)).sum()
        if not kinds.any():
            stop = row
        elif figures > len(prose) and all(len(cells[column]) < 40 for column in prose):
            return stop
    return sheet.height


def _between(header: tuple[int, ...]) -> list[int]:
    return [row for row in range(header[0], header[-1]) if row not in header]


def _kinds(row: list[str]) -> list[CellType]:
    """Numbers that count up from a low age, as along a header of ages, are labels."""
    kinds = [type_of(cell) for cell in row]
    numbers = [cell for cell, kind in zip(row, kinds, strict=True) if kind == CellType.NUMBER]
    as_labels: list[CellType] = [
        CellType.TEXT if kind == CellType.NUMBER else kind for kind in kinds
    ]
    if numbers[:1] == ["0"] and are_consecutive_groups(row[row.index("0") :]):
        return as_labels
    if len(numbers) > 1 and all(cell.isdecimal() and len(cell) < 4 for cell in numbers):
        ages = [int(cell) for cell in numbers]
        is_even = len(ages) > 3 and set(np.diff(ages).tolist()) <= {1, 4, 5, 10, 15, 20}
        is_round = all(age % 5 == 0 or age == 1 for age in ages) and ages == sorted(set(ages))
        is_selection = is_round and ages[0] == 0 and 40 <= ages[-1] <= 100
        is_selection = is_selection and len(ages) == sum(map(bool, row)) - bool(row[0])
        if (is_even or is_selection) and kinds[0] != CellType.PERIOD:
            return as_labels
    return kinds


def _best_header(top: list[list[str]], kinds: Ints) -> int | None:
    """The row above the figures whose cells differ most in kind from those below them."""
    numbers = (kinds == CellType.NUMBER).sum(axis=1)
    has_numbers = numbers[kinds.any(axis=1)] > 0
    runs = np.flatnonzero(has_numbers[:-2] & has_numbers[1:-1] & has_numbers[2:])
    stop = np.flatnonzero(kinds.any(axis=1))[runs[0]] if runs.size else len(top)
    best, best_score = None, 0.9
    for row in range(stop):
        labels = kinds[row] >= CellType.PERIOD
        if not labels.any() or numbers[row] > labels.sum() / 4:
            continue
        usual = _usual_kinds(kinds[row + 1 :])
        above_figures = labels & np.isin(
            usual, (CellType.MISSING, CellType.NUMBER, CellType.PERIOD)
        )
        is_new = above_figures & (kinds[row] != usual)
        # Counts can look like years, so years in order count whatever stands below them.
        years = [top[row][column] for column in np.flatnonzero(kinds[row] == CellType.PERIOD)]
        in_order = len(set(years)) > 2 and years in (sorted(years), sorted(years, reverse=True))
        keywords = sum(
            any(pattern.search(v.words(top[row][column])) for pattern in v.KEY_HEADINGS)
            for column in np.flatnonzero(labels)[:30]
            if len(top[row][column]) < 40 and usual[column] != CellType.BLANK
        )
        score = max(is_new.sum(), len(years) * in_order) + 0.3 * keywords
        is_possible = above_figures.any() and (labels.sum() > 1 or row + 1 == stop)
        if score > best_score and (is_possible or in_order):
            best, best_score = row, score
    return best


def _usual_kinds(below: Ints) -> Ints:
    """For each column, what the rows with figures mostly hold."""
    with_figures = below[np.isin(below, (CellType.NUMBER, CellType.PERIOD)).any(axis=1)][
        :_ROWS_BELOW
    ]
    counts = np.array([(with_figures == kind).sum(axis=0) for kind in CellType], dtype=float)
    counts[CellType.BLANK], counts[CellType.MISSING] = (
        0.1,
        np.minimum(counts[CellType.MISSING], 0.5),
    )
    usual: Ints = counts.argmax(axis=0)
    return usual


def _header_rows(kinds: Ints, main: int, may_go_down: bool) -> tuple[int, ...]:
    """The main header row, and those next to it that also label the columns of values."""
    usual = _usual_kinds(kinds[main + 1 :])
    values: Bools = np.isin(usual, (CellType.NUMBER, CellType.MISSING))
    values[0] &= values.sum() == 1  # titles start in the first column

    def is_header(row: int) -> bool:
        labels = (kinds[row, values] >= CellType.PERIOD).sum()
        return labels >= min(2, max(values.sum(), 1)) and CellType.NUMBER not in kinds[row]

    filled = np.flatnonzero(kinds.any(axis=1)).tolist()
    rows = [main]
    for row in [row for row in filled if row > main][: _MOST_HEADER_ROWS * may_go_down]:
        # Words where the body has years or numbers; a row of data has its own year.
        if not is_header(row) or (kinds[row, usual == CellType.PERIOD] == CellType.PERIOD).any():
            break
        rows.append(row)
    spanning: list[int] = []
    for row in [row for row in filled if row < main][::-1][: _MOST_HEADER_ROWS - 1]:
        if values.sum() < 2 or (spanning + rows)[0] - row > 2:
            break
        if is_header(row):
            rows, spanning = [row, *spanning, *rows], []
        elif (kinds[row, values] == CellType.TEXT).sum() == 1:
            spanning.insert(0, row)  # one label for all columns, if a row of several is above it
        elif CellType.TEXT in kinds[row] or CellType.NUMBER in kinds[row]:
            break
    return tuple(rows)


def _stacked(sheet: Sheet, table: Table, main: int) -> list[Table]:
    """Splits the body wherever the header comes again, perhaps with other years or words."""
    heading = sheet.row(main)
    first = next((column for column, text in enumerate(heading) if text), 0)
    column = sheet.column(first)
    same = [code for code, text in enumerate(column.texts) if text == heading[first]]
    rows = np.flatnonzero(np.isin(column.codes, same))
    repeats = [
        int(row)
        for row in rows[rows >= table.body.start][: _ROWS_SEARCHED * 10]
        if CellType.NUMBER not in (kinds := _kinds(sheet.row(row)))
        and sum(kind >= CellType.PERIOD for kind in kinds) * 2 > sum(map(bool, heading))
        and (
            (heading[first] and type_of(heading[first]) == CellType.TEXT)
            or sheet.row(row) == heading
        )
    ]
    tables = [table]
    for row in repeats:
        header = tuple(each + row - main for each in table.header_rows)
        above = header[0]
        while above > tables[-1].body.start and CellType.NUMBER not in _kinds(sheet.row(above - 1)):
            above -= 1
        if header[0] < tables[-1].body.start or header[-1] >= table.body.stop:
            continue
        tables[-1] = replace(tables[-1], body=range(tables[-1].body.start, above))
        own = text_lines(sheet, range(above, header[0]))[::-1]
        titles = (*own, *table.titles)
        body = range(header[-1] + 1, table.body.stop)
        tables.append(
            replace(table, header_rows=header, body=body, titles=titles, own_titles=len(own))
        )
    return tables


def _side_by_side(sheet: Sheet, table: Table) -> list[Table]:
    """Splits the columns wherever the first heading comes again: `Year, Men, Year, Women`."""
    headings = list(zip(*map(sheet.row, table.header_rows), strict=True))
    first = next((heading for heading in headings if any(heading)), ())
    own = next((row for row, text in reversed(list(enumerate(first))) if text), None)
    if own is None or not any(pattern.search(v.words(first[own])) for pattern in v.KEY_HEADINGS):
        return [table]
    if parse_age(first[own]):  # `0 years` heads values, and no years
        return [table]
    starts = [column for column, heading in enumerate(headings) if heading[own] == first[own]]
    if len(starts) < 2 or min(np.diff(starts)) < 2:
        return [table]
    return [_part_of(sheet, table, range(*edges)) for edges in pairwise([*starts, sheet.width])]


def _part_of(sheet: Sheet, table: Table, columns: range) -> Table:
    above = range(table.header_rows[0] - 1, max(table.header_rows[0] - 4, -1), -1)
    own = (" ".join(sheet.row(row)[columns.start : columns.stop]).strip() for row in above)
    return replace(table, columns=columns, titles=(*filter(None, own), *table.titles))
