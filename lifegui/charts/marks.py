"""Paints each kind of layer. Marks are placed in pixels, so that vector exports scale cleanly."""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPainterPath, QPolygonF, QTransform

from engine.arrays import Floats
from lifegui.charts.brushes import BODY, Brushes, scale_colours
from lifegui.charts.figure import (
    Band,
    Boxes,
    Cells,
    Layer,
    Line,
    Points,
    Rule,
    Shape,
    Shapes,
    Stripe,
    Symbol,
    Text,
    floats,
)
from lifegui.charts.scales import Frame

_DOT_RADIUS = 2.8
_MANY_POINTS = 300
_CORNERS: dict[Symbol, list[tuple[float, float]]] = {
    "square": [(-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)],
    "diamond": [(0, -1.25), (1.25, 0), (0, 1.25), (-1.25, 0)],
    "triangle": [(0, -1.2), (1.15, 0.9), (-1.15, 0.9)],
}


def paint_layer(brushes: Brushes, frame: Frame, layer: Layer) -> None:
    match layer:
        case Line():
            _paint_line(brushes, frame, layer)
        case Points():
            _paint_points(brushes, frame, layer)
        case Band():
            _paint_band(brushes, frame, layer)
        case Boxes():
            _paint_boxes(brushes, frame, layer)
        case Rule():
            _paint_rule(brushes, frame, layer)
        case Stripe():
            left, right = frame.x_pixels([layer.start, layer.end])
            area = QRectF(left, frame.rect.top(), right - left, frame.rect.height())
            brushes.painter.fillRect(area, brushes.colour(layer.colour, layer.opacity))
        case Text():
            at = frame.point(layer.x, layer.y) - QPointF(0, 10)
            brushes.text(at, layer.text, brushes.colour(layer.colour), BODY, anchor=0.5)
        case Cells():
            _paint_cells(brushes, frame, layer)
        case Shapes():
            _paint_shapes(brushes, frame, layer)


def paint_symbols(
    brushes: Brushes, x: Floats, y: Floats, symbol: Symbol, size: float, colour: QColor
) -> None:
    shown = np.isfinite(x) & np.isfinite(y)
    places = list(zip(x[shown].tolist(), y[shown].tolist(), strict=True))
    painter, path = brushes.painter, _symbol_path(symbol, size / 2)
    if not brushes.is_raster or len(places) < _MANY_POINTS:
        for place in places:
            _paint_symbol(brushes, path.translated(*place), symbol, colour)
        return
    # Stamping one small picture is ten times faster than filling thousands of circles.
    ratio, half = painter.deviceTransform().m11(), math.ceil(size)
    stamp = QImage(*(math.ceil(2 * half * ratio),) * 2, QImage.Format.Format_ARGB32_Premultiplied)
    stamp.setDevicePixelRatio(ratio)
    stamp.fill(Qt.GlobalColor.transparent)
    with QPainter(stamp) as stamper:
        stamper.setRenderHint(QPainter.RenderHint.Antialiasing)
        _paint_symbol(Brushes(stamper, brushes.look), path.translated(half, half), symbol, colour)
    for left, top in places:
        painter.drawImage(QPointF(left - half, top - half), stamp)


def paint_bar(brushes: Brushes, start: QPointF, end: QPointF, cap: QPointF, colour: QColor) -> None:
    """An error bar. `cap` is half of the stroke across each end."""
    pen = brushes.pen(colour, 1.1)
    for ends in ((start, end), (start - cap, start + cap), (end - cap, end + cap)):
        brushes.line(*ends, pen)


def shape_paths(frame: Frame, shapes: Sequence[Shape]) -> list[QPainterPath]:
    origin, unit = frame.point(0, 0), frame.point(1, 1) - frame.point(0, 0)
    to_pixels = QTransform(unit.x(), 0, 0, unit.y(), origin.x(), origin.y())
    dot = _symbol_path("circle", _DOT_RADIUS)
    return [
        to_pixels.map(_outline(shape))
        if shape.rings
        else dot.translated(to_pixels.map(QPointF(*shape.centre)))
        for shape in shapes
    ]


