"""Values that are given twice."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Bools, Ints
from engine.data.location import SEX_LABELS, SEXES, Location
from engine.data.observed.findings import Cell, Finding
from engine.data.observed.observations import Records, is_measure, period_of
from engine.data.text import counted, plain, quoted
from engine.messages import Message
from engine.reading.files.limits import CELLS_NAMED
from engine.reading.files.sheet import Sheet
from engine.reading.holdings import Role
from engine.reading.labels import vocabulary as v
from engine.reading.layout import questions
from engine.reading.layout.table_layout import Layout
from engine.reading.records.extraction import Extract

AGE_KEYS = 256
"""A `cell_key` divided by this leaves out the age."""

_FREE_ROLES = (Role.IGNORED, Role.INDICATOR, Role.UNIT, Role.VARIANT)
_MOST_LABELS = 60
# The same number, as two files round it.
_SAME = 1e-6
_ROUNDING = 0.0501  # years: a census gives 67.6, and its life table 67.63


def in_order(records: Records) -> Records:
    """By location, measure, sex, period and age; observations before projections."""
    order = np.lexsort((records["projected"], records["last_age"], cell_key(records)))
    return records.take(order)


def cell_key(records: Records) -> Ints:
    key = records["location"].astype(np.int64)
    widths = np.clip(records["end"] - records["start"], 0, 63)
    parts = (records["measure"], records["sex"], records["start"] + 1, widths, records["age"] + 2)
    for part, size in zip(parts, (8, 4, 4096, 64, AGE_KEYS), strict=True):
        key *= size
        key += part
    return key


def repeats(records: Records) -> tuple[Bools, Bools]:
    """Which records repeat the one before them, and which of those contradict it."""
    again = np.diff(cell_key(records), prepend=-1) == 0
    at, clashing = np.flatnonzero(again), np.zeros_like(again)
    later, earlier = records[at], records[at - 1]
    differs = ~np.isclose(later["value"], earlier["value"], rtol=_SAME, atol=0)
    is_rounded = abs(later["value"] - earlier["value"]) < _ROUNDING
    differs &= ~(is_rounded & is_measure(later, "ex") & (later["sheet"] != earlier["sheet"]))
    clashing[at] = differs & (later["projected"] == earlier["projected"])
    return again, clashing


def tell_apart(records: Records, extracts: Sequence[Extract]) -> tuple[Bools, Finding] | None:
    """Looks for what separates contradicting values: a column, a label or a sheet.

    Marks the parts if there is a total, and otherwise asks. None if it finds nothing.
    """
    clashes = np.flatnonzero(repeats(records)[1])
    if not clashes.size:
        return None
    first, second = records[clashes[0] - 1], records[clashes[0]]
    layouts = [extract.layout for extract in extracts]
    here, there = (_layout_of(record, layouts) for record in (first, second))
    if here.sheet.file == there.sheet.file and here.sheet.name != there.sheet.name:
        involved = set(records["sheet"][np.concatenate([clashes, clashes - 1])].tolist())
        alike = [x for x in layouts if x.index in involved and x.sheet.file == here.sheet.file]
        questions.ask_sheet(alike)
    if here is not there:
        return None
    if first["row"] == second["row"]:
        columns = set(records["column"][np.concatenate([clashes, clashes - 1])].tolist())
        headings = [x.field.label for x in here.values if x.field.column in columns]
        if len(set(headings)) == len(headings):
            questions.ask_column(here, headings)
        return None
    upper, lower = sorted((int(first["row"]), int(second["row"])))
    if found := _by_label(records, here, upper, lower):
        return found
    subheadings = extracts[layouts.index(here)].unknown_subheadings
    between = [text for row, text in subheadings.items() if upper < row < lower]
    if between:
        questions.ask_label(here, between[-1])
    return None


def _layout_of(record: np.void, layouts: Sequence[Layout]) -> Layout:
    return next(
        layout
        for layout in layouts
        if layout.index == record["sheet"]
        and int(record["row"]) in layout.table.body
        and int(record["column"]) in layout.table.columns
    )


def _by_label(
    records: Records, layout: Layout, row: int, other: int
) -> tuple[Bools, Finding] | None:
    sheet, here = layout.sheet, records["sheet"] == layout.index
    for field in sorted(layout.roles.fields, key=lambda field: field.share(str.isupper)):
        is_free = layout.role(field.column) in _FREE_ROLES
        differs = sheet.cell(row, field.column) != sheet.cell(other, field.column)
        if not is_free or not differs or (field.holds_numbers and len(field.labels) > 4):
            continue
        column = sheet.column(field.column)
        labels = list(dict.fromkeys(column.used(records["row"][here])))
        if len(labels) > _MOST_LABELS or (
            v.BOOKKEEPING.search(field.words) and field.holds_numbers
        ):
            continue
        totals = [label for label in labels if _is_total(label)]
        if len(totals) != 1:
            questions.ask_rows(layout, field.label, labels)
        is_explained = field.holding or layout.role(field.column) != Role.IGNORED
        if len(labels) > 4 and v.NATIONAL.fullmatch(plain(totals[0])) and not is_explained:
            questions.ask_role(layout, field, (Role.AREA, Role.IGNORED))
        kept = np.ones(len(records), dtype=bool)
        kept[here] = np.array(column.texts)[column.codes[records["row"][here]]] == totals[0]
        text = f"only the rows with {quoted(totals[0])} as {quoted(field.label)} are read."
        return ~kept, Finding("note", f"{sheet.title}: {text}")
    return None


def _is_total(label: str) -> bool:
    return bool(v.NATIONAL.match(plain(label))) or label == "_T"


def contradictions(
    records: Records, clashing: Bools, places: Sequence[Location], sheets: Sequence[Sheet]
) -> list[Finding]:
    clashes = np.flatnonzero(clashing)
    findings = []
    for index in clashes[:CELLS_NAMED]:
        first, second = records[index - 1], records[index]
        fault = (
            f"{what_is(second, places)} is given twice: {first['value']:g} in "
            f"{address(first, sheets)}, and {second['value']:g} in {address(second, sheets)}."
        )
        text = Message("{fault} Correct or clear one of these duplicates.", fault=fault)
        findings.append(Finding("problem", text, cell_of(second), can_skip=True))
    if clashes.size > CELLS_NAMED:
        more = counted(clashes.size - CELLS_NAMED, "more value")
        findings.append(Finding("problem", f"Other duplicates contradict {more}."))
    return findings


def cell_of(record: np.void) -> Cell:
    return Cell(int(record["sheet"]), int(record["row"]), int(record["column"]))


def address(record: np.void, sheets: Sequence[Sheet]) -> str:
    cell = cell_of(record)
    return sheets[cell.sheet].address(cell.row, cell.column)


def what_is(record: np.void, places: Sequence[Location]) -> str:
    """`Sweden, females, age 40, 1990`."""
    parts = [places[record["location"]].name, SEX_LABELS[SEXES[record["sex"]]].lower()]
    if record["age"] > 0 or (record["measure"] and not record["age"]):
        parts.append(f"age {record['age']}")
    parts += [period_of(record).label] if record["start"] > 0 else []
    return ", ".join(parts)
