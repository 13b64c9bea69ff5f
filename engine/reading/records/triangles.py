"""Adds up the counts of an age and year that a table splits by the year of birth."""

import numpy as np

from engine.arrays import Bools, Floats, Ints
from engine.data.observed.findings import Finding
from engine.data.observed.observations import COUNTS, Records, is_measure
from engine.reading.files.sheet import factorize
from engine.reading.holdings import Role
from engine.reading.labels import vocabulary as v
from engine.reading.labels.numbers import is_missing
from engine.reading.omissions import Reason
from engine.reading.records.value_rows import ValueRows, translate

_KEYS = ("location", "measure", "sex", "age", "last_age", "start", "end", "status")
_DIVIDING_ROLES = (Role.IGNORED, Role.INDICATOR, Role.UNIT, Role.VARIANT)


def add_triangles(body: ValueRows, records: Records, findings: list[Finding]) -> Records:
    """The first of each age and year gets the sum. All that is no such count stays as it is."""
    layout, omissions = body.layout, body.omissions
    across = [value.field.column for value in layout.values if value.field.is_triangle]
    if not (across or layout.field(Role.TRIANGLE)):
        return records
    parts, is_total, is_blank = _triangles(body, records, across)
    cells, values = _cells(body, records, parts, across), records["value"]
    is_part = is_measure(records, *COUNTS) & (values >= 0)
    # A row may repeat the population of both triangles, where deaths are those of one.
    for measure in ("exposure", "population"):
        own = is_measure(records, measure)
        is_part[own] &= len(set(cells[own])) < len(set(_combined(cells[own], values[own])))
    sums, sizes = (np.bincount(cells, weights)[cells] for weights in (values * is_part, is_part))
    is_total |= is_blank & (sizes > 2) & np.isclose(2 * values, sums)
    has_total = np.bincount(cells, is_part & is_total)[cells] > 0
    beside_total = is_part & has_total & ~is_total
    is_part &= ~has_total
    triangles = _combined(cells, parts)
    firsts = np.unique(triangles, return_index=True)[1][triangles]
    is_again = firsts < np.arange(len(records))
    is_copy = is_part & is_again & (values == values[firsts])
    is_part &= ~is_again
    at = np.flatnonzero(is_part)
    distinct, leading = np.unique(cells[at], return_index=True)
    is_added = is_part.copy()
    is_added[at[leading]] = False
    omissions.merged.append(records[is_added])
    records["value"][at[leading]] = np.bincount(cells[at], values[at])[distinct]
    if (is_added | beside_total).any():
        text = "{sheet}: the counts are split by Lexis triangle. Their sums are read."
        findings.append(Finding("note", layout.says(text), kind="counts"))
    # The rates of triangles do not add up, and their counts say the same.
    is_idle = is_measure(records, "mx", "qx") & (np.bincount(cells)[cells] > 1) & ~is_total
    is_idle &= is_measure(records[is_added], "deaths").any()
    omissions.drop(records, beside_total | is_idle, Reason.PART)
    omissions.drop(records, is_copy, Reason.REPEATED)
    return records.compress(~(is_added | beside_total | is_idle | is_copy))


def _triangles(body: ValueRows, records: Records, across: list[int]) -> tuple[Ints, Bools, Bools]:
    """A number for each record's triangle, and whether its label is a total's, or is missing."""
    rows = np.searchsorted(body.rows, records["row"])
    parts: Ints = np.where(np.isin(records["column"], across), records["column"], -1)
    is_total, is_blank = np.zeros(len(records), dtype=bool), parts < 0
    for key in body.layout.roles.having(Role.TRIANGLE):
        labels = body.labels(key, carried=False)
        parts = _combined(parts, labels.codes[rows])
        is_total |= translate(labels, lambda t: bool(v.TOTAL.match(v.words(t))), bool)[rows]
        is_blank &= translate(labels, is_missing, bool)[rows]
    return parts, is_total, is_blank


def _cells(body: ValueRows, records: Records, parts: Ints, across: list[int]) -> Ints:
    """A number for each place, sex, age and year, and for what else tells the rows apart."""
    layout, rows = body.layout, np.searchsorted(body.rows, records["row"])
    cells: Ints = np.zeros(len(records), dtype=int) if across else records["column"].astype(int)
    for name in _KEYS:
        cells = _combined(cells, records[name])
    for field in layout.roles.fields:
        told_apart = _combined(cells, parts).max()
        is_label = not field.holds_numbers or len(field.labels) <= 4
        if (
            told_apart + 1 < len(records)
            and is_label
            and layout.role(field.column) in _DIVIDING_ROLES
        ):
            finer = _combined(cells, body.labels(field).codes[rows])
            cells = finer if _combined(finer, parts).max() > told_apart else cells
    return cells


def _combined(first: Ints, second: Ints | Floats) -> Ints:
    """A number from 0 for each pair."""
    codes, distinct = factorize(second)
    return factorize(first.astype(np.int64) * len(distinct) + codes)[0]
