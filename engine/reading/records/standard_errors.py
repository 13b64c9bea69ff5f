"""Gives each life expectancy its standard error, from whatever its table states."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from engine.arrays import Bools, Floats, Ints
from engine.data.observed.findings import Cell, Finding
from engine.data.observed.observations import Records, is_measure
from engine.data.text import listing, quoted
from engine.messages import Message, flag
from engine.reading.choices import Question
from engine.reading.files.limits import CELLS_NAMED
from engine.reading.holdings import Role
from engine.reading.labels.error_labels import Statistic, level_stated
from engine.reading.labels.estimates import Estimate, Meant, faults_of, standard_errors
from engine.reading.layout.questions import errors_question
from engine.reading.layout.table_layout import Layout
from engine.reading.records.stated_errors import (
    NO_OWNER,
    StatedErrors,
    cell_number,
    column_and_row,
    in_cells,
    in_columns,
)
from engine.reading.records.value_rows import ValueRows

_PLACES = {Statistic.MARGIN: 1, Statistic.LOWER: 2, Statistic.UPPER: 3}  # in an `Estimate`


@dataclass(eq=False)
class ErrorsRead:
    """`used` pairs the cells of errors with those of their values, each as a `cell_number`.

    The `faults` and the `question` stop only those who need the errors.
    """

    used: list[tuple[Ints, Ints]] = field(default_factory=list)
    faults: list[Finding] = field(default_factory=list)
    question: Question | None = None
    findings: list[Finding] = field(default_factory=list)


def read_errors(body: ValueRows, records: Records, in_rows: list[StatedErrors]) -> ErrorsRead:
    """Fills in `se`. Of several errors of one value, a standard error counts before an interval."""
    layout, read = body.layout, ErrorsRead()
    if layout.given.errors == "none" or not (is_ex := is_measure(records, "ex")).any():
        return read
    stated = [each for each in (*in_columns(body), *in_rows, *in_cells(body)) if len(each.cells)]
    if not stated:
        return read
    own = np.flatnonzero(is_ex)
    cells = cell_number(records["column"][own], records["row"][own])
    is_open = np.ones(len(own), dtype=bool)
    for meant, parts in _by_kind(layout, stated):
        numbers, sources = np.full((len(own), 4), np.nan), np.full((len(own), 4), NO_OWNER)
        numbers[:, 0] = records["value"][own]
        for part in parts:
            at = np.minimum(np.searchsorted(cells, part.owners), len(cells) - 1)
            is_owned, place = cells[at] == part.owners, _PLACES[part.statistic]
            _refuse_strays(body, part, is_owned, records, read)
            is_new = is_owned & is_open[at] & (sources[at, place] == NO_OWNER)
            is_new &= np.isfinite(part.numbers)
            numbers[at[is_new], place] = part.numbers[is_new]
            sources[at[is_new], place] = part.cells[is_new]
        is_given = (sources != NO_OWNER).any(axis=1)
        is_open &= ~is_given
        is_sound = is_given & _without_faults(layout, numbers, sources, meant, records[own], read)
        if meant is not None:
            records["se"][own[is_sound]] = standard_errors(numbers[is_sound], meant)
            is_used = is_sound[:, np.newaxis] & (sources != NO_OWNER)
            read.used.append((sources[is_used], cells[np.nonzero(is_used)[0]]))
        elif is_sound.any() and not read.question:
            first = int(is_sound.argmax())
            estimate = Estimate(*numbers[first].tolist())
            read.question = errors_question(layout, _cell(layout, sources[first]), estimate)
    read.findings += _shared_columns(layout) if read.used else []
    return read


def _by_kind(
    layout: Layout, stated: Sequence[StatedErrors]
) -> Iterator[tuple[Meant | None, list[StatedErrors]]]:
    """Margins, and pairs of bounds, with what they mean. The surest come first."""
    bounds = [each for each in stated if each.statistic != Statistic.MARGIN]
    levels = {each.meant for each in bounds} - {None}
    headed = {value.field.error.level for value in layout.values if value.field.error} - {None}
    titled = level_stated([*layout.table.titles, *layout.table.footers])
    said = None if layout.given.errors == "none" else layout.given.errors
    usual = next(iter(levels or headed)) if len(levels or headed) == 1 else said or titled
    kinds: dict[tuple[bool, Meant | None], list[StatedErrors]] = {}
    for each in stated:
        is_margin = each.statistic == Statistic.MARGIN
        meant = each.meant or (said if is_margin else usual)
        kinds.setdefault((is_margin, meant), []).append(each)
    for (is_margin, meant), parts in sorted(kinds.items(), key=lambda kind: _doubt(kind[1])):
        sides = {part.statistic for part in parts}
        if is_margin or len(sides) == 2:  # one side alone gives no error
            yield meant, parts


def _doubt(parts: list[StatedErrors]) -> int:
    stated = {part.meant for part in parts}
    return 0 if "se" in stated else 1 if stated != {None} else 2


def _without_faults(
    layout: Layout,
    numbers: Floats,
    sources: Ints,
    meant: Meant | None,
    records: Records,
    read: ErrorsRead,
) -> Bools:
    """At old ages an error may well be large."""
    faults = np.where(records["age"] == 0, faults_of(numbers, meant), faults_of(numbers, None))
    for row in np.flatnonzero(faults)[:CELLS_NAMED].tolist():
        cause = Estimate(*numbers[row].tolist()).fault(meant)
        read.faults.append(_fault(layout, _cell(layout, sources[row]), cause))
    return np.asarray(faults == 0)


def _refuse_strays(
    body: ValueRows, part: StatedErrors, is_owned: Bools, records: Records, read: ErrorsRead
) -> None:
    """Text in the place of an error, and errors beside an empty cell of life expectancy."""
    layout = body.layout
    for index in np.flatnonzero(is_owned & np.isnan(part.numbers))[:CELLS_NAMED].tolist():
        cell = _cell(layout, part.cells[[index]])
        text = quoted(layout.sheet.cell(cell.row, cell.column))
        read.faults.append(_fault(layout, cell, Message("{text} is no error", text=text)))
    is_lone = part.owners == NO_OWNER
    columns, rows = column_and_row(part.owners)
    for value, has_number in zip(layout.values, body.has_number, strict=True):
        here = np.flatnonzero((columns == value.field.column) & ~is_owned)
        if here.size and _holds_only_ex(body, records, value.field.column):
            is_lone[here] = ~has_number[rows[here] - layout.table.body.start]
    for index in np.flatnonzero(is_lone & np.isfinite(part.numbers))[:CELLS_NAMED].tolist():
        cause = Estimate(np.nan, 0).fault()
        read.faults.append(_fault(layout, _cell(layout, part.cells[[index]]), cause))


def _holds_only_ex(body: ValueRows, records: Records, column: int) -> bool:
    keys = body.layout.roles.having(Role.INDICATOR)
    own = records[records["column"] == column]
    return bool(len(own) and is_measure(own, "ex").all() and all(len(k.labels) < 2 for k in keys))


def _cell(layout: Layout, cells: Ints) -> Cell:
    """The first that is given."""
    column, row = column_and_row(cells[cells != NO_OWNER][:1])
    return Cell(layout.index, int(row[0]), int(column[0]))


def _fault(layout: Layout, cell: Cell, cause: str) -> Finding:
    address = layout.sheet.address(cell.row, cell.column)
    fault = Message("{cell}: {cause}.", cell=address, cause=cause)
    text = Message("{fault} Correct or clear that cell.", fault=fault)
    return Finding("problem", text, cell, can_skip=True, kind="errors")


def _shared_columns(layout: Layout) -> list[Finding]:
    shared = [f for f in layout.roles.fields if len(layout.errors.get(f.column, ())) > 1]
    text = (
        "{sheet} has one column {headings} for several sexes, which is taken to hold for each. "
        "If it does not, put its sex in its heading{flag}."
    )
    headings = listing([quoted(field.label) for field in shared])
    said = layout.says(text, headings=headings, flag=flag("--label"))
    return [Finding("warning", said)] if shared else []
