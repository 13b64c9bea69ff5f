"""What lies under the pointer, in words."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF

from engine.arrays import Floats
from lifegui.charts.figure import Axis, Band, Boxes, Cells, Line, Points, Shapes, floats
from lifegui.charts.marks import cell_indices, shape_paths
from lifegui.charts.scales import Frame

_Columnar = Line | Points | Band | Boxes
_REACH = 14.0
_MOST_LINES = 16


@dataclass(frozen=True)
class Reading:
    """`lines` begins with a heading. `key` is what a click there picks."""

    lines: tuple[str, ...]
    key: str | None = None
    point: QPointF | None = None
    column: float | None = None


def read(frame: Frame, at: QPointF) -> Reading | None:
    if not frame.rect.contains(at):
        return None
    for layer in frame.figure.layers:
        if isinstance(layer, Cells):
            return _read_cell(frame, layer, at)
        if isinstance(layer, Shapes):
            return _read_shape(frame, layer, at)
    if frame.figure.hover == "column":
        return _read_column(frame, at) or _read_nearest(frame, at)
    return _read_nearest(frame, at)


def _number(value: float) -> str:
    return f"{value:.2f}" if abs(value) >= 1 or value == 0 else f"{value:.3g}"


def _position(axis: Axis, value: float) -> str:
    if axis.categories:
        return axis.categories[min(max(round(value), 0), len(axis.categories) - 1)]
    if axis.timeline is not None:
        return axis.timeline.around(value).label
    text = f"{value:.0f}" if value == round(value) else _number(value)
    return f"{axis.label}: {text}" if axis.label else text


def _describe(layer: _Columnar, index: int) -> str | None:
    if isinstance(layer, Line | Band) and layer.anchored and index == 0:
        return None
    match layer:
        case Band():
            name, values = layer.label or layer.name, [layer.lower[index], layer.upper[index]]
        case Boxes():
            name, values = "Quartiles", list(layer.levels[index, 1:4])
        case Points() if len(layer.names):
            name, values = layer.label or layer.names[index], [layer.y[index]]
        case _:
            name, values = layer.label, [layer.y[index]]
    joint = " to " if isinstance(layer, Band) else ", "
    known = name and not np.isnan(values).any()
    return f"{name}: {joint.join(map(_number, values))}{_bar(layer, index)}" if known else None


def _bar(layer: _Columnar, index: int) -> str:
    if not isinstance(layer, Points) or not len(layer.low) or np.isnan(layer.low[index]):
        return ""
    return f" ({_number(layer.low[index])} to {_number(layer.high[index])})"


def _read_column(frame: Frame, at: QPointF) -> Reading | None:
    layers = [
        layer
        for layer in frame.figure.layers
        if isinstance(layer, _Columnar) and not (isinstance(layer, Line) and np.ndim(layer.y) > 1)
    ]
    places = np.concatenate([floats(layer.x) for layer in layers] or [np.empty(0)])
    distances = np.abs(frame.x_pixels(places) - at.x())
    if not np.isfinite(distances).any():
        return None
    x = float(places[np.nanargmin(distances)])
    lines = [
        line
        for layer in sorted(layers, key=lambda layer: isinstance(layer, Band))
        for index in np.flatnonzero(floats(layer.x) == x)[:1]
        if (line := _describe(layer, int(index)))
    ]
    if not lines:
        return None
    heading = _position(frame.figure.x, x)
    return Reading((heading, *lines[:_MOST_LINES]), column=float(frame.x_pixels(x)))


def _read_nearest(frame: Frame, at: QPointF) -> Reading | None:
    best, reading = _REACH, None
    for layer in frame.figure.layers:
        if not isinstance(layer, Line | Points):
            continue
        y = np.atleast_2d(floats(layer.y))
        x = np.broadcast_to(floats(layer.x), y.shape)
        distances: Floats = np.hypot(frame.x_pixels(x) - at.x(), frame.y_pixels(y) - at.y())
        if not (distances <= best).any():
            continue
        row, column = np.unravel_index(np.nanargmin(distances), y.shape)
        best, which = float(distances[row, column]), int(row if isinstance(layer, Line) else column)
        name = layer.names[which] if len(layer.names) else layer.label
        place = float(x[row, column]), float(y[row, column])
        lines = [name, _position(frame.figure.x, place[0]), _position(frame.figure.y, place[1])]
        lines[1 if frame.figure.y.categories else 2] += _bar(layer, which)
        key = layer.keys[which] if len(layer.keys) else None
        reading = Reading(tuple(filter(None, lines)), key, frame.point(*place))
    return reading


def _read_cell(frame: Frame, cells: Cells, at: QPointF) -> Reading | None:
    column = cell_indices(frame.x_pixels(cells.x_edges), np.array([at.x()]))[0]
    row = cell_indices(frame.y_pixels(cells.y_edges), np.array([at.y()]))[0]
    if np.isnan(column + row) or np.isnan(value := cells.values[int(row), int(column)]):
        return None
    x, y = cells.x[int(column)], cells.y[int(row)]
    places = _position(frame.figure.y, y), _position(frame.figure.x, x)
    return Reading((f"{cells.scale.label}: {_number(value)}", *places))


def _read_shape(frame: Frame, layer: Shapes, at: QPointF) -> Reading | None:
    drawn = zip(layer.shapes, shape_paths(frame, layer.shapes), layer.values, strict=True)
    for shape, path, value in reversed(list(drawn)):
        if path.contains(at):
            text = "No value" if np.isnan(value) else _number(value)
            return Reading((shape.name, text) if layer.scale else (shape.name,), shape.key)
    return None
