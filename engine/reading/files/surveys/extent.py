"""What a sheet would take when loaded, and whether that is in proportion to what is stored."""

from dataclasses import dataclass, field

from engine.errors import DataError
from engine.reading.files import limits
from engine.reading.files.sheet import column_letters

# A row costs as much as a few cells, even when it is empty.
_ROW_AS_CELLS = 6
_EMPTY_FOR_EACH_CELL = 20


@dataclass
class Extent:
    """`cells` counts those with a value, and `text` their bytes. `corner` is the farthest one."""

    cells: int = 0
    height: int = 0
    width: int = 0
    text: int = 0
    corner: tuple[int, int] = (0, 0)
    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    @property
    def emptiness(self) -> int:
        """The empty cells beyond the number that any ordinary table has."""
        area = self.height * (self.width + _ROW_AS_CELLS)
        return max(area - _EMPTY_FOR_EACH_CELL * self.cells, 0)

    def add(self, row: int, column: int, text: int = 0, cells: int = 1) -> None:
        self.cells, self.text = self.cells + cells, self.text + text
        if row >= self.height or column >= self.width:
            self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
            if (row + 1) * (column + 1) > (self.corner[0] + 1) * (self.corner[1] + 1):
                self.corner = (row, column)


def cell_name(row: int, column: int) -> str:
    return f"{column_letters(column)}{row + 1}"


def check_extents(name: str, extents: list[Extent], stored_bytes: int) -> None:
    if sum(each.text for each in extents) > limits.REPEATED_TEXT_BYTES + 3 * stored_bytes:
        raise too_much_text(name)
    if sum(each.emptiness for each in extents) > limits.EMPTY_CELLS:
        index, worst = max(enumerate(extents), key=lambda pair: pair[1].emptiness)
        raise DataError(
            f"{name} is nearly empty, yet reaches to cell {cell_name(*worst.corner)} of sheet "
            f"{index + 1}. Delete the stray cells far from the table, or save the table as CSV."
        )
    if sum(each.cells for each in extents) > limits.REPEATED_CELLS + stored_bytes // 4:
        raise DataError(
            f"{name} repeats the same cells millions of times, as when a value is filled to the "
            "end of a sheet. Delete them, or save the table as CSV."
        )


def too_much_text(name: str) -> DataError:
    return DataError(
        f"{name} holds far more text than a table has: very long texts, or one in very many "
        "cells. Delete the columns of text that you do not need, or save the table as CSV."
    )
