"""From files to sheets. What a file is follows from its first bytes, never from its name."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO

from engine.errors import DataError
from engine.locked_files import patiently
from engine.progress import Progress, ignore_progress, part_of
from engine.reading.files import limits
from engine.reading.files.delimited_text import text_sheet
from engine.reading.files.sheet import Sheet
from engine.reading.files.statistical_files import program_of, statistical_sheets
from engine.reading.files.workbooks import workbook_sheets

PASTED = "Pasted cells"

_ZIP, _OLD_WORKBOOK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# R compresses its files in any of these ways.
_STREAMS: dict[bytes, Callable[[io.BytesIO], io.BufferedIOBase]] = {
    rb"\x1f\x8b": lambda file: gzip.GzipFile(fileobj=file),
    rb"BZh[1-9]1AY&SY": bz2.BZ2File,
    rb"\xfd7zXZ\0": lzma.LZMAFile,
}
_WORKBOOK_MEMBERS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_NO_TABLES = {
    b"%PDF": "a PDF document",
    b"\x89HDF": "an HDF5 file, such as a saved run (File > Open opens those)",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"7z\xbc\xaf": "a 7-Zip archive, which must be unpacked first",
    b"Rar!": "a RAR archive, which must be unpacked first",
}
_DAMAGE = (OSError, EOFError, ValueError, RuntimeError, zlib.error, lzma.LZMAError)
_CHUNK_BYTES = 4 * limits.MEGABYTE


class _NoTable(DataError):
    """A file of another kind. In an archive it is passed over."""


def open_sheets(paths: Sequence[Path], progress: Progress = ignore_progress) -> tuple[Sheet, ...]:
    sheets: list[Sheet] = []
    for index, path in enumerate(map(Path, paths)):
        part = part_of(progress, index / len(paths), (index + 1) / len(paths))
        part(0, f"Reading {path.name}")
        sheets += sheets_from_bytes(path.name, _content(path), part)
    return tuple(sheets)


def sheets_from_bytes(name: str, data: bytes, progress: Progress = ignore_progress) -> list[Sheet]:
    return _Unpacker(name).sheets(name, data, progress, depth=0)


def pasted_sheet(text: str) -> Sheet:
    return text_sheet(PASTED, text.encode(errors="replace"), ignore_progress)


def _content(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise DataError(f"{path} is a folder. Choose the files in it.")
        limits.check_bytes(path.name, path.stat().st_size, limits.FILE_BYTES)
        with patiently(lambda: path.open("rb")) as file:
            return _Unpacker(path.name).drain(file, ignore_progress)
    except FileNotFoundError:
        raise DataError(f"There is no file {path}. Check its name and folder.") from None
    except OSError as error:
        raise DataError(f"{path} cannot be read: {error.strerror}.") from None


@dataclass
class _Unpacker:
    """Counts all that comes out of the file `outer`, however it is nested."""

    outer: str
    unpacked: int = 0

    def sheets(self, name: str, data: bytes, progress: Progress, depth: int) -> list[Sheet]:
        limits.check(self.outer, depth, limits.NESTING, "archives inside each other")
        if data.startswith(_OLD_WORKBOOK):
            return workbook_sheets(name, data, progress)
        if program := program_of(data):
            return statistical_sheets(name, data, program, progress)
        opener = next((opener for start, opener in _STREAMS.items() if re.match(start, data)), None)
        if opener or data.startswith(_ZIP):
            try:
                if opener is None:
                    return self._zip(name, data, progress, depth)
                with opener(io.BytesIO(data)) as stream:
                    return self.sheets(name, self.drain(stream, progress), progress, depth + 1)
            except (*_DAMAGE, zipfile.BadZipFile):
                raise DataError(
                    f"{name} cannot be unpacked: it is damaged, incomplete or protected by a "
                    "password. Download or save it again."
                ) from None
        _refuse_other_kinds(name, data)
        return [text_sheet(name, data, progress)]

    def drain(self, stream: IO[bytes] | io.BufferedIOBase, progress: Progress) -> bytes:
        content = io.BytesIO()
        while chunk := stream.read(_CHUNK_BYTES):
            self._count(content.write(chunk))
            progress(0, f"Unpacking {self.outer}")
        return content.getvalue()

    def _count(self, size: int) -> None:
        self.unpacked += size
        limits.check_bytes(self.outer, self.unpacked, limits.UNPACKED_BYTES, " when unpacked")

    def _zip(self, name: str, data: bytes, progress: Progress, depth: int) -> list[Sheet]:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            self._count(sum(member.file_size for member in archive.infolist()))
            if not _WORKBOOK_MEMBERS.isdisjoint(archive.namelist()):
                return workbook_sheets(name, data, progress)
            members = [member for member in archive.infolist() if _may_hold_data(member)]
            limits.check(name, len(members), limits.SHEETS, "files")
            sheets: list[Sheet] = []
            for index, member in enumerate(members):
                part = part_of(progress, index / len(members), (index + 1) / len(members))
                inner = f"{name}/{member.filename}"
                try:
                    sheets += self.sheets(inner, archive.read(member), part, depth + 1)
                except _NoTable:
                    continue
        if not sheets:
            raise _NoTable(f"{name} holds no spreadsheet and no text file with a table.")
        return sheets


def _may_hold_data(member: zipfile.ZipInfo) -> bool:
    hidden = any(part.startswith((".", "__")) for part in PurePosixPath(member.filename).parts)
    return member.file_size > 0 and not hidden


def _refuse_other_kinds(name: str, data: bytes) -> None:
    start = data[:200].lstrip(b"\xef\xbb\xbf \t\r\n").lower()
    kind = next((kind for magic, kind in _NO_TABLES.items() if data.startswith(magic)), None)
    if start.startswith((b"<!doctype", b"<html", b"<?xml", b"<table")):
        kind = "a web page or an XML file"
    elif start.replace(b" ", b"").replace(b"\n", b"").startswith((b'{"', b"[{")):
        kind = "a JSON file"
    if kind:
        raise _NoTable(f"{name} is {kind}. Download or save the table as CSV or xlsx.")
