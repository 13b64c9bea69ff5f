"""A grid of text, as it stands in a file. Stored by column, so that unused columns cost little."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, islice, zip_longest
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Bools, Ints
from engine.reading.files import limits
from engine.reading.labels.cell_types import is_figure

# So few that the rows in hand never set off a garbage collection.
_BLOCK_ROWS = 200
_BLOCKS_KEPT = 12
_MANY_ROWS = 50_000
_DECIMAL = re.compile(r"\d+[.,]\d{3,}")
_JOINT = "\0"


@dataclass(frozen=True, eq=False)
class Column:
    """Row `r` holds `texts[codes[r]]`, so a repeated label needs to be understood only once."""

    codes: Ints
    texts: list[str]

    def filled(self) -> Bools:
        return np.array([bool(text) for text in self.texts])[self.codes]

    def used(self, rows: Ints | Bools | slice = slice(None)) -> list[str]:
        """The texts that some of those rows hold."""
        return [self.texts[code] for code in np.flatnonzero(np.bincount(self.codes[rows])).tolist()]


@dataclass(frozen=True, eq=False)
class Sheet:
    """`name` is empty for a text file. `separator` is None for a workbook, whose numbers are typed.

    `notes` tell of guesses made in decoding. `edits` hold the user's corrections of single cells,
    and `glossary` those of labels.
    """

    file: str
    name: str
    height: int
    width: int
    separator: str | None
    blocks: Sequence[Sequence[str]]
    notes: tuple[str, ...] = ()
    edits: Mapping[tuple[int, int], str] = field(default_factory=dict)
    glossary: Mapping[str, str] = field(default_factory=dict)
    _columns: dict[int, Column] = field(default_factory=dict)
    _open_blocks: dict[int, list[list[str]]] = field(default_factory=dict)

    @property
    def title(self) -> str:
        return f"{self.file}, sheet “{self.name}”" if self.name else self.file

    def address(self, row: int, column: int) -> str:
        return f"{self.title}, row {row + 1}, column {column_letters(column)}"

    def cell(self, row: int, column: int) -> str:
        text = self.written(row, column)
        return self._meant(text) if self.glossary else text

    def written(self, row: int, column: int) -> str:
        """The cell before the glossary is applied."""
        if (row, column) in self.edits:
            return self.edits[row, column].strip()
        block = self._block(row // _BLOCK_ROWS)
        return block[column][row % _BLOCK_ROWS].strip() if column < len(block) else ""

    def row(self, row: int) -> list[str]:
        return [self.cell(row, column) for column in range(self.width)]

    def column(self, column: int) -> Column:
        if column not in self._columns:
            self._columns[column] = self._gather(column)
        return self._columns[column]

    def edited(self, edits: Mapping[tuple[int, int], str]) -> "Sheet":
        if not edits:
            return self
        touched = {column for _, column in edits}
        kept = {index: cells for index, cells in self._columns.items() if index not in touched}
        return replace(self, edits=edits, _columns=kept)

    def translated(self, labels: Mapping[str, str]) -> "Sheet":
        if not labels:
            return self
        glossary = {_label_key(label): meant for label, meant in labels.items()}
        name = glossary.get(_label_key(self.name), self.name)
        return replace(self, name=name, glossary=glossary, _columns={})

    def count_numbers(self, column: int, rows: range) -> int:
        """Quick for a column of bare numbers, so that an unused one still costs little."""
        if not rows:
            return 0
        first, last = rows.start // _BLOCK_ROWS, (rows.stop - 1) // _BLOCK_ROWS
        parts = [b[column] if column < len(b) else "" for b in self.blocks[first : last + 1]]
        parts[-1] = _JOINT.join(parts[-1].split(_JOINT)[: rows.stop - last * _BLOCK_ROWS])
        parts[0] = _JOINT.join(parts[0].split(_JOINT)[rows.start - first * _BLOCK_ROWS :])
        count = _count_numbers(_JOINT.join([*parts, ""]))
        for (row, edited_column), typed in self.edits.items():
            if edited_column == column and row in rows:
                was = replace(self, edits={}).written(row, column)
                count += _is_number(typed.strip()) - _is_number(was)
        return count

    def _meant(self, text: str) -> str:
        return self.glossary.get(_label_key(text), text)

    def _block(self, index: int) -> list[list[str]]:
        block = self._open_blocks.get(index)
        if block is None:
            if len(self._open_blocks) >= _BLOCKS_KEPT:
                self._open_blocks.clear()
            block = [cells.split(_JOINT) for cells in self.blocks[index]]
            self._open_blocks[index] = block
        return block

    def _gather(self, column: int) -> Column:
        parts = (
            block[column].split(_JOINT) if column < len(block) else [""] * _BLOCK_ROWS
            for block in self.blocks
        )
        cells = np.fromiter(chain.from_iterable(parts), object, self.height)
        for (row, edited_column), text in self.edits.items():
            if edited_column == column:
                cells[row] = text
        if self.height > _MANY_ROWS and _are_measurements(cells[:: self.height // 100]):
            return Column(np.arange(self.height, dtype=np.int32), list(map(str.strip, cells)))
        codes, texts = factorize(cells)
        stripped = map(str.strip, texts)
        meant = map(self._meant, stripped) if self.glossary else stripped
        return Column(codes.astype(np.int32), list(meant))


def sheet_from_rows(
    file: str, name: str, rows: Iterable[Sequence[str]], separator: str | None
) -> Sheet:
    blocks, height, width, remaining = [], 0, 0, iter(rows)
    while batch := list(islice(remaining, _BLOCK_ROWS)):
        height, width = height + len(batch), max(width, max(map(len, batch)))
        limits.check(file, height, limits.ROWS, "rows")
        limits.check(file, width, limits.COLUMNS, "columns")
        limits.check(file, height * width, limits.CELLS, "cells")
        blocks.append([_JOINT.join(cells) for cells in zip_longest(*batch, fillvalue="")])
    return Sheet(file, name, height, width, separator, blocks)


def _label_key(text: str) -> str:
    return " ".join(text.casefold().split())


def _count_numbers(text: str) -> int:
    """Of cells that each end in a joint. Where all are digits and marks, the last byte tells."""
    unsigned = text.replace(f"{_JOINT}-", _JOINT).lstrip("-") if "-" in text else text
    codes = np.frombuffer(unsigned.encode(errors="replace"), np.uint8)
    is_bare = codes.max() <= ord("9") and (codes - np.uint8(1)).min() >= ord(",") - 1
    if is_bare and "-" not in unsigned and "/" not in unsigned:
        return int(np.count_nonzero((codes[1:] == 0) & (codes[:-1] >= ord("0"))))
    return sum(n for cell, n in Counter(text.split(_JOINT)).items() if _is_number(cell.strip()))


def _is_number(text: str) -> bool:
    return any(map(str.isdigit, text[:4])) and is_figure(text)


def _are_measurements(sample: NDArray[Any]) -> bool:
    """Numbers with decimals that hardly repeat, so that looking for repeats would not pay."""
    return len({text for text in sample if _DECIMAL.fullmatch(text)}) > 0.9 * len(sample)


def factorize(values: NDArray[Any]) -> tuple[Ints, NDArray[Any]]:
    """A code for each value, and the distinct values in the order of their first appearance."""
    import pandas as pd  # slow to import, and the window starts without it

    return pd.factorize(values)


def column_letters(column: int) -> str:
    """As a spreadsheet names it: A, B, ..., AA."""
    more, letter = divmod(column, 26)
    return (column_letters(more - 1) if more else "") + chr(ord("A") + letter)
