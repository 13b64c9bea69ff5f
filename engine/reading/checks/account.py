"""The account of every number: each is read, is a label of others, or is left out for a reason."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from engine.arrays import Ints
from engine.data.observed.findings import Cell, Finding
from engine.data.observed.observations import Records
from engine.data.text import counted, listing, quoted
from engine.reading.files.sheet import Sheet
from engine.reading.holdings import Role
from engine.reading.labels.cell_types import CellType, is_figure, type_of
from engine.reading.layout.table_layout import Layout
from engine.reading.omissions import REASON_TEXTS, Omissions, Reason
from engine.reading.records.extraction import Extract
from engine.reading.records.stated_errors import column_and_row
from engine.reading.records.value_rows import translate

READ = -1


@dataclass(eq=False)
class Omitted:
    """The numbers of one sheet that are left out for one reason. `names` are what it calls them."""

    count: int
    first: Cell
    names: list[str] = field(default_factory=list)


@dataclass(eq=False)
class SheetAccount:
    """`marks` has READ or a `Reason` by column and row; `blocks` have one for all their numbers."""

    index: int
    sheet: Sheet
    marks: Ints
    blocks: list[tuple[int, range, Reason]] = field(default_factory=list)
    read: int = 0
    omitted: dict[Reason, Omitted] = field(default_factory=dict)

    def is_read(self, row: int, column: int) -> bool:
        return bool(self.marks.size and self.marks[column, row] == READ)

    def reads_from(self, column: int) -> bool:
        return bool(self.marks.size and (self.marks[column] == READ).any())

    def reason_at(self, row: int, column: int) -> Reason | None:
        """None for a cell that is read, is a label, or has no number."""
        if self.marks.size and self.marks[column, row]:
            return None if self.is_read(row, column) else Reason(self.marks[column, row])
        reasons = (reason for at, rows, reason in self.blocks if at == column and row in rows)
        return next(reasons, None) if is_figure(self.sheet.cell(row, column)) else None

    def add(self, reason: Reason, count: int, row: int, column: int, names: Sequence[str]) -> None:
        entry = self.omitted.setdefault(reason, Omitted(0, Cell(self.index, row, column)))
        entry.count += count
        entry.names += names

    def add_block(self, reason: Reason, column: int, rows: range, name: str = "") -> None:
        if count := self.sheet.count_numbers(column, rows):
            self.blocks.append((column, rows, reason))
            self.add(reason, count, rows.start, column, [name])


def account_for(
    index: int,
    sheet: Sheet,
    layouts: Sequence[Layout],
    extracts: Sequence[Extract],
    kept: Records,
    later: Omissions,
) -> SheetAccount:
    """`kept` are all the values that were read, and `later` those dropped on joining the tables."""
    size = (sheet.width, sheet.height) if extracts else (0, 0)
    account = SheetAccount(index, sheet, np.zeros(size, np.int8))
    if not extracts:
        for column in range(sheet.width):
            account.add_block(Reason.TABLE_NOT_READ, column, range(sheet.height), sheet.name)
        return account
    for extract in extracts:
        _mark_table(account.marks, extract)
    merged = (*later.merged, *(part for x in extracts for part in x.omissions.merged))
    for mark, records in (*later.cells, *((READ, part) for part in (kept, *merged))):
        own = records["sheet"] == index
        account.marks[records["column"][own], records["row"][own]] = mark
    for extract in extracts:
        _mark_errors(account, extract)
        _add_up(account, extract.layout)
    for layout in (x for x in layouts if all(extract.layout is not x for extract in extracts)):
        for column in layout.table.columns:
            account.add_block(Reason.TABLE_NOT_READ, column, layout.table.body)
    _add_outside(account, layouts)
    return account


def statement(accounts: Sequence[SheetAccount]) -> str:
    left_out = sum(entry.count for each in accounts for entry in each.omitted.values())
    read = counted(sum(each.read for each in accounts), "number")
    return f"{read} read, {f'{left_out:,}' if left_out else 'none'} left out"


def findings_of(file: str, accounts: Sequence[SheetAccount]) -> list[Finding]:
    """One sentence for a file, if anything in it is left out."""
    counts: Counter[Reason] = Counter()
    names: dict[Reason, dict[str, None]] = {}
    cells: dict[Reason, Cell] = {}
    for reason, entry in (item for each in accounts for item in each.omitted.items()):
        counts[reason] += entry.count
        names.setdefault(reason, {}).update(dict.fromkeys(filter(None, entry.names)))
        cells.setdefault(reason, entry.first)
    if not counts:
        return []
    parts = []
    for reason in sorted(counts):
        examples = listing([quoted(name, 40) for name in names[reason]], most=3)
        parts.append(f"{counts[reason]:,} {REASON_TEXTS[reason]}" + (examples and f" ({examples})"))
    text = f"{file}: {statement(accounts)}: {'; '.join(parts)}."
    is_fault = Reason.UNACCOUNTED in counts
    return [Finding("warning" if is_fault else "note", text, cells[min(counts)])]


def _mark_table(marks: Ints, extract: Extract) -> None:
    """Every number starts unaccounted for, so that one which is lost on the way shows."""
    body = extract.layout.table.body
    for value, has_number in zip(extract.layout.values, extract.has_number, strict=True):
        column = marks[value.field.column]
        column[body.start : body.stop] = has_number * np.int8(Reason.UNACCOUNTED)
        for reason, rows in extract.omissions.rows:
            column[rows[column[rows] != 0]] = reason
    for reason, records in extract.omissions.cells:
        marks[records["column"], records["row"]] = reason


def _mark_errors(account: SheetAccount, extract: Extract) -> None:
    """An error shares the fate of its value. One that was not used is left out as an error."""
    layout, marks = extract.layout, account.marks
    rows = slice(layout.table.body.start, layout.table.body.stop)
    for index in layout.errors:
        has_number = translate(layout.sheet.column(index), is_figure, bool)
        marks[index, rows] = has_number[rows] * np.int8(Reason.UNCERTAINTY)
    for cells, owners in extract.errors.used:
        fates = marks[column_and_row(owners)]
        for own in (fates != READ, fates == READ):  # of several owners, one that is read counts
            marks[column_and_row(cells[own])] = fates[own]


def _add_up(account: SheetAccount, layout: Layout) -> None:
    body, keys = layout.table.body, layout.roles.having(Role.INDICATOR)
    key = max(keys, key=lambda each: each.detail, default=None)
    errors = [each for each in layout.roles.fields if each.column in layout.errors]
    for own in (*(value.field for value in layout.values), *errors):
        marks = account.marks[own.column, body.start : body.stop]
        read = int(np.count_nonzero(marks == READ))
        account.read += read
        for reason in map(Reason, np.unique(marks[marks > 0]).tolist()):
            rows = body.start + np.flatnonzero(marks == reason)
            names = [] if read else [own.label]
            if key and reason == Reason.OTHER_INDICATOR:
                names = layout.sheet.column(key.column).used(rows)
            account.add(reason, len(rows), int(rows[0]), own.column, names)
    headings = {each.column: each.label for each in layout.roles.fields}
    for column, reason in layout.left_out().items():
        account.add_block(reason, column, body, headings[column])


def _add_outside(account: SheetAccount, layouts: Sequence[Layout]) -> None:
    """Years in a title date the table, and do not count."""
    sheet = account.sheet
    tables = [layout.table for layout in layouts]
    is_outside = np.ones(sheet.height, dtype=bool)
    for table in tables:
        is_outside[table.body.start : table.body.stop] = is_outside[list(table.header_rows)] = False
    for column in range(min(table.columns.start for table in tables)):
        for body in {table.body for table in tables}:
            account.add_block(Reason.OUTSIDE, column, body)
    for row in np.flatnonzero(is_outside).tolist():
        for column, text in enumerate(sheet.row(row)):
            if type_of(text) == CellType.NUMBER:
                account.marks[column, row] = Reason.OUTSIDE
                account.add(Reason.OUTSIDE, 1, row, column, [])
