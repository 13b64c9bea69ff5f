"""Narrow tables, so that all their columns fit beside a chart."""

from collections.abc import Mapping, Sequence

import pandas as pd

from lifegui.widgets import FrameTable

_TITLES = {"sd": "SD", "last_observed": "Last\nobserved", "last_value": "Last\nvalue"}
_TOOLTIPS = {"gain": "The median minus the last observed value. Click to sort."}
_PADDING = 15
_WIDEST_TEXT = 180


def fill_table(
    table: FrameTable,
    name: str,
    frame: pd.DataFrame,
    notes: Sequence[str],
    hidden: Sequence[str],
    titles: Mapping[str, str] | None = None,
) -> None:
    """`hidden` columns say what the screen says elsewhere. They are still exported."""
    titles = titles or {column: _title(column) for column in frame.columns}
    table.name = name
    table.set_frame(frame, notes, headers=titles, tooltips=_TOOLTIPS)
    width_of = table.view.fontMetrics().horizontalAdvance
    for position, (column, title) in enumerate(titles.items()):
        cells = ["000.00"] if frame[column].dtype.kind in "iuf" else frame[column].unique()
        widest = max(map(width_of, [*title.split("\n"), *cells]))
        table.view.setColumnHidden(position, column in hidden)
        table.view.setColumnWidth(position, min(widest, _WIDEST_TEXT) + _PADDING)


def _title(column: str) -> str:
    if column.startswith(("lower", "upper")):
        return f"{column[:5].capitalize()}\n{column[5:]}%"
    return _TITLES.get(column, column.capitalize())
