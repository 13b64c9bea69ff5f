"""Text files: finds the separator, and splits the lines."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice

from engine.data.reading.aligned import aligned_rows
from engine.data.reading.encodings import detect_encoding
from engine.data.reading.kinds import is_figure
from engine.data.reading.sheet import Sheet, sheet_from_rows
from engine.errors import DataError
from engine.progress import Progress

SPACES = " "

_SEPARATORS = ("\t", ";", ",", "|")
_DECLARED = re.compile(r'"?sep=(.)"?\s*$', re.IGNORECASE)
_SAMPLE_LINES = 120
_SAMPLE_LINE_LENGTH = 2000
_BATCH_CHARACTERS = 1 << 18


def text_sheet(name: str, data: bytes, progress: Progress) -> Sheet:
    encoding, notes = detect_encoding(name, data)
    lines = chain.from_iterable(_batches(name, data, encoding, progress))
    try:
        start = list(islice(lines, _SAMPLE_LINES))
        declared = _DECLARED.match(start[0]) if start else None
        separator = declared[1] if declared and declared[1] in _SEPARATORS else _separator(start)
        # A comment keeps its words for the title, but must not open a quotation or fill columns.
        start = [_as_one_cell(line, separator) for line in start]
        if declared:
            start[0] = "\n"
        if separator == SPACES:
            rows = aligned_rows(name, [*start, *lines])
        else:
            rows = _split(name, chain(start, lines), separator)
        rows = with_packed_labels_split(_with_heading_for_row_names(rows))
        return replace(sheet_from_rows(name, "", rows, separator), notes=notes)
    except csv.Error:
        raise DataError(
            f"{name} is not a table: it has a cell of more than {csv.field_size_limit():,} "
            "characters. Look for a quotation mark that is never closed."
        ) from None


def with_packed_labels_split(rows: Iterable[list[str]]) -> Iterator[list[str]]:
    """Gives each part of a first column such as `unit,sex,age,geo\\time` a column of its own."""
    remaining = iter(rows)
    start = list(islice(remaining, _SAMPLE_LINES))
    for index, row in enumerate(start):
        if row and re.fullmatch(r"(\w+,)+\w+\\\w+", row[0].strip()):
            joints = row[0].count(",")
            return chain(
                start[:index],
                (
                    [*(cells[0].split(",", joints) + [""] * joints)[: joints + 1], *cells[1:]]
                    for cells in (cells or [""] for cells in chain(start[index:], remaining))
                ),
            )
    return chain(start, remaining)


def _batches(name: str, data: bytes, encoding: str, progress: Progress) -> Iterator[list[str]]:
    raw = io.BytesIO(data)
    text = io.TextIOWrapper(raw, encoding, errors="replace")
    try:
        while lines := text.readlines(_BATCH_CHARACTERS):
            progress(raw.tell() / len(data), f"Reading {name}")
            yield [line.replace("\0", "") for line in lines] if "utf-8" not in encoding else lines
    except UnicodeError:
        raise DataError(f"{name} is damaged text. Save it again as UTF-8.") from None


def _as_one_cell(line: str, separator: str) -> str:
    is_comment = line.startswith("#") and not re.match(r"#\s*[\t;,|]", line)
    if not is_comment or separator == SPACES:
        return line
    return '"' + line.rstrip().replace('"', "'") + '"\n'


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
    if figures[best] and (is_everywhere and best != "," or 1.5 * figures[best] > by_spaces):
        return best
    return best if shares[best] == 1 or not by_spaces else SPACES


def _split(name: str, lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line = 0
    for row in reader:
        line += 1
        if reader.line_num != line:
            _refuse_swallowed_rows(name, row, line, separator)
            line = reader.line_num
        yield row


def _refuse_swallowed_rows(name: str, row: list[str], line: int, separator: str) -> None:
    """A cell may run over several lines, but not over lines that are rows of figures."""
    inner = [text.split(separator) for cell in row for text in cell.split("\n")[1:]]
    if any(len(cells) > 1 and is_figure(cells[-1]) for cells in inner):
        raise DataError(
            f"{name}, line {line}: a quotation mark opens here and is not closed, so the rows "
            "after it cannot be told apart. Remove or close it."
        )


def _with_heading_for_row_names(rows: Iterator[list[str]]) -> Iterator[list[str]]:
    """R numbers the rows of a table that it writes, and gives that column no heading."""
    start = list(islice(rows, 8))
    header, *body = [row for row in start if any(row)] or [[]]
    numbered = all(row[0] == str(number) for number, row in enumerate(body, start=1))
    if len(body) > 1 and numbered and all(len(row) == len(header) + 1 for row in body):
        header.insert(0, "row")
    return chain(start, rows)
