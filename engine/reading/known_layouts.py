"""Carries the user's choices over to the next table with the same headings.

Only what belongs to a layout is carried. The next file may well be for another sex, year or
country, so those never are; and the indicator only is below the same title.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

from engine.data.text import plain
from engine.reading.choices import KnownLayout, SheetChoices
from engine.reading.files.sheet import Sheet
from engine.reading.holdings import Holding, Role
from engine.reading.labels.periods import without_periods
from engine.reading.layout.table_layout import Layout

_ROWS_SEARCHED = 60


def known_layout(layout: Layout) -> KnownLayout | None:
    """None if the table has no words to know it by."""
    sheet, rows, given = layout.sheet, layout.table.header_rows, layout.given
    if not rows:
        return None
    headings = tuple(_words(sheet, row) for row in range(rows[0], rows[-1] + 1))
    title = _title(sheet, rows[0])
    if not re.search(r"[^\W\d]", title + "".join(headings)):
        return None
    choices = SheetChoices(
        header_row=None if given.header_row is None else len(headings) - 1,
        holds=_lasting_holdings(layout),
        measure=given.measure,
        per=given.per,
        decimal=given.decimal,
        column=given.column,
        where=given.where,
        sex_labels=given.sex_labels,
        labels=given.labels,
    )
    return KnownLayout(headings, title, choices)


def recalled(sheet: Sheet, layouts: Sequence[KnownLayout]) -> SheetChoices | None:
    """The choices made for the latest table like this one."""
    lines = [_words(sheet, row) for row in range(min(sheet.height, _ROWS_SEARCHED)) if layouts]
    for known in reversed(layouts):
        size = len(known.headings)
        for top in (i for i in range(len(lines)) if tuple(lines[i : i + size]) == known.headings):
            choices = known.choices
            if choices.header_row is not None:
                choices = replace(choices, header_row=top + choices.header_row)
            if _title(sheet, top) == known.title:
                return choices
            if re.search(r"[^\W\d]", "".join(known.headings)):
                holds = {name: replace(each, measure=None) for name, each in choices.holds.items()}
                return replace(choices, measure=None, per=None, holds=holds)
    return None


def _words(sheet: Sheet, row: int) -> str:
    """Without years, of which the next file has other ones and more."""
    cells = (plain(without_periods(sheet.written(row, column))) for column in range(sheet.width))
    return "|".join(dict.fromkeys(cells)).rstrip("|")


def _title(sheet: Sheet, top: int) -> str:
    return " ".join(re.sub(r"[\d|]", " ", " ".join(_words(sheet, r) for r in range(top))).split())


def _lasting_holdings(layout: Layout) -> dict[str, Holding]:
    """A sex, an age or a place is a column's own only if other columns have another."""
    values = layout.values
    sexes = {value.meaning.sex for value in values}
    ages = {value.meaning.age for value in values}
    places = {value.place for value in values}
    headings = [field.heading for field in layout.roles.fields]
    # A heading stays where years are added before it, and a letter does not.
    names = {
        field.key: field.heading
        for field in layout.roles.fields
        if field.heading and headings.count(field.heading) == 1 and not field.meaning.period
    }
    return {
        names.get(name if name.startswith("column ") else f"column {name}", name): Holding(
            each.role,
            each.sex if len(sexes) > 1 else None,
            each.measure,
            each.age if len(ages) > 1 else None,
            place=each.place if len(places) > 1 else "",
        )
        for name, each in layout.given.holds.items()
        if not (each.role == Role.VALUE and each.period)
    }
