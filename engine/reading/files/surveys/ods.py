"""Measures an OpenDocument workbook, where one element may stand for many cells."""

from xml.parsers import expat

from engine.progress import Progress
from engine.reading.files.surveys.extent import Extent

_CELLS = ("table:table-cell", "table:covered-table-cell")
_CHUNK_BYTES = 1 << 20


def survey_ods(name: str, xml: bytes, progress: Progress) -> list[Extent]:
    sheets, parser = _Sheets(), expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = sheets.start, sheets.end
    parser.CharacterDataHandler = sheets.characters
    for first in range(0, len(xml), _CHUNK_BYTES):
        progress(0, f"Measuring {name}")
        parser.Parse(xml[first : first + _CHUNK_BYTES])
    return sheets.extents


class _Sheets:
    def __init__(self) -> None:
        self.extents: list[Extent] = []
        self._row = self._column = self._text = 0
        self._rows = self._columns = 1
        self._has_value = False
        self._error: str | None = None

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self.extents.append(Extent())
            self._row = 0
        elif tag == "table:table-row":
            self._column, self._rows = 0, _count(attributes, "table:number-rows-repeated")
        elif tag in _CELLS:
            self._columns = _count(attributes, "table:number-columns-repeated")
            self._has_value = any(key.startswith("office:") for key in attributes)
            self._text = len(attributes.get("office:string-value", ""))
            self._error = "" if attributes.get("calcext:value-type") == "error" else None
        elif tag == "text:s":
            self._text += _count(attributes, "text:c")

    def characters(self, text: str) -> None:
        self._text += len(text)
        if self._error is not None:
            self._error = (self._error + text.strip())[:40]

    def end(self, tag: str) -> None:
        if tag == "table:table-row":
            self._row += self._rows
        elif tag in _CELLS and self.extents:
            extent, count = self.extents[-1], self._rows * self._columns
            if self._has_value:
                last = (self._row + self._rows - 1, self._column + self._columns - 1)
                extent.add(*last, self._text * count, count)
            for index in range(min(count, 1000) if self._error else 0):
                down, across = divmod(index, self._columns)
                extent.errors[self._row + down, self._column + across] = self._error or ""
            self._column, self._error = self._column + self._columns, None


def _count(attributes: dict[str, str], key: str) -> int:
    text = attributes.get(key, "")
    return max(int(text[:18]), 1) if text.isdecimal() else 1
