"""The sheets of xlsx, xls and ods workbooks."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from engine.data.reading import limits
from engine.data.reading.delimited import with_packed_labels_split
from engine.data.reading.sheet import Sheet, sheet_from_rows
from engine.errors import DataError
from engine.progress import Cancelled, Progress, part_of

_FAR_COLUMN = re.compile(rb'c r="([A-Z]{2,3})\d[^>]*[^/]>')
_FAR_ROW = re.compile(rb'c r="[A-Z]+(\d{6,})"[^>]*[^/]>')
_NEAR_COLUMNS, _NEAR_ROWS = 26, 1
_ROWS_BETWEEN_REPORTS = 1000


def workbook_sheets(name: str, data: bytes, progress: Progress) -> list[Sheet]:
    from python_calamine import CalamineWorkbook

    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        titles = workbook.sheet_names
        limits.check(name, len(titles), limits.SHEETS, "sheets")
        sheets = []
        for index, title in enumerate(titles):
            part = part_of(progress, index / len(titles), (index + 1) / len(titles))
            message = f"Reading {name}, sheet “{title}”"
            part(0, message)
            rows = _rows(workbook.get_sheet_by_index(index), part, message)
            sheets.append(sheet_from_rows(name, title, with_packed_labels_split(rows), None))
    except (DataError, Cancelled, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic of the compiled reader is no Exception
        raise DataError(
            f"{name} cannot be opened as a workbook ({error}). It may be damaged or protected by "
            "a password: open it in a spreadsheet program, and save it again."
        ) from None
    return sheets


def check_extent(name: str, archive: zipfile.ZipFile, progress: Progress) -> None:
    """The reader fills in the rectangle around a sheet's cells, so a stray far cell is costly."""
    for member in archive.namelist():
        if member.startswith("xl/worksheets/") and member.endswith(".xml"):
            progress(0, f"Reading {name}")
            xml = archive.read(member)
            columns = max(map(_column_number, set(_FAR_COLUMN.findall(xml))), default=_NEAR_COLUMNS)
            limits.check(name, columns, limits.COLUMNS, "columns")
            last_row = re.match(rb'row r="(\d{1,9})', xml[xml.rfind(b'row r="') :][:20])
            if last_row and int(last_row[1]) * columns > limits.WORKBOOK_CELLS:
                # Rows that are only formatted do not count.
                rows = max(map(int, _FAR_ROW.findall(xml)), default=_NEAR_ROWS)
                limits.check(name, rows * columns, limits.WORKBOOK_CELLS, "cells in a sheet")


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("@")) * 26**place for place, letter in enumerate(reversed(letters)))


def _rows(sheet: Any, progress: Progress, message: str) -> Iterator[list[str]]:
    if sheet.start is None:
        return
    for index, cells in enumerate(sheet.iter_rows()):
        if index % _ROWS_BETWEEN_REPORTS == 0:
            progress(index / (sheet.end[0] + 1), message)
        margin = [""] * (sheet.end[1] + 1 - len(cells))
        yield margin + [
            repr(cell).removesuffix(".0") if type(cell) is float else str(cell).replace("\0", "")
            for cell in cells
        ]
