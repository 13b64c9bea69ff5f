"""The sheets of xlsx, xls and ods workbooks."""

import io
import zipfile
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from engine.errors import DataError
from engine.progress import Cancelled, Progress, part_of
from engine.reading.files import limits
from engine.reading.files.delimited_text import with_packed_labels_split
from engine.reading.files.sheet import Sheet, sheet_from_rows
from engine.reading.files.surveys.binary import survey_xls, survey_xlsb
from engine.reading.files.surveys.extent import Extent, check_extents
from engine.reading.files.surveys.ods import survey_ods
from engine.reading.files.surveys.xlsx import survey_xlsx

_ROWS_BETWEEN_REPORTS = 1000


def workbook_sheets(name: str, data: bytes, progress: Progress) -> list[Sheet]:
    from python_calamine import CalamineWorkbook

    try:
        extents, data = _surveyed(name, data, progress)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        titles = workbook.sheet_names
        limits.check(name, len(titles), limits.SHEETS, "sheets")
        extents = extents if len(extents) == len(titles) else [Extent()] * len(titles)
        sheets = []
        for index, (title, extent) in enumerate(zip(titles, extents, strict=True)):
            part = part_of(progress, index / len(titles), (index + 1) / len(titles))
            message = f"Reading {name}, sheet “{title}”"
            part(0, message)
            rows = _rows(workbook.get_sheet_by_index(index), extent.errors, part, message)
            sheet = sheet_from_rows(name, title, with_packed_labels_split(rows), None)
            sheets.append(replace(sheet, notes=tuple(f"{sheet.title}: {n}" for n in extent.notes)))
    except (DataError, Cancelled, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic of the compiled reader is no Exception
        raise DataError(
            f"{name} cannot be opened as a workbook ({error}). It may be damaged or protected by "
            "a password: open it in a spreadsheet program, and save it again."
        ) from None
    return sheets


def _surveyed(name: str, data: bytes, progress: Progress) -> tuple[list[Extent], bytes]:
    """Refuses a workbook that would take far more memory than its content calls for."""
    if not data.startswith(b"PK"):
        extents, stored = survey_xls(data), len(data)
    else:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            stored, members = sum(x.file_size for x in archive.infolist()), archive.namelist()
            most = max(limits.UNPACKED_WORKBOOK_BYTES, limits.PACKING_RATIO * len(data))
            limits.check_bytes(name, stored, most, " when unpacked, for a workbook of its size")
            if "xl/workbook.xml" in members:
                extents, data = survey_xlsx(name, data, progress)
            elif "xl/workbook.bin" in members:
                extents = survey_xlsb(archive)
            else:
                extents = survey_ods(name, archive.read("content.xml"), progress)
    check_extents(name, extents, stored)
    return extents, data


def _rows(
    sheet: Any, errors: Mapping[tuple[int, int], str], progress: Progress, message: str
) -> Iterator[list[str]]:
    if sheet.start is None:
        return
    by_row: dict[int, list[tuple[int, str]]] = {}
    for (row, column), text in errors.items():
        by_row.setdefault(row, []).append((column, text))
    for index, cells in enumerate(sheet.iter_rows()):
        if index % _ROWS_BETWEEN_REPORTS == 0:
            progress(index / (sheet.end[0] + 1), message)
        texts = [""] * (sheet.end[1] + 1 - len(cells)) + [
            repr(cell).removesuffix(".0") if type(cell) is float else str(cell).replace("\0", "")
            for cell in cells
        ]
        for column, text in by_row.get(index, ()):
            if column < len(texts):
                texts[column] = text
        yield texts