@cache
def _outline(shape: Shape) -> QPainterPath:
    path = QPainterPath()
    for ring in shape.rings:
        path.addPolygon(_polygon(ring[:, 0], ring[:, 1]))
        path.closeSubpath()
    return path


def _polygon(x: Floats, y: Floats) -> QPolygonF:
    polygon: QPolygonF = pg.functions.create_qpolygonf(len(x))
    points = pg.functions.ndarray_from_qpolygonf(polygon)
    points[:, 0], points[:, 1] = x, y
    return polygon


def _stretches(*values: Floats) -> list[slice]:
    """The unbroken runs in which all the arrays have numbers."""
    known = np.isfinite(values).all(axis=0)
    edges = np.flatnonzero(np.diff(known, prepend=False, append=False))
    return [slice(start, stop) for start, stop in edges.reshape(-1, 2)]


def _symbol_path(symbol: Symbol, radius: float) -> QPainterPath:
    path = QPainterPath()
    if symbol in _CORNERS:
        path.addPolygon([QPointF(x * radius, y * radius) for x, y in _CORNERS[symbol]])
        path.closeSubpath()
    else:
        path.addEllipse(QPointF(), radius, radius)
    return path


def _paint_symbol(brushes: Brushes, path: QPainterPath, symbol: Symbol, colour: QColor) -> None:
    if symbol == "ring":
        brushes.painter.strokePath(path, brushes.pen(colour, 1.4))
    else:
        brushes.painter.fillPath(path, colour)


def _paint_points(brushes: Brushes, frame: Frame, points: Points) -> None:
    colour = brushes.colour(points.colour, points.opacity)
    x, y, half = frame.x_pixels(points.x), frame.y_pixels(points.y), points.size / 2
    if len(points.low):
        if frame.figure.y.categories:
            ends, cap = (frame.x_pixels(points.low), y, frame.x_pixels(points.high), y), (0.0, half)
        else:
            ends, cap = (x, frame.y_pixels(points.low), x, frame.y_pixels(points.high)), (half, 0.0)
        for bar in np.transpose(ends)[np.isfinite(ends).all(axis=0)].tolist():
            paint_bar(brushes, QPointF(*bar[:2]), QPointF(*bar[2:]), QPointF(*cap), colour)
    paint_symbols(brushes, x, y, points.symbol, points.size, colour)


def _paint_line(brushes: Brushes, frame: Frame, line: Line) -> None:
    colour = brushes.colour(line.colour, line.opacity)
    pen = brushes.pen(colour, line.width, line.dash)
    rows = np.atleast_2d(frame.y_pixels(line.y))
    for x, y in zip(np.broadcast_to(frame.x_pixels(line.x), rows.shape), rows, strict=True):
        for part in _stretches(x, y):
            if part.stop - part.start > 1:
                brushes.painter.setPen(pen)
                brushes.painter.drawPolyline(_polygon(x[part], y[part]))
            elif line.symbol is None:
                paint_symbols(brushes, x[part], y[part], "circle", line.width + 2, colour)
        if line.symbol is not None:
            paint_symbols(brushes, x, y, line.symbol, 6, colour)


def _paint_band(brushes: Brushes, frame: Frame, band: Band) -> None:
    x, lower, upper = frame.x_pixels(band.x), frame.y_pixels(band.lower), frame.y_pixels(band.upper)
    colour = brushes.colour(band.colour, band.opacity)
    for part in _stretches(x, lower, upper):
        path = QPainterPath()
        if part.stop - part.start == 1:
            i = part.start
            path.addRect(QRectF(QPointF(x[i] - 4, upper[i]), QPointF(x[i] + 4, lower[i])))
        else:
            around = np.append(x[part], x[part][::-1]), np.append(lower[part], upper[part][::-1])
            path.addPolygon(_polygon(*around))
        brushes.painter.fillPath(path, colour)


