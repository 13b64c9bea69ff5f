"""Which location each value belongs to: by its row, its column, a subheading or the title."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from engine.arrays import Bools, Ints
from engine.data.location import Location
from engine.reading.choices import Match
from engine.reading.files.sheet import Column, factorize
from engine.reading.holdings import Role
from engine.reading.labels.meanings import place_and_sex
from engine.reading.layout import questions
from engine.reading.records.areas import Hints
from engine.reading.records.place_matching import Label, identify
from engine.reading.records.value_rows import ValueRows


def locate(
    body: ValueRows, subheadings: Column | None, matches: Mapping[str, Match], expects_areas: bool
) -> tuple[list[Location], list[Ints]]:
    """The locations, and for each column of values each row's position among them."""
    layout = body.layout
    name, codes = layout.field(Role.LOCATION), layout.roles.having(Role.CODE)
    hints = Hints(
        name_heading=name.words if name else "",
        are_countries=bool(name and name.holding and name.holding.role == Role.COUNTRY),
        code_headings=tuple("m 49" if code.holding and not name else code.words for code in codes),
        place=layout.given.country or layout.surroundings.place,
        is_said=bool(layout.given.country),
        matches=matches,
        expects_areas=expects_areas,
        ask_whole=partial(questions.ask_whole, layout),
    )
    if name or codes or layout.field(Role.AREA):
        labels, positions = _row_labels(body)
    elif any(value.place for value in layout.values):
        names = list(dict.fromkeys(value.place for value in layout.values))
        columns = [np.full(len(body.rows), names.index(value.place)) for value in layout.values]
        return identify([Label(text) for text in names], hints), columns
    elif subheadings:
        labels, positions = [Label(text) for text in subheadings.texts], subheadings.codes
    else:
        labels, positions = [Label()], np.zeros(len(body.rows), dtype=int)
    return identify(labels, hints), [positions] * len(layout.values)


def unplaced(body: ValueRows) -> Bools:
    """The rows that name no location, in a table whose other rows do."""
    named = _naming(body)[1]
    rows = body.last_with(named)
    missing: Bools = ~named[rows] & named[rows].any()
    return missing


def _naming(body: ValueRows) -> tuple[dict[int, Column], Bools]:
    """The columns of names and codes, and the rows of the sheet that have either."""
    sheet, fields = body.layout.sheet, body.layout.roles.having(Role.LOCATION, Role.CODE)
    whole = {field.column: _without_sexes(sheet.column(field.column)) for field in fields}
    named = np.zeros(sheet.height, dtype=bool)
    for column in whole.values():
        named |= column.filled()
    return whole, named


def _without_sexes(column: Column) -> Column:
    return Column(column.codes, [place_and_sex(text)[0] for text in column.texts])


def _row_labels(body: ValueRows) -> tuple[list[Label], Ints]:
    layout = body.layout
    whole, named = _naming(body)
    # A row that names no country at all continues the one above.
    rows = body.last_with(named)
    columns = {index: Column(column.codes[rows], column.texts) for index, column in whole.items()}
    for field in layout.roles.having(Role.AREA, Role.AREA_CODE, Role.LOCATION_TYPE):
        columns[field.column] = body.labels(field, carried=False)
    positions: Ints = np.zeros(len(rows), dtype=np.int64)
    for column in columns.values():
        positions = factorize(positions * len(column.texts) + column.codes)[0]
    firsts = np.empty(positions.max() + 1, dtype=int)
    firsts[positions[::-1]] = np.arange(len(rows))[::-1]

    single = (Role.LOCATION, Role.AREA, Role.AREA_CODE, Role.LOCATION_TYPE)
    by_role = {r: [columns[f.column] for f in layout.roles.having(r)] for r in (*single, Role.CODE)}

    def texts(role: Role, row: int) -> tuple[str, ...]:
        return tuple(column.texts[column.codes[row]] for column in by_role[role])

    def label(row: int) -> Label:
        name, area, area_code, kind = (next(iter(texts(role, row)), "") for role in single)
        return Label(name, texts(Role.CODE, row), area, area_code, kind)

    return [label(row) for row in firsts], positions
