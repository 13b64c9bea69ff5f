"""From data to pixels: the range of each axis, and the frame in which marks are placed."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from engine.arrays import Floats
from lifegui.charts.figure import (
    Axis,
    Band,
    Boxes,
    Cells,
    Figure,
    Layer,
    Numbers,
    Points,
    Rule,
    Shapes,
    Stripe,
    Text,
    floats,
)

Span = tuple[float, float]
"""The ends of an axis, in the units in which it is even: powers of ten on a log axis."""
View = tuple[Span, Span]

_X_PADDING = 0.02
_Y_PADDING = 0.05
_FARTHEST_PIXEL = 1e6  # Qt's painter overflows on points far outside a zoomed plot


@dataclass(frozen=True, eq=False)
class Frame:
    """A figure's plotting area, and the part of the data that it shows."""

    figure: Figure
    rect: QRectF
    view: View

    def x_pixels(self, values: Numbers | float) -> Floats:
        return self.rect.left() + self.rect.width() * _share(values, self.figure.x, self.view[0])

    def y_pixels(self, values: Numbers | float) -> Floats:
        share = _share(values, self.figure.y, self.view[1])
        if self.figure.y.categories:
            share = 1 - share
        return self.rect.bottom() - self.rect.height() * share

    def point(self, x: float, y: float) -> QPointF:
        return QPointF(float(self.x_pixels(x)), float(self.y_pixels(y)))


def whole_view(figure: Figure) -> View:
    """The view that shows all the data, or what the axes ask for."""
    extents = [_extent(layer) for layer in figure.layers]
    for ends in (e for p in figure.layers if isinstance(p, Points) for e in (p.low, p.high)):
        extents.append((ends, ()) if figure.y.categories else ((), ends))
    flush = any(isinstance(layer, Cells) for layer in figure.layers)
    y_padding = _X_PADDING if figure.equal_scales else _Y_PADDING
    return (
        _span(figure.x, [x for x, _ in extents], 0 if flush else _X_PADDING),
        _span(figure.y, [y for _, y in extents], 0 if flush else y_padding),
    )


def _even(values: Numbers | float, axis: Axis) -> Floats:
    numbers = np.asarray(values, dtype=float)
    return np.log10(np.where(numbers > 0, numbers, np.nan)) if axis.log else numbers


def _share(values: Numbers | float, axis: Axis, span: Span) -> Floats:
    share = (_even(values, axis) - span[0]) / (span[1] - span[0])
    limit = _FARTHEST_PIXEL / 1000
    return np.where(np.isfinite(share), np.clip(share, -limit, limit), np.nan)


def _span(axis: Axis, extents: list[Numbers], padding: float) -> Span:
    if axis.categories:
        return -0.5, len(axis.categories) - 0.5
    given = [end for end in (axis.low, axis.high) if end is not None]
    values = _even(np.concatenate([np.ravel(part) for part in (*extents, given)]), axis)
    values = values[np.isfinite(values)]
    least, most = (float(values.min()), float(values.max())) if values.size else (0.0, 1.0)
    low = least if axis.low is None else float(_even(axis.low, axis))
    high = most if axis.high is None else float(_even(axis.high, axis))
    if not high - low > 1e-9 * max(abs(low), abs(high), 1e-100):
        middle = low if np.isfinite(low) else least
        return middle - max(1.0, abs(middle) * 1e-3), middle + max(1.0, abs(middle) * 1e-3)
    margin = (high - low) * padding
    return low - margin * (axis.low is None), high + margin * (axis.high is None)


def _extent(layer: Layer) -> tuple[Numbers, Numbers]:
    """The x and y values that must be in view."""
    match layer:
        case Band():
            return layer.x, np.concatenate([floats(layer.lower), floats(layer.upper)])
        case Boxes():
            sides = floats(layer.x)[:, None] + np.array([-0.5, 0.5]) * layer.width
            return sides, layer.levels
        case Rule():
            return ([layer.value], []) if layer.axis == "x" else ([], [layer.value])
        case Stripe():
            return [], []
        case Text():
            return [layer.x], [layer.y]
        case Cells():
            return layer.x_edges, layer.y_edges
        case Shapes():
            points = np.concatenate([ring for shape in layer.shapes for ring in shape.rings])
            return points[:, 0], points[:, 1]
        case _:
            x, y = np.broadcast_arrays(floats(layer.x), floats(layer.y))
            return x[~np.isnan(y)], y  # years without a value would leave the plot half empty
