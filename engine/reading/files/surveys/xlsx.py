"""Measures an xlsx workbook, and takes out stray cells far from its tables."""

import io
import posixpath
import re
import zipfile
from array import array
from collections import Counter
from contextlib import suppress
from xml.etree import ElementTree
from xml.parsers import expat

import numpy as np

from engine.arrays import Bools, Ints
from engine.data.text import listing
from engine.progress import Progress
from engine.reading.files import limits
from engine.reading.files.surveys.extent import Extent, cell_name, too_much_text

_END_OF_TEXT = re.compile(rb"</(?:\w+:)?si\s*>|<(?:\w+:)?si\s*/>")
_LETTERS = re.compile(rb'<c r="([A-Z]{1,3})[0-9]')
_ROWS = re.compile(rb'<row r="([0-9]{1,9})"')
_TYPES = re.compile(rb"""t=["'](s(?=["'])|e|i)""")
_SHARED = re.compile(rb't="s"><v>([0-9]{1,9})<')
_REFERENCE = re.compile(r"\$?([A-Za-z]{1,3})\$?([0-9]{1,9})")
_CHUNK_BYTES = 1 << 20
_SLOW_EMPTINESS = 100_000
_ROW_GAP, _COLUMN_GAP, _MOST_STRAYS = 1000, 100, 100


