"""Box plots and heat maps."""

from collections.abc import Mapping, Sequence

import numpy as np

from engine.arrays import Floats
from lifegui.charts.figure import (
    Axis,
    Boxes,
    Cells,
    ColourScale,
    Figure,
    Numbers,
    Points,
    floats,
)

_WHISKER_REACH = 1.5


def box_figure(
    title: str,
    groups: Mapping[str, Numbers],
    x_label: str,
    y_label: str,
    *,
    subtitle: str = "",
    cautions: Sequence[str] = (),
) -> Figure:
    """A box for each named group of values, with Tukey's whiskers."""
    levels = np.full((len(groups), 5), np.nan)
    outliers: list[tuple[int, float]] = []
    for row, group in enumerate(map(floats, groups.values())):
        values = group[np.isfinite(group)]
        if not values.size:
            continue
        lower, median, upper = np.quantile(values, [0.25, 0.5, 0.75])
        reach = _WHISKER_REACH * (upper - lower)
        inside = (values >= lower - reach) & (values <= upper + reach)
        levels[row] = values[inside].min(), lower, median, upper, values[inside].max()
        outliers += [(row, value) for value in values[~inside]]
    x, y = np.reshape(outliers, (-1, 2)).T
    return Figure(
        title,
        Axis(x_label, categories=list(groups)),
        Axis(y_label),
        [Boxes(np.arange(len(groups)), levels), Points(x, y, size=5, symbol="ring")],
        subtitle,
        cautions,
        "Boxes: quartiles and median. Whiskers: the farthest values within 1.5 box lengths.",
    )


def heat_figure(
    title: str,
    values: Floats,
    x: Axis,
    y: Axis,
    scale: ColourScale,
    *,
    x_values: Numbers | None = None,
    y_values: Numbers | None = None,
    subtitle: str = "",
    cautions: Sequence[str] = (),
    note: str = "",
) -> Figure:
    """`values` is (rows, columns). Axes with categories need no `x_values` or `y_values`."""
    across = floats(range(values.shape[1]) if x_values is None else x_values)
    up = floats(range(values.shape[0]) if y_values is None else y_values)
    cells = Cells(across, up, values, scale)
    square = bool(x.categories) and list(x.categories) == list(y.categories)
    return Figure(title, x, y, [cells], subtitle, cautions, note, equal_scales=square)
