"""Regions from a table: a country in each row, with its region and weight if the user likes."""

import math
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from engine.analysis.places.members import find_members
from engine.analysis.places.regions import Region
from engine.analysis.places.weights import built_in_weights, fixed_weights
from engine.data.location import Location
from engine.data.text import plain, quoted
from engine.errors import DataError
from engine.reading.files.containers import open_sheets
from engine.reading.files.sheet import Sheet
from engine.reading.labels.numbers import parse_number, shown_mark

_MOST_ROWS = 10_000
_HEADINGS = {
    "member": ("country code", "m49", "iso3", "code", "country", "member", "location", "name"),
    "region": ("region", "region name", "reg name", "group"),
    "weight": ("weight", "weights", "population", "share"),
}
_ADVICE = (
    "List one country in each row, or use columns headed “country”, “region” and “weight”, of "
    "which the last two are optional."
)


def regions_from_file(path: Path, projected: Sequence[Location]) -> list[Region]:
    """Without a region column, one named after the file. Without weights, built-in ones."""
    sheet = next((sheet for sheet in open_sheets([path]) if sheet.height), None)
    if sheet is None or sheet.height > _MOST_ROWS:
        raise DataError(f"{path.name} is no list of countries. {_ADVICE}")
    columns, body = _layout(sheet)
    rows_of: dict[str, dict[Location, int]] = defaultdict(dict)
    for row in body:
        name = sheet.cell(row, columns["region"]) if "region" in columns else path.stem
        members = _members(sheet, row, columns["member"], projected)
        if not name or not members:
            raise DataError(f"{sheet.title}, row {row + 1} lacks its country or its region.")
        if "weight" in columns and (len(members) > 1 or members[0] in rows_of[name]):
            raise DataError(
                f"{sheet.address(row, columns['member'])}: each weight needs one country, and "
                "each country of a region one weight."
            )
        rows_of[name] |= dict.fromkeys(members, row)
    if not rows_of:
        raise DataError(f"{sheet.title} lists no country. {_ADVICE}")
    weights = _weights(sheet, body, columns["weight"]) if "weight" in columns else None
    return [
        Region(
            name,
            tuple(rows),
            fixed_weights({member: weights[row] for member, row in rows.items()}, path.name)
            if weights
            else built_in_weights(list(rows)),
        )
        for name, rows in rows_of.items()
    ]


def _layout(sheet: Sheet) -> tuple[dict[str, int], list[int]]:
    """The column of each role, and the rows that hold members."""
    filled = [row for row in range(sheet.height) if any(sheet.row(row))]
    for position, row in enumerate(filled):
        words = [plain(cell) for cell in sheet.row(row)]
        columns = {
            role: words.index(found[0])
            for role, headings in _HEADINGS.items()
            if (found := [heading for heading in headings if heading in words])
        }
        if "member" in columns:
            return columns, filled[position + 1 :]
    used = [column for column in range(sheet.width) if sheet.column(column).filled().any()]
    if len(used) != 1:
        raise DataError(f"{sheet.title} does not say what its columns hold. {_ADVICE}")
    return {"member": used[0]}, filled


def _members(
    sheet: Sheet, row: int, column: int, projected: Sequence[Location]
) -> tuple[Location, ...]:
    try:
        return find_members([sheet.cell(row, column)], projected)
    except DataError as error:
        raise DataError(f"{sheet.address(row, column)}: {error}") from error


def _weights(sheet: Sheet, rows: list[int], column: int) -> dict[int, float]:
    texts = {row: sheet.cell(row, column) for row in rows}
    mark, either = shown_mark(texts.values()) if sheet.separator else (".", "")
    if mark is None and either:
        raise DataError(
            f"{sheet.title}: the weight {quoted(either)} may have a decimal mark or a thousands "
            "mark. Write the weights without thousands marks, or with one decimal more."
        )
    weights = {row: parse_number(text, mark or ".", is_count=True) for row, text in texts.items()}
    for row, weight in weights.items():
        if math.isnan(weight):
            raise DataError(f"{sheet.address(row, column)}: {quoted(texts[row])} is no weight.")
    return weights
