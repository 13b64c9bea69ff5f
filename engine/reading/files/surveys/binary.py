"""Measures Excel's binary workbooks, xls and xlsb, which are runs of numbered records."""

import io
import struct
import zipfile
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import suppress

from engine.reading.files.surveys.extent import Extent

_FORMULA, _PASSWORD, _CONTINUED, _SHEET, _NUMBERS = 0x06, 0x2F, 0x3C, 0x85, 0xBD
_TEXTS, _SHARED_TEXT, _TRUTH_OR_ERROR = 0xFC, 0xFD, 0x205
_CELLS = {_FORMULA, _NUMBERS, _SHARED_TEXT, _TRUTH_OR_ERROR, 0xD6, 0x203, 0x204, 0x27E}
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_XLSB_ROW, _XLSB_SHARED_TEXT, _XLSB_TEXT, _XLSB_CELLS = 0, 7, 19, range(2, 12)


def survey_xls(data: bytes) -> list[Extent]:
    """Of a damaged file it tells what it can, and leaves the verdict to the library."""
    import olefile

    starts: list[int] = []
    extents: dict[int, Extent] = {}
    with (
        suppress(OSError, ValueError, IndexError, struct.error),
        olefile.OleFileIO(io.BytesIO(data)) as file,
    ):
        stream = file.openstream("Workbook" if file.exists("Workbook") else "Book").read()
        texts: list[bytes] = []
        lengths: list[int] = []
        extent, last_kind = Extent(), 0
        for position, kind, body in _xls_records(stream):
            if kind == _PASSWORD:
                break
            if kind == _SHEET:
                starts.append(int.from_bytes(body[:4], "little"))
                extents[starts[-1]] = Extent()
            elif kind == _TEXTS or (kind == _CONTINUED and last_kind == _TEXTS):
                texts.append(body)
            elif kind in _CELLS:
                if texts:
                    lengths, texts = list(_text_lengths(texts)), []
                _add_xls_cell(extent, kind, body, lengths)
            extent = extents.get(position, extent)
            last_kind = last_kind if kind == _CONTINUED else kind
    return [extents[start] for start in starts]


def survey_xlsb(archive: zipfile.ZipFile) -> list[Extent]:
    names = archive.namelist()
    shared = b"".join(archive.read(n) for n in names if n.lower() == "xl/sharedstrings.bin")
    lengths = [len(body) for kind, body in _xlsb_records(shared) if kind == _XLSB_TEXT]
    extents = []
    for member in (n for n in names if n.startswith("xl/worksheets/") and n.endswith(".bin")):
        extent, row = Extent(), 0
        for kind, body in _xlsb_records(archive.read(member)):
            number, index = (int.from_bytes(part, "little") for part in (body[:4], body[8:12]))
            if kind == _XLSB_ROW:
                row = number
            elif kind in _XLSB_CELLS:
                is_shared = kind == _XLSB_SHARED_TEXT and index < len(lengths)
                extent.add(row, number, lengths[index] if is_shared else 0)
        extents.append(extent)
    return extents


def _xls_records(stream: bytes) -> Iterator[tuple[int, int, bytes]]:
    position = 0
    while position + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, position)
        yield position, kind, stream[position + 4 : position + 4 + size]
        position += 4 + size


def _add_xls_cell(extent: Extent, kind: int, body: bytes, lengths: list[int]) -> None:
    row, column = struct.unpack_from("<HH", body)
    count = max((len(body) - 6) // 6, 1) if kind == _NUMBERS else 1
    index = int.from_bytes(body[6:10], "little") if kind == _SHARED_TEXT else len(lengths)
    extent.add(row, column + count - 1, lengths[index] if index < len(lengths) else 0, count)
    if kind == _TRUTH_OR_ERROR and body[7]:
        extent.errors[row, column] = _ERRORS.get(body[6], "#N/A")
    elif kind == _FORMULA and body[6] == 2 and body[12:14] == b"\xff\xff":
        extent.errors[row, column] = _ERRORS.get(body[8], "#N/A")


def _text_lengths(records: list[bytes]) -> Iterator[int]:
    """Where a text runs on into the next record, that begins by saying how wide its letters are."""
    data, position, ends = b"".join(records), 8, [0]
    for record in records:
        ends.append(ends[-1] + len(record))
    while position + 3 <= len(data):
        length, flags = struct.unpack_from("<HB", data, position)
        position, after = position + 3, 0
        for flag, size, unit in ((8, 2, 4), (4, 4, 1)):  # formats and phonetics follow the letters
            if flags & flag:
                after += unit * int.from_bytes(data[position : position + size], "little")
                position += size
        left = length
        while left and position < len(data):
            end = ends[bisect_right(ends, position - 1)]
            taken = min(left, (end - position) >> (flags & 1))
            left, position = left - taken, position + (taken << (flags & 1))
            if left and end < len(data):
                flags, position = data[end], end + 1
            elif left:
                return
        position += after
        yield length


def _xlsb_records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Each starts with its kind and its size, written seven bits to a byte."""
    position = 0
    while position < len(data):
        numbers = []
        for most in (2, 4):
            number = 0
            for shift, byte in enumerate(data[position : position + most]):
                number, position = number | (byte & 0x7F) << 7 * shift, position + 1
                if byte < 0x80:
                    break
            numbers.append(number)
        yield numbers[0], data[position : position + numbers[1]]
        position += numbers[1]
