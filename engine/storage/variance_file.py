"""A variance curve from a table of two columns: the level of life expectancy, and f."""

import math
from pathlib import Path

from engine.bayes.model.variance_curve import VarianceCurve
from engine.data.text import plain, quoted
from engine.errors import DataError, SettingsError
from engine.reading.files.containers import open_sheets
from engine.reading.files.sheet import Sheet
from engine.reading.labels.numbers import parse_number, shown_mark

_MOST_ROWS = 10_000
_ADVICE = "A variance curve has two columns of numbers: e0, then f."


def load_variance_curve(path: Path) -> VarianceCurve:
    sheet = next((sheet for sheet in open_sheets([path]) if sheet.height), None)
    if sheet is None or sheet.height > _MOST_ROWS:
        raise DataError(f"{path.name} holds no variance curve. {_ADVICE}")
    rows = [row for row in range(sheet.height) if any(sheet.row(row))]
    mark = shown_mark(cell for row in rows for cell in sheet.row(row))[0] or "."
    columns, body = _layout(sheet, rows)
    points = []
    for row in body:
        points.append([parse_number(sheet.cell(row, column), mark) for column in columns])
        for column, number in zip(columns, points[-1], strict=True):
            if math.isnan(number):
                cell = quoted(sheet.cell(row, column))
                raise DataError(f"{sheet.address(row, column)}: {cell} is no number. {_ADVICE}")
    points.sort()
    try:
        return VarianceCurve(tuple(level for level, _ in points), tuple(f for _, f in points))
    except SettingsError as error:
        raise DataError(f"{path.name}: {error}") from error


def _layout(sheet: Sheet, rows: list[int]) -> tuple[list[int], list[int]]:
    """The columns of e0 and f, and the rows from the first that starts with a number."""
    for position, row in enumerate(rows):
        cells = sheet.row(row)
        words = [plain(cell) for cell in cells]
        if "e0" in words and "f" in words:
            return [words.index("e0"), words.index("f")], rows[position + 1 :]
        filled = [column for column, cell in enumerate(cells) if cell]
        if len(filled) > 1 and cells[filled[0]][0].isdigit():
            if len(filled) > 2:
                break
            return filled, rows[position:]
    raise DataError(f"{sheet.title} holds no variance curve. {_ADVICE}")
