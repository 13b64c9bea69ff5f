"""Text files: finds the separator, and splits the lines."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, islice

from engine.errors import DataError
from engine.progress import Progress
from engine.reading.files.aligned_text import aligned_rows
from engine.reading.files.encodings import STRAY_BYTES, detect_encoding
from engine.reading.files.sheet import Sheet, sheet_from_rows
from engine.reading.labels.cell_types import CellType, is_figure, type_of

SPACES = " "

_SEPARATORS = ("\t", ";", ",", "|")
_DECLARED = re.compile(r'"?sep=(.)"?\s*$', re.IGNORECASE)
_PACKED = re.compile(r"(\w+,)+\w+\\\w+")
# A rank, or a spreadsheet's error, begins like a comment.
_NO_COMMENT = re.compile(r"#\s*[\t;,|]|#\d+[;,]|#(N/[AV]|[^\s;,|]{3,10}[!?])[\t;,|]")
_SAMPLE_LINES = 120
_SAMPLE_LINE_LENGTH = 2000
_BATCH_ROWS = 50
_BATCH_CHARACTERS = 1 << 18


def text_sheet(name: str, data: bytes, progress: Progress) -> Sheet:
    encoding, notes = detect_encoding(name, data)
    lines: Iterator[str] = chain.from_iterable(_batches(name, data, encoding, progress))
    try:
        start = list(islice(lines, _SAMPLE_LINES))
        declared = _DECLARED.match(start[0]) if start else None
        separator = declared[1] if declared and declared[1] in _SEPARATORS else _separator(start)
        if declared:
            start[0] = "\n"
        lines = chain(_with_titles_whole(start, separator), lines)
        if separator != SPACES and b"#" in data:
            lines = map(_comment_as_one_cell, lines)
        if separator == SPACES:
            rows = aligned_rows(name, list(lines))
        else:
            rows = chain.from_iterable(_split(name, lines, separator))
        rows = with_packed_labels_split(_with_heading_for_row_names(rows))
        return replace(sheet_from_rows(name, "", rows, separator), notes=notes)
    except csv.Error:
        raise DataError(
            f"{name} is not a table: it has a cell of more than {csv.field_size_limit():,} "
            "characters. Look for a quotation mark that is never closed."
        ) from None


def with_packed_labels_split(rows: Iterable[list[str]]) -> Iterator[list[str]]:
    """Gives each part of a column such as `unit,sex,age,geo\\time` a column of its own."""
    remaining = iter(rows)
    start = list(islice(remaining, _SAMPLE_LINES))
    for index, row in enumerate(start):
        for column, heading in enumerate(row):
            if "\\" in heading and _PACKED.fullmatch(heading.strip()):
                unpack = partial(_unpacked, column, heading.count(",") + 1)
                return chain(start[:index], map(unpack, chain(start[index:], remaining)))
    return chain(start, remaining)


def _unpacked(column: int, count: int, row: list[str]) -> list[str]:
    parts = "".join(row[column : column + 1]).split(",", count - 1)
    return [*row[:column], *parts, *[""] * (count - len(parts)), *row[column + 1 :]]


def _batches(name: str, data: bytes, encoding: str, progress: Progress) -> Iterator[list[str]]:
    raw, has_zeros = io.BytesIO(data), b"\0" in data
    text = io.TextIOWrapper(raw, encoding, errors=STRAY_BYTES)
    try:
        while lines := text.readlines(_BATCH_CHARACTERS):
            progress(raw.tell() / len(data), f"Reading {name}")
            yield [line.replace("\0", "") for line in lines] if has_zeros else lines
    except UnicodeError:
        raise DataError(f"{name} is damaged text. Save it again as UTF-8.") from None


def _as_one_cell(line: str) -> str:
    return '"' + line.rstrip().replace('"', "'") + '"\n'


def _comment_as_one_cell(line: str) -> str:
    """It keeps its words for the title, but must not open a quotation or fill columns."""
    return _as_one_cell(line) if line.startswith("#") and not _NO_COMMENT.match(line) else line


def _with_titles_whole(lines: list[str], separator: str) -> list[str]:
    """The commas of a typed title, each followed by a space, do not make it a row of headings."""
    spaced = separator + " "
    filled = [index for index, line in enumerate(lines) if line.strip(f"{spaced}\n")]
    numbers = (
        i for i in filled if CellType.NUMBER in map(type_of, lines[i].strip().split(separator))
    )
    first = next(numbers, None)
    if separator not in ",;" or first is None or spaced in lines[first].rpartition('"')[2]:
        return lines
    whole = list(lines)
    above = filled[: filled.index(first)]
    for index in above:
        line = lines[index].rstrip(f"{spaced}\n")
        may_be_header = index == above[-1] and not lines[first].startswith(separator)
        if line.count(separator) == line.count(spaced) and '"' not in line and not may_be_header:
            whole[index] = _as_one_cell(line)
    return whole


def _separator(lines: list[str]) -> str:
    """The one that leaves most cells that are clean numbers or years."""
    sample = [line[:_SAMPLE_LINE_LENGTH].rstrip("\n") for line in lines if line.strip()]
    figures, shares = {}, {}
    for separator in _SEPARATORS:
        rows = [next(csv.reader([line], delimiter=separator)) for line in sample]
        split = [row for row in rows if len(row) > 1]
        figures[separator] = sum(is_figure(cell.strip()) for row in split for cell in row)
        shares[separator] = len(split) / max(len(rows), 1)
    best = max(_SEPARATORS, key=lambda separator: (figures[separator], shares[separator]))
    by_spaces = sum(is_figure(word) for line in sample for word in line.split())
    is_everywhere = shares[best] > (0.5 if best == "\t" else 0.97)
    if figures[best] and ((is_everywhere and best != ",") or 1.5 * figures[best] > by_spaces):
        return best
    return best if shares[best] == 1 or not by_spaces else SPACES


def _split(name: str, lines: Iterable[str], separator: str) -> Iterator[list[list[str]]]:
    """A few rows at a time."""
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    done = 0
    while rows := list(islice(reader, _BATCH_ROWS)):
        if reader.line_num != done + len(rows):
            _refuse_swallowed_rows(name, rows, done + 1, separator)
        done = reader.line_num
        yield rows


def _refuse_swallowed_rows(name: str, rows: list[list[str]], line: int, separator: str) -> None:
    """A cell may run over several lines, but not over lines that are rows of figures."""
    for row in rows:
        inner = [text.split(separator) for cell in row for text in cell.split("\n")[1:]]
        if any(len(cells) > 1 and is_figure(cells[-1]) for cells in inner):
            raise DataError(
                f"{name}, line {line}: a quotation mark opens here and is not closed, so the rows "
                "after it cannot be told apart. Remove or close it."
            )
        line += 1 + len(inner)


def _with_heading_for_row_names(rows: Iterator[list[str]]) -> Iterator[list[str]]:
    """R numbers the rows of a table that it writes, and gives that column no heading."""
    start = list(islice(rows, 8))
    header, *body = [row for row in start if any(row)] or [[]]
    numbered = all(row[0] == str(number) for number, row in enumerate(body, start=1))
    if len(body) > 1 and numbered and all(len(row) == len(header) + 1 for row in body):
        header.insert(0, "row")
    return chain(start, rows)