def survey_xlsx(name: str, data: bytes, progress: Progress) -> tuple[list[Extent], bytes]:
    """The extent of each sheet, and the workbook without its strays."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = {member.lower().replace("\\", "/"): member for member in archive.namelist()}

        def read(path: str) -> bytes:
            return archive.read(members[path]) if path in members else b""

        lengths = np.array([*map(len, _END_OF_TEXT.split(read("xl/sharedstrings.xml")))])
        if lengths.max() > limits.MEGABYTE:
            raise too_much_text(name)
        paths = _sheet_paths(read("xl/workbook.xml"), read("xl/_rels/workbook.xml.rels"))
        limits.check(name, len(paths), limits.SHEETS, "sheets")
        extents = []
        cleaned: dict[str, bytes] = {}
        for path in paths:
            progress(0, f"Measuring {name}")
            xml = read(path)
            extent = _at_a_glance(xml, lengths)
            if extent is None:
                cells = _Cells(name, lengths, limits.REPEATED_TEXT_BYTES + 3 * len(xml))
                extent, without_strays = cells.measure(xml, progress)
                cleaned |= {members[path]: without_strays} if extent.notes else {}
            extents.append(extent)
        return extents, _rewritten(archive, cleaned) if cleaned else data


def _sheet_paths(workbook: bytes, relations: bytes) -> list[str]:
    targets = {each.get("Id"): each.get("Target", "") for each in ElementTree.fromstring(relations)}
    ids = [
        next((value for key, value in element.attrib.items() if key.endswith("}id")), None)
        for element in ElementTree.fromstring(workbook).iterfind(".//{*}sheet")
    ]
    paths = (targets.get(each, "").removeprefix("/").removeprefix("xl/") for each in ids)
    return [posixpath.normpath(f"xl/{path}").lower() for path in paths]


def _at_a_glance(xml: bytes, lengths: Ints) -> Extent | None:
    """Quick, for a sheet as Excel writes it, with no error cell and nothing far out."""
    letters, rows, shared = _LETTERS.findall(xml), _ROWS.findall(xml), _SHARED.findall(xml)
    types = Counter(_TYPES.findall(xml))
    is_usual = 0 < len(letters) == xml.count(b"<c ") and b"<c>" not in xml
    if (
        not is_usual
        or len(rows) != xml.count(b"<row ")
        or len(shared) != types[b"s"]
        or types[b"e"]
    ):
        return None
    extent = Extent(cells=xml.count(b"</v>") + types[b"i"], height=max(map(int, rows), default=0))
    extent.width = max((_column(text.decode()) + 1 for text in set(letters)), default=0)
    extent.text = int(lengths.take(np.array([*map(int, shared)], dtype=int), mode="clip").sum())
    return extent if extent.emptiness < _SLOW_EMPTINESS else None


class _Cells:
    """Goes through a sheet cell by cell."""

    def __init__(self, name: str, lengths: Ints, most_text: int) -> None:
        self._name, self._lengths, self._most_text = name, lengths.tolist(), most_text
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler, self._parser.EndElementHandler = self._start, self._end
        self._parser.CharacterDataHandler = self._characters
        self._found = array("q")  # of each cell: row, column, and where its XML starts and ends
        self._errors: dict[tuple[int, int], str] = {}
        self._row = self._column = -1
        self._offset = self._text = 0
        self._kind = self._value = ""
        self._is_in_value = self._has_value = False

    def measure(self, xml: bytes, progress: Progress) -> tuple[Extent, bytes]:
        for first in range(0, len(xml), _CHUNK_BYTES):
            progress(0, f"Measuring {self._name}")
            self._parser.Parse(xml[first : first + _CHUNK_BYTES])
        found = np.array(self._found, dtype=np.int64).reshape(-1, 4)
        if self._extent(found).emptiness < _SLOW_EMPTINESS:
            return self._extent(found), xml
        is_stray = _beyond_a_gap(found[:, 0], _ROW_GAP) | _beyond_a_gap(found[:, 1], _COLUMN_GAP)
        extent, strays = self._extent(found[~is_stray]), found[is_stray].tolist()
        if strays:
            names = listing([cell_name(row, column) for row, column, *_ in strays])
            extent.notes = (f"left out what lies far from the table, in {names}.",)
        edges = [0, *(at for *_, start, end in strays for at in (start, xml.index(b">", end) + 1))]
        kept = zip(edges[::2], [*edges[1::2], len(xml)], strict=True)
        return extent, b"".join(xml[start:stop] for start, stop in kept)

    def _extent(self, found: Ints) -> Extent:
        extent = Extent(len(found), text=self._text, errors=self._errors)
        for axis in (0, 1) if len(found) else ():
            row, column = found[found[:, axis].argmax(), :2].tolist()
            extent.add(row, column, cells=0)
        return extent

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag, reference = tag.rpartition(":")[2], attributes.get("r", "")
        if tag == "row":
            self._row = int(reference[:9]) - 1 if reference.isdecimal() else self._row + 1
            self._column = -1
        elif tag == "c":
            self._column += 1
            if match := _REFERENCE.fullmatch(reference):
                self._row, self._column = int(match[2]) - 1, _column(match[1].upper())
            self._offset, self._kind = self._parser.CurrentByteIndex, attributes.get("t", "")
            self._value, self._has_value = "", False
        elif tag in ("v", "is"):
            self._is_in_value, self._has_value = tag == "v", True

    def _characters(self, text: str) -> None:
        if self._is_in_value and self._kind in ("s", "e"):
            self._value = (self._value + text)[:40]

    def _end(self, tag: str) -> None:
        self._is_in_value = False
        if tag.rpartition(":")[2] != "c" or not self._has_value:
            return
        self._found.extend((self._row, self._column, self._offset, self._parser.CurrentByteIndex))
        if self._kind == "e":
            self._errors[self._row, self._column] = self._value
        elif self._kind == "s":
            with suppress(ValueError, IndexError):
                self._text += self._lengths[int(self._value)]
            if self._text > self._most_text:
                raise too_much_text(self._name)


def _column(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(letters[::-1])) - 1


def _beyond_a_gap(positions: Ints, gap: int) -> Bools:
    """The few cells, if there are any, after the first long run of empty rows or columns."""
    ordered = np.sort(positions)
    jumps = np.flatnonzero(np.diff(ordered, prepend=0) > gap)
    jumps = jumps[len(ordered) - jumps <= _MOST_STRAYS]
    beyond: Bools = positions >= (ordered[jumps[0]] if jumps.size else np.inf)
    return beyond


def _rewritten(archive: zipfile.ZipFile, replaced: dict[str, bytes]) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as copy:
        for member in dict.fromkeys(archive.namelist()):
            copy.writestr(member, replaced.get(member) or archive.read(member))
    return content.getvalue()
