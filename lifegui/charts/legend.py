"""The legend and the colour bar. Both stand outside the plot, where they hide no data."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QLinearGradient

from lifegui.charts.brushes import Brushes, scale_colours
from lifegui.charts.figure import Band, ColourScale, Layer, Line, Points, Rule, Stripe
from lifegui.charts.marks import paint_bar, paint_symbols
from lifegui.charts.ticks import number_ticks

Labelled = Line | Points | Band | Rule | Stripe

_ROW = 19
_SWATCH = 24
_GAP = 16
_MOST_ROWS = 6


def paint_legend(brushes: Brushes, area: QRectF, layers: Sequence[Layer]) -> float:
    """Paints along the bottom of `area`, and returns the height taken."""
    rows = _rows(brushes, layers, area.width())
    hidden = sum(len(row) for row in rows[_MOST_ROWS:])
    rows = rows[:_MOST_ROWS]
    height = _ROW * (len(rows) + bool(hidden))
    y = area.bottom() - height + _ROW / 2
    for row in rows:
        x = area.center().x() - (sum(width for _, width in row) - _GAP) / 2
        for layer, width in row:
            _paint_swatch(brushes, QRectF(x, y - 5.5, _SWATCH, 11), layer, layers)
            label = brushes.elide(layer.label, area.width() - _SWATCH - 6)
            brushes.text(QPointF(x + _SWATCH + 6, y), label, brushes.look.text)
            x += width
        y += _ROW
    if hidden:
        at = QPointF(area.center().x(), y)
        brushes.text(at, f"and {hidden} more", brushes.look.muted, anchor=0.5)
    return height + 6 if rows else 0


def paint_colour_bar(brushes: Brushes, area: QRectF, scale: ColourScale) -> float:
    """Paints along the bottom of `area`, and returns the height taken."""
    width = min(360.0, area.width() - 40)
    bar = QRectF(area.center().x() - width / 2, area.bottom() - 30, width, 11)
    gradient = QLinearGradient(bar.topLeft(), bar.topRight())
    shares = np.linspace(0, 1, 21)
    colours = scale_colours(scale, scale.low + shares * (scale.high - scale.low))
    for share, colour in zip(shares, colours.tolist(), strict=True):
        gradient.setColorAt(share, QColor(*colour))
    brushes.painter.fillRect(bar, gradient)
    look = brushes.look
    label = brushes.elide(scale.label, area.width())
    brushes.text(QPointF(bar.center().x(), bar.top() - 11), label, look.text, anchor=0.5)
    span = (scale.low, max(scale.high, scale.low + 1e-6))
    for value, text in number_ticks(span, width, lambda text: brushes.width(text) + 22):
        foot = QPointF(bar.left() + width * (value - span[0]) / (span[1] - span[0]), bar.bottom())
        brushes.line(foot, foot + QPointF(0, 3), brushes.pen(look.muted))
        brushes.text(foot + QPointF(0, 12), text, look.text, anchor=0.5)
    return 56


def _rows(
    brushes: Brushes, layers: Sequence[Layer], room: float
) -> list[list[tuple[Labelled, float]]]:
    entries = {
        layer.label: layer for layer in layers if isinstance(layer, Labelled) and layer.label
    }
    # Bands are painted first, widest at the back, but read best after the lines, narrowest first.
    bands = [layer for layer in entries.values() if isinstance(layer, Band)]
    stripes = [layer for layer in entries.values() if isinstance(layer, Stripe)]
    others = [layer for layer in entries.values() if not isinstance(layer, Band | Stripe)]
    rows: list[list[tuple[Labelled, float]]] = []
    for layer in (*others, *bands, *stripes):
        width = min(_SWATCH + 6 + brushes.width(layer.label), room) + _GAP
        if not rows or sum(taken for _, taken in rows[-1]) + width - _GAP > room:
            rows.append([])
        rows[-1].append((layer, width))
    return rows


def _paint_swatch(brushes: Brushes, box: QRectF, layer: Labelled, layers: Sequence[Layer]) -> None:
    middle = box.center()
    x, y = np.array([middle.x()]), np.array([middle.y()])
    ends = QPointF(box.left(), middle.y()), QPointF(box.right(), middle.y())
    match layer:
        case Line():
            colour = brushes.colour(layer.colour, max(layer.opacity, 0.6))
            brushes.line(*ends, brushes.pen(colour, layer.width, layer.dash))
            if layer.symbol is not None:
                paint_symbols(brushes, x, y, layer.symbol, 6, colour)
        case Rule():
            brushes.line(*ends, brushes.pen(brushes.colour(layer.colour), 1.2, layer.dash))
        case Points():
            colour = brushes.colour(layer.colour, max(layer.opacity, 0.6))
            if len(layer.low):
                reach = QPointF(0, _ROW / 2 - 2)
                paint_bar(brushes, middle - reach, middle + reach, QPointF(3, 0), colour)
            paint_symbols(brushes, x, y, layer.symbol, max(layer.size, 5), colour)
        case Stripe():
            brushes.painter.fillRect(box, brushes.colour(layer.colour, layer.opacity))
        case Band():
            brushes.painter.fillRect(
                box, brushes.colour(layer.colour, _seen_opacity(layer, layers))
            )


def _seen_opacity(band: Band, layers: Sequence[Layer]) -> float:
    """A band inside wider ones of its colour looks darker than it would alone."""
    clear = 1.0
    for layer in layers:
        if isinstance(layer, Band) and layer.colour == band.colour and _encloses(layer, band):
            clear *= 1 - layer.opacity
    return 1 - clear


def _encloses(outer: Band, inner: Band) -> bool:
    return outer is inner or (
        np.array_equal(outer.x, inner.x)
        and not np.any(np.greater(outer.lower, inner.lower) | np.less(outer.upper, inner.upper))
    )
