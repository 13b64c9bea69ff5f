"""World maps, in the Equal Earth projection (Šavrič, Patterson and Jenny 2019)."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from engine.analysis.chart_texts import ChartKey
from engine.arrays import Floats
from engine.data.built_in.world import MAP_SOURCE, outlines
from lifegui.charts.figure import Axis, ColourScale, Figure, Shape, Shapes

_A1, _A2, _A3, _A4 = 1.340264, -0.081106, 0.000893, 0.003796
_SMALLEST_VISIBLE_AREA = 6000  # km²; a smaller country gets a dot


def map_figure(
    title: str,
    values: Mapping[str, float],
    scale: ColourScale | None = None,
    *,
    outlined: Collection[str] = (),
    clickable: Collection[str] = (),
    subtitle: str = "",
    cautions: Sequence[str] = (),
    source: str = "",
    identity: ChartKey = (),
) -> Figure:
    """`values` are by `Location.key`. Without a `scale`, those countries are simply highlighted.

    A country too small to see gets a dot if it has a value or is `clickable`.
    """
    land, dots = _shapes()
    shapes = [*land, *(dot for dot in dots if dot.key in values or dot.key in clickable)]
    shown = np.array([values.get(shape.key, np.nan) for shape in shapes])
    layer = Shapes(shapes, shown, scale, frozenset(outlined))
    note = f"{'Grey: no value. ' if scale else ''}Map: {MAP_SOURCE.rstrip('.')}."
    figure = Figure(title, Axis(), Axis(), [layer], subtitle, cautions, note, equal_scales=True)
    return replace(figure, source=source, identity=identity)


@cache
def mapped_keys() -> frozenset[str]:
    """The locations that the map can show."""
    return frozenset(shape.key for shapes in _shapes() for shape in shapes)


@cache
def _shapes() -> tuple[list[Shape], list[Shape]]:
    land, dots = [], []
    for outline in outlines():
        key = f"name:{outline.name}" if outline.code is None else str(outline.code)
        x, y = _project(np.array([outline.centre]))[0]
        land.append(Shape(key, outline.name, tuple(map(_project, outline.rings)), (x, y)))
        if outline.area < _SMALLEST_VISIBLE_AREA:
            dots.append(Shape(key, outline.name, (), (x, y)))
    return [shape for shape in land if shape.rings], dots


def _project(degrees: Floats) -> Floats:
    longitude, latitude = np.radians(degrees).T
    t = np.arcsin(np.sqrt(3) / 2 * np.sin(latitude))
    slope = _A1 + 3 * _A2 * t**2 + 7 * _A3 * t**6 + 9 * _A4 * t**8
    x = 2 * np.sqrt(3) * longitude * np.cos(t) / (3 * slope)
    return np.column_stack([x, _A1 * t + _A2 * t**3 + _A3 * t**7 + _A4 * t**9])
