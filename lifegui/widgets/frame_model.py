"""A DataFrame as a sortable Qt table model."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from PySide6.QtCore import Qt

from lifegui.widgets.basics import plain_tooltip
from lifegui.widgets.grids import LEFT, RIGHT, Data, GridModel, Index

if TYPE_CHECKING:
    import pandas as pd

_DEFAULT_DECIMALS = 2


class FrameModel(GridModel):
    """`order[i]` is the position in `frame` of the row shown i-th."""

    def __init__(self) -> None:
        super().__init__()
        self.frame: pd.DataFrame | None = None
        self.order: list[int] = []
        self._columns: list[Any] = []
        self._headers: list[tuple[str, str]] = []
        self._decimals: list[int] = []
        self._numeric: list[bool] = []
        self._sorting = (-1, Qt.SortOrder.AscendingOrder)

    def set_frame(
        self,
        frame: "pd.DataFrame",
        decimals: int | Mapping[str, int],
        headers: Mapping[str, str],
        tooltips: Mapping[str, str],
    ) -> None:
        names = [str(name) for name in frame.columns]
        self.frame = frame
        self._columns = [
            np.where(series.isna(), np.nan, series.to_numpy(object)) for _, series in frame.items()
        ]
        self._numeric = [dtype.kind in "iuf" for dtype in frame.dtypes]
        self._headers = [(headers.get(name, name), tooltips.get(name, "")) for name in names]
        self._decimals = [
            decimals if isinstance(decimals, int) else decimals.get(name, _DEFAULT_DECIMALS)
            for name in names
        ]
        self.order = self._sorted_rows()
        self.reset(len(self.order), len(self._columns))

    def text(self, row: int, column: int) -> str:
        return self._text_of(self._columns[column][self.order[row]], column)

    def longest_number(self, column: int) -> str:
        assert self.frame is not None
        numbers = self.frame.iloc[:, column].dropna()
        ends = (numbers.min(), numbers.max()) if len(numbers) else ()
        return max((self._text_of(end, column) for end in ends), key=len, default="")

    def _text_of(self, value: Any, column: int) -> str:
        if _is_missing(value):
            return ""
        if isinstance(value, bool | np.bool_):
            return "yes" if value else "no"
        if isinstance(value, float | np.floating):
            return f"{value:z.{self._decimals[column]}f}"
        return str(value)

    def data(self, index: Index, role: int = Data.DisplayRole) -> Any:
        if role == Data.DisplayRole:
            return self.text(index.row(), index.column())
        if role == Data.TextAlignmentRole:
            return RIGHT if self._numeric[index.column()] else LEFT
        if role == Data.ToolTipRole and not self._numeric[index.column()]:
            text = self.text(index.row(), index.column())
            return plain_tooltip(text) if text else None
        return None

    def headerData(self, section: int, side: Qt.Orientation, role: int = Data.DisplayRole) -> Any:
        if side != Qt.Orientation.Horizontal or section >= len(self._headers):
            return None
        title, tooltip = self._headers[section]
        if role == Data.TextAlignmentRole:
            return RIGHT if self._numeric[section] else LEFT
        if role == Data.ToolTipRole:
            return plain_tooltip(tooltip or f"Click to sort by {title}.")
        return title if role == Data.DisplayRole else None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorting = (column, order)
        self.order = self._sorted_rows()
        self.reset(len(self.order), len(self._columns))

    def _sorted_rows(self) -> list[int]:
        """Empty cells come last, whichever way it is sorted."""
        column, order = self._sorting
        rows = list(range(0 if self.frame is None else len(self.frame)))
        if not 0 <= column < len(self._columns):
            return rows
        values = self._columns[column]
        filled = [row for row in rows if not _is_missing(values[row])]
        filled.sort(
            key=lambda row: _sort_key(values[row]), reverse=order == Qt.SortOrder.DescendingOrder
        )
        return filled + [row for row in rows if _is_missing(values[row])]


def _is_missing(value: object) -> bool:
    return isinstance(value, float) and math.isnan(value)


def _sort_key(value: Any) -> tuple[bool, Any]:
    number = isinstance(value, int | float | np.number)
    return (not number, value if number else str(value).casefold())
