"""The sheets of xlsx, xls and ods workbooks."""

import io
from collections.abc import Iterator
from typing import Any

from engine.errors import DataError
from engine.progress import Cancelled, Progress, part_of
from engine.reading.files import limits
from engine.reading.files.delimited_text import with_packed_labels_split
from engine.reading.files.sheet import Sheet, sheet_from_rows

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
        if "cell limit" in str(error).lower():
            raise DataError(
                f"{name} has a sheet that spans more than 100 million cells, which is the most "
                "that LifeGUI reads. Look for a stray cell far from the table."
            ) from None
        raise DataError(
            f"{name} cannot be opened as a workbook ({error}). It may be damaged or protected by "
            "a password: open it in a spreadsheet program, and save it again."
        ) from None
    return sheets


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
