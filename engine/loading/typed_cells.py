"""Rows of text in which figures are typed and corrected, and what is said of a wrong cell."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

from engine.data.calendar import Period
from engine.data.text import quoted
from engine.errors import DataError
from engine.messages import Message
from engine.reading.labels.numbers import is_missing, parse_number
from engine.reading.labels.periods import parse_year_cell

Rows = Sequence[Sequence[str]]


class Stored(str):
    """A figure as it is shown. Until it is typed over, it stands for all its digits."""

    value: float

    def __new__(cls, value: float, form: str = ".6g") -> Self:
        made = super().__new__(cls, format(value, form).replace(",", " "))
        made.value = float(value)
        return made


class Computed(Stored):
    """One that was worked out from other data, and so cannot be cleared."""


class Quantity(NamedTuple):
    """What a column holds. `refusal` is said of a `{text}` outside its range."""

    example: str
    least: float
    most: float
    refusal: str
    is_count: bool = False


class CellError(DataError):
    def __init__(self, text: str, cell: tuple[int, int] | None = None) -> None:
        super().__init__(text)
        self.cell = cell


@dataclass(frozen=True)
class Cells:
    """Each row has a text for each of the `titles`. A decimal mark may be a point or a comma."""

    titles: Sequence[str]
    rows: Rows

    def text(self, row: int, column: int) -> str:
        """Empty for a mark of a missing value too."""
        text = self.rows[row][column].strip()
        return "" if is_missing(text) else text

    def number(self, row: int, column: int, quantity: Quantity) -> float | None:
        if isinstance(cell := self.rows[row][column], Stored):
            return cell.value
        if not (text := self.text(row, column)):
            return None
        value = typed_number(text, quantity.is_count)
        if math.isnan(value):
            key = "{text} is no number. Type one such as {example}."
            cause = Message(key, text=quoted(text), example=quantity.example)
            raise self.refusal(row, column, cause)
        if not quantity.least <= value <= quantity.most:
            raise self.refusal(row, column, Message(quantity.refusal, text=text))
        return value

    def period(self, row: int, column: int) -> Period:
        try:
            return typed_period(self.rows[row][column])
        except DataError as error:
            raise self.refusal(row, column, error.args[0]) from None

    def refusal(self, row: int, column: int, cause: str) -> CellError:
        key = "Row {row}, column “{title}”: {cause}"
        text = Message(key, row=row + 1, title=self.titles[column], cause=cause)
        return CellError(text, (row, column))


def typed_number(text: str, is_count: bool = False) -> float:
    """NaN if it is none. `1.288` and `1,288` are both thousands in a count, and else fractions."""
    if is_count:
        return parse_number(text, "," if "." in text else ".", is_count=True)
    return parse_number(text.replace(",", "."))


def typed_period(text: str) -> Period:
    if not text.strip():
        raise DataError("The year is missing. Type one such as 2012, or 2010-2012.")
    if (period := parse_year_cell(text.strip())) is None:
        key = "{text} is no year. Type one such as 2012, or 2010-2012."
        raise DataError(Message(key, text=quoted(text)))
    return period


def copied_cells(text: str) -> list[list[str]]:
    return [[cell.strip() for cell in line.split("\t")] for line in text.rstrip().splitlines()]


def are_bare(rows: Rows) -> bool:
    """Whether copied cells have no headings, and so say nothing of themselves.

    They then have nothing but figures, but for a name or an age at the head of each row.
    """

    def is_figure(cell: str) -> bool:
        return is_missing(cell) or cell.lstrip("-−+±.,/ ")[:1].isdigit()

    if max(map(len, rows)) == 1:
        return len({is_figure(row[0]) for row in rows if row[0]}) == 1
    corner, *above = rows[0]
    is_wide = len(above) > 1 and not corner[:1].isdigit() and all(map(parse_year_cell, above))
    return not is_wide and all(is_figure(cell) for row in rows for cell in row[1:])