def _paint_boxes(brushes: Brushes, frame: Frame, boxes: Boxes) -> None:
    colour = brushes.colour(boxes.colour)
    pen, half = brushes.pen(colour, 1.3), boxes.width / 2
    for x, levels in zip(floats(boxes.x), boxes.levels, strict=True):
        if not np.isfinite(levels).all():
            continue
        least, lower, median, upper, most = levels
        box = QPainterPath()
        box.addRect(QRectF(frame.point(x - half, upper), frame.point(x + half, lower)))
        brushes.painter.fillPath(box, brushes.colour(boxes.colour, 0.25))
        brushes.painter.strokePath(box, pen)
        for start, end in ((lower, least), (upper, most)):
            brushes.line(frame.point(x, start), frame.point(x, end), pen)
            brushes.line(frame.point(x - half / 3, end), frame.point(x + half / 3, end), pen)
        ends = frame.point(x - half, median), frame.point(x + half, median)
        brushes.line(*ends, brushes.pen(colour, 2.6))


def _paint_rule(brushes: Brushes, frame: Frame, rule: Rule) -> None:
    rect, pen = frame.rect, brushes.pen(brushes.colour(rule.colour), 1.2, rule.dash)
    if rule.axis == "x":
        x = float(frame.x_pixels(rule.value))
        brushes.line(QPointF(x, rect.top()), QPointF(x, rect.bottom()), pen)
    else:
        y = float(frame.y_pixels(rule.value))
        brushes.line(QPointF(rect.left(), y), QPointF(rect.right(), y), pen)


def cell_indices(edges: Floats, pixels: Floats) -> Floats:
    """The cell under each pixel, given the cells' edges in pixels; NaN outside them."""
    order = np.argsort(edges)
    position = np.interp(pixels, edges[order], order, left=np.nan, right=np.nan)
    return np.minimum(np.floor(position), len(edges) - 2)


def _paint_cells(brushes: Brushes, frame: Frame, cells: Cells) -> None:
    # One picture, sampled finely: thousands of rectangles would show seams in PDF viewers.
    rect = frame.rect
    fineness = brushes.painter.deviceTransform().m11() if brushes.is_raster else 3
    width, height = (max(1, round(side * fineness)) for side in (rect.width(), rect.height()))
    across = rect.left() + (np.arange(width) + 0.5) * rect.width() / width
    down = rect.top() + (np.arange(height) + 0.5) * rect.height() / height
    columns, rows = (
        np.nan_to_num(cell_indices(edges, pixels), nan=-1).astype(int)
        for edges, pixels in (
            (frame.x_pixels(cells.x_edges), across),
            (frame.y_pixels(cells.y_edges), down),
        )
    )
    padded = np.pad(cells.values.astype(float), (0, 1), constant_values=np.nan)
    colours = np.ascontiguousarray(scale_colours(cells.scale, padded)).view(np.uint32)[..., 0]
    picture = np.ascontiguousarray(colours[rows][:, columns])
    image = QImage(picture.data, width, height, 4 * width, QImage.Format.Format_RGBA8888)
    brushes.painter.drawImage(rect, image.copy())


def _paint_shapes(brushes: Brushes, frame: Frame, layer: Shapes) -> None:
    painter, look = brushes.painter, brushes.look
    fills = [QColor(look.border if np.isnan(value) else look.series[0]) for value in layer.values]
    if layer.scale is not None:
        scaled = scale_colours(layer.scale, layer.values).tolist()
        fills = [QColor(*rgba) if rgba[3] else QColor(look.border) for rgba in scaled]
    paths = shape_paths(frame, layer.shapes)
    painter.setPen(brushes.pen(look.surface, 0.5))
    for path, fill in zip(paths, fills, strict=True):
        painter.setBrush(fill)
        painter.drawPath(path)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for path, shape in zip(paths, layer.shapes, strict=True):
        if shape.key in layer.outlined:
            painter.strokePath(path, brushes.pen(look.text, 1.5))
