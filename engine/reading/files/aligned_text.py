"""Text whose columns are separated by spaces, as the Human Mortality Database writes it."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from engine.data.built_in.locations import find
from engine.errors import DataError
from engine.reading.labels.cell_types import CellType, is_figure, type_of
from engine.reading.labels.numbers import is_missing

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_WIDE_GAP = re.compile(r"\s{2,}|\t")
_LONGEST_ALIGNED_LINE = 5000


def aligned_rows(name: str, lines: list[str]) -> Iterator[list[str]]:
    """Titles and footnotes stay whole. A row that lacks a cell is placed by its position."""
    words = [_words(line) for line in lines]
    body: list[int] = []
    for index, row in enumerate(words):
        # Years alone are a header, unless they carry on a block of figures.
        carries_on = body[-1:] == [index - 1]
        if _is_row_of_figures(row, lines[index]) and (carries_on or not _only_years(row)):
            body.append(index)
    rows = [[line.strip()] for line in lines]
    if not body:
        return iter(rows)
    for index in body:
        rows[index] = _with_names_joined(words[index])
    width = Counter(len(rows[index]) for index in body).most_common(1)[0][0]
    headers = _header_lines(lines, body)
    for index in headers:
        spaced = _WIDE_GAP.split(lines[index].strip())
        rows[index] = spaced if len(spaced) == width else words[index]
    # Among the lines before a block of figures, those after the first may be subheadings.
    table = sorted(body + headers[:1])
    for index in headers[1:]:
        rows[index] = rows[index] if len(rows[index]) == width else [lines[index].strip()]
    uneven = [index for index in table if len(rows[index]) != width]
    if uneven:
        cut = _cut_at_common_gaps([lines[index].rstrip().expandtabs() for index in table])
        if cut is None and uneven != headers[:1]:
            line = next(index for index in uneven if index not in headers)
            raise DataError(
                f"{name}, line {line + 1}: this row has {len(rows[line])} cells where most have "
                f"{width}, and the spaces do not show which is which. Write a full stop for a "
                "missing value, or save the table as CSV."
            )
        for index, cells in zip(table, cut or (), strict=False):
            rows[index] = cells
    return iter(rows)


def _words(line: str) -> list[str]:
    if '"' not in line:
        return line.split()
    return [quoted or bare for quoted, bare in _WORD.findall(line)]


def _is_value(word: str) -> bool:
    return (word[-1:].isdigit() and word[:1].isdigit()) or is_figure(word) or is_missing(word)


def _is_row_of_figures(words: list[str], line: str) -> bool:
    if len(words) < 2 or line.startswith("#") or not _is_value(words[-1]):
        return False
    if _is_value(words[-2]):
        return True
    # A title may end in a year, but hardly in a number with decimals.
    return len(words) <= 8 and not re.fullmatch(r"\d{4}(\W\d{2,4})?", words[-1])


def _only_years(words: list[str]) -> bool:
    return all(type_of(word) in (CellType.TEXT, CellType.PERIOD) for word in words)


def _with_names_joined(words: list[str]) -> list[str]:
    """`New Zealand 1990 75.4` has three cells; `Sweden female 1990 80.4` has four."""
    leading = next(index for index, word in enumerate(words) if _is_value(word))
    for count in range(leading, 1, -1):
        if find(" ".join(words[:count])):
            return [" ".join(words[:count]), *words[count:]]
    return words


def _header_lines(lines: list[str], body: list[int]) -> list[int]:
    """The last line with text before each block of figures."""
    in_body, headers = set(body), []
    for index in body:
        above = index - 1
        while above >= 0 and above not in in_body and not re.search(r"\w", lines[above]):
            above -= 1
        if above >= 0 and above not in in_body and not lines[above].startswith("#"):
            headers.append(above)
    return headers


def _cut_at_common_gaps(lines: list[str]) -> list[list[str]] | None:
    """Cuts where every line has a space. None if that leaves two figures in a cell."""
    length = max(map(len, lines))
    if length > _LONGEST_ALIGNED_LINE:
        return None
    used = np.zeros(length + 2, dtype=bool)
    for line in lines:
        used[1 : len(line) + 1] |= np.frombuffer(line.encode("utf-32-le"), np.uint32) != ord(" ")
    spans = np.flatnonzero(np.diff(used)).reshape(-1, 2).tolist()
    rows = [[line[first:stop].strip() for first, stop in spans] for line in lines]
    crowded = any(re.search(r"\d\s+[\d.]", cell) for row in rows for cell in row)
    return None if crowded or len(spans) < 2 else rows
