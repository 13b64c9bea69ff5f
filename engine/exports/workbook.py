"""Tables as an Excel workbook, in which numbers are numbers and show the digits that matter."""

import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from engine.atomic import atomic_write
from engine.errors import StorageError

Table = pd.DataFrame | Iterable[pd.DataFrame]
"""A table, or its parts one after another where the whole would not fit into memory."""

SHEET_ROWS = 1_048_576
_FEWEST_DECIMALS, _MOST_DECIMALS = 2, 8
_SCIENTIFIC = "0.00E+00"
_WIDEST_COLUMN = 50
_NOTES_WIDTH, _LINE_HEIGHT = 120, 15  # characters, and points
_OF_YEARS = re.compile(r"(?<![a-z])(period|year|cohort|observed|cutoff)(?![a-z])", re.IGNORECASE)
_YEAR = re.compile(r"[12][0-9]{3}")
_AGE = re.compile(r"([0-9]{1,3})(\+|-[0-9]{1,3})?")

_Cell = tuple[Any, str]
"""A value, and its number format if it needs one."""


def parts_of(table: Table) -> Iterable[pd.DataFrame]:
    return [table] if isinstance(table, pd.DataFrame) else table


def write_workbook(path: Path, sheets: Mapping[str, Table], notes: Sequence[str] = ()) -> None:
    """A sheet for each table, under its name, and the notes on a last sheet."""
    import xlsxwriter

    content = io.BytesIO()  # so that a failure to write is an OSError, as for any other file
    with atomic_write(path) as temporary:
        with xlsxwriter.Workbook(content, {"constant_memory": True}) as book:
            for name, table in sheets.items():
                sheet = _Sheet(book, name, has_notes=bool(notes))
                for part in parts_of(table):
                    sheet.append(part, path.name)
            if notes:
                last = book.add_worksheet("Notes")
                last.set_column(
                    0, 0, _NOTES_WIDTH, book.add_format({"text_wrap": True, "valign": "top"})
                )
                last.fit_to_pages(1, 0)
                # LibreOffice cuts a single wide column at the paper's edge, but shrinks two.
                last.print_area(0, 0, len(notes) - 1, 1)
                for row, note in enumerate(notes):
                    # LibreOffice does not grow a row to its wrapped text.
                    last.set_row(row, _LINE_HEIGHT * (1 + len(note) // (_NOTES_WIDTH - 15)))
                    last.write_string(row, 0, note)
        temporary.write_bytes(content.getvalue())


class _Sheet:
    def __init__(self, book: Any, name: str, has_notes: bool) -> None:
        self._book, self._sheet = book, book.add_worksheet(name)
        self._formats: dict[str, Any] = {"": None}
        self._widths: dict[int, int] = {}
        self._row = 0
        self._sheet.freeze_panes(1, 0)
        self._sheet.repeat_rows(0)
        self._sheet.set_header("&L&A")
        self._sheet.fit_to_pages(1, 0)
        if has_notes:
            self._sheet.set_footer("&LSee the sheet Notes for sources and cautions.")

    def append(self, part: pd.DataFrame, file_name: str) -> None:
        if max(self._row, 1) + len(part) > SHEET_ROWS:
            raise StorageError(
                f"{file_name}: the table has more than the {SHEET_ROWS:,} rows that a worksheet "
                "holds. Save it as CSV, or export fewer locations."
            )
        titles = [str(title) for title in part.columns]
        columns = [_cells(str(title), column) for title, column in part.items()]
        if self._row == 0:
            self._write_titles(titles, columns)
        for position, (title, cells) in enumerate(zip(titles, columns, strict=True)):
            width = max([len(title), self._widths.get(position, 0), *map(_length, set(cells))])
            self._widths[position] = width
            self._sheet.set_column(position, position, min(width + 2, _WIDEST_COLUMN))
        for cells in map(list, zip(*columns, strict=True)):
            for position, (value, code) in enumerate(cells):
                self._write(position, value, self._format(code))
            self._row += 1

    def _write_titles(self, titles: list[str], columns: list[list[_Cell]]) -> None:
        left, right = (self._book.add_format({"bold": True, "align": a}) for a in ("left", "right"))
        for position, (title, cells) in enumerate(zip(titles, columns, strict=True)):
            is_text = any(isinstance(value, str) for value, _ in cells)
            self._write(position, _year(title)[0], left if is_text else right)
        self._row = 1

    def _write(self, position: int, value: Any, style: Any) -> None:
        if isinstance(value, bool):
            self._sheet.write_boolean(self._row, position, value, style)
        elif isinstance(value, int | float):
            self._sheet.write_number(self._row, position, value, style)
        elif value is not None:  # never `write`, which takes some text for a formula or a link
            self._sheet.write_string(self._row, position, str(value), style)

    def _format(self, code: str) -> Any:
        if code not in self._formats:
            self._formats[code] = self._book.add_format({"num_format": code})
        return self._formats[code]


def _cells(title: str, column: "pd.Series[Any]") -> list[_Cell]:
    values = [_plain(value) for value in column.tolist()]
    fractions = np.abs([value for value in values if isinstance(value, float) and value])
    decimals = 0
    if (fractions % 1).any():
        # Three digits for nine values in ten, so that a stray small one does not widen them all.
        decimals = _decimals(float(np.quantile(fractions, 0.1)), digits=3)
        decimals = min(max(decimals, _FEWEST_DECIMALS), _MOST_DECIMALS)
    of_text = _age if title.lower() == "age" else _year if _OF_YEARS.search(title) else None

    def cell(value: Any) -> _Cell:
        if isinstance(value, float):
            return value, _number_format(value, decimals)
        return of_text(value) if of_text and isinstance(value, str) else (value, "")

    return [cell(value) for value in values]


def _plain(value: Any) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    is_missing = value is pd.NA or (isinstance(value, float) and not math.isfinite(value))
    return None if is_missing else value


def _decimals(value: float, digits: int) -> int:
    return digits - 1 - math.floor(math.log10(abs(value)))


def _number_format(value: float, usual: int) -> str:
    """The column's decimals, or more where those would show fewer than two digits."""
    decimals = max(usual, _decimals(value, digits=2)) if value and usual else usual
    return _SCIENTIFIC if decimals > _MOST_DECIMALS else f"0.{'0' * decimals}".rstrip(".")


def _year(text: str) -> _Cell:
    return (int(text) if _YEAR.fullmatch(text) else text), ""


def _age(text: str) -> _Cell:
    """A group such as 1-4 or 100+ holds its first age, and shows its label."""
    if not (match := _AGE.fullmatch(text)):
        return text, ""
    return int(match[1]), f'0"{match[2]}"' if match[2] else ""


def _length(cell: _Cell) -> int:
    value, code = cell
    if isinstance(value, float):
        return len(f"{value:.0f}") + len(code)
    return 0 if value is None else len(str(value)) + len(code)
