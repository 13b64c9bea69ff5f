"""Box plots and heat maps."""

from collections.abc import Mapping, Sequence

import numpy as np

from engine.analysis.boxes import tukey_box
from engine.arrays import Floats
from lifegui.charts.figure import Axis, Boxes, Cells, ColourScale, Figure, Numbers, Points, floats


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
    boxes = [tukey_box(floats(group)) for group in groups.values()]
    levels = np.reshape([box for box, _ in boxes], (-1, 5))
    outliers = [(row, value) for row, (_, beyond) in enumerate(boxes) for value in beyond]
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
