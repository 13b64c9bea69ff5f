"""The texts by which a table's columns are judged: their headings, and a sample of the rows."""

import numpy as np

from engine.reading.files.sheet import Sheet
from engine.reading.labels.cell_types import is_figure
from engine.reading.layout.tables import Table

_SAMPLE_CELLS = 40_000
_SAMPLE_ROWS = (200, 1500)
_SAMPLE_RUNS = 12


def sampled_rows(sheet: Sheet, table: Table) -> list[list[str]]:
    """All rows of a short table; runs of rows from all over a long one."""
    count = int(np.clip(_SAMPLE_CELLS // sheet.width, *_SAMPLE_ROWS))
    body, run = table.body, count // _SAMPLE_RUNS
    firsts = np.linspace(0, len(body) - run, _SAMPLE_RUNS).astype(int).tolist()
    chosen = body if len(body) <= count else [row for i in firsts for row in body[i : i + run]]
    rows = (sheet.row(row) for row in chosen)
    span = slice(table.columns.start, table.columns.stop)
    return [row for row in rows if any(map(is_figure, row[span]))]


def headings_of(sheet: Sheet, table: Table) -> list[tuple[str, ...]]:
    rows = [sheet.row(row)[table.columns.start : table.columns.stop] for row in table.header_rows]
    for depth, row in enumerate(rows[:-1]):
        is_for_all = sum(map(bool, row[1:])) == 1
        for column in range(2, len(row)):
            # A merged cell holds its text at the left, and spans the headings below it.
            is_spanned = any(lower[column] and lower[column - 1] for lower in rows[depth + 1 :])
            same_above = all(upper[column] == upper[column - 1] for upper in rows[:depth])
            if not row[column] and is_spanned and (same_above or (is_for_all and bool(row[1]))):
                row[column] = row[column - 1]
    return [
        tuple(row[column] for row in rows if row[column]) for column in range(len(table.columns))
    ]
