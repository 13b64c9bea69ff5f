"""Fits a plotting area between its axes, and paints them."""

import math

from PySide6.QtCore import QPointF, QRectF

from lifegui.charts.brushes import BODY, SMALL, Brushes
from lifegui.charts.figure import Figure
from lifegui.charts.scales import Frame, View
from lifegui.charts.ticks import Tick, axis_ticks

_TICK = 4
_ROW = 16
_SLANT = 40
_MOST_LINES = 3
_LONGEST_CATEGORY = 170


def paint_axes(brushes: Brushes, area: QRectF, figure: Figure, view: View) -> Frame:
    """Paints grid, ticks and labels within `area`, and returns the frame left for the data."""
    if figure.is_map:
        return Frame(figure, _in_proportion(area, view), view)
    wrapped = _wrap_categories(brushes, figure, area)
    slanted = bool(figure.x.categories) and not wrapped
    below = _TICK + 4 + _ROW * max(map(len, wrapped.values()), default=1)
    below += _ROW + 4 if figure.x.label else 0
    slant_reach = _widest(brushes, list(figure.x.categories)) if slanted else 0.0
    below += round(slant_reach * math.sin(math.radians(_SLANT)))
    height = area.height() - below - 6
    y_room = _ROW - 2 if figure.y.categories else min(32.0, max(22.0, height / 4))
    y_ticks = axis_ticks(figure.y, view[1], height, lambda _: y_room)
    y_label = brushes.wrap(figure.y.label, max(area.height() - below / 2, 120), BODY)
    left = _widest(brushes, [label for _, label in y_ticks]) + _TICK + 12 + _ROW * len(y_label)
    indent = max(left, _overhang(brushes, figure, area.width() - left) if slanted else 0)
    rect = QRectF(area.left() + indent, area.top() + 6, area.width() - indent - 8, height)
    rect = QRectF(rect.toRect())
    rect.setSize(rect.size().expandedTo(QRectF(0, 0, 10, 10).size()))
    frame = Frame(figure, _in_proportion(rect, view) if figure.equal_scales else rect, view)
    _paint_y_axis(brushes, frame, y_ticks, y_label, left)
    _paint_x_axis(brushes, frame, wrapped, area)
    if figure.x.label:
        at = QPointF(frame.rect.center().x(), frame.rect.bottom() + below - _ROW / 2)
        label = brushes.elide(figure.x.label, area.width(), BODY)
        _text_within(brushes, at, label, area, BODY)
    return frame


def _in_proportion(area: QRectF, view: View) -> QRectF:
    across, up = (high - low for low, high in view)
    unit = max(min(area.width() / across, area.height() / up), 1e-9)
    rect = QRectF(0, 0, across * unit, up * unit)
    rect.moveCenter(area.center())
    return rect


def _widest(brushes: Brushes, labels: list[str]) -> float:
    return min(max((brushes.width(label) for label in labels), default=0.0), _LONGEST_CATEGORY)


def _wrap_categories(brushes: Brushes, figure: Figure, area: QRectF) -> dict[str, list[str]]:
    """The lines of each name on the x axis. Empty if they do not all fit upright."""
    names, width = figure.x.categories, area.width() - 70
    if figure.y.categories:
        width -= _widest(brushes, list(figure.y.categories))
    if figure.equal_scales:
        width = min(width, area.height() - 4 * _ROW)
    wrapped = {name: brushes.wrap(name, width / len(names) - 8) or [""] for name in names}
    whole_words = all(" ".join(lines).split() == name.split() for name, lines in wrapped.items())
    fits = whole_words and all(len(lines) <= _MOST_LINES for lines in wrapped.values())
    return wrapped if fits and width > _ROW * len(names) else {}


def _overhang(brushes: Brushes, figure: Figure, width: float) -> float:
    """How far slanted labels reach out to the left of a plot that wide."""
    names = figure.x.categories
    pitch = 0 if figure.equal_scales else 0.8 * width / len(names)
    lean = math.cos(math.radians(_SLANT))
    return max(lean * _widest(brushes, [name]) - pitch * (i + 0.5) for i, name in enumerate(names))


def _text_within(brushes: Brushes, at: QPointF, text: str, area: QRectF, size: int) -> None:
    """Centred on `at`, unless that would push it over the edge of the picture."""
    half = brushes.width(text, size) / 2
    x = min(max(at.x(), area.left() + half), area.right() + 8 - half)
    brushes.text(QPointF(x, at.y()), text, brushes.look.text, size, anchor=0.5)


def _paint_y_axis(
    brushes: Brushes, frame: Frame, ticks: list[Tick], label: list[str], margin: float
) -> None:
    rect, look = frame.rect, brushes.look
    for value, text in ticks:
        y = math.floor(float(frame.y_pixels(value))) + 0.5
        start = QPointF(rect.left(), y)
        if not frame.figure.y.categories:
            brushes.line(start, QPointF(rect.right(), y), brushes.pen(look.grid))
        brushes.line(start, start - QPointF(_TICK, 0), brushes.pen(look.muted))
        shown = brushes.elide(text, _LONGEST_CATEGORY)
        brushes.text(start - QPointF(_TICK + 4, 0), shown, look.text, anchor=1)
    nudge = QPointF(0.5, 0)
    brushes.line(rect.topLeft() - nudge, rect.bottomLeft() - nudge, brushes.pen(look.muted))
    for row, text in enumerate(label):
        at = QPointF(rect.left() - margin + _ROW * (row + 0.5), rect.center().y())
        brushes.text(at, text, look.text, BODY, anchor=0.5, angle=90)


def _paint_x_axis(
    brushes: Brushes, frame: Frame, wrapped: dict[str, list[str]], area: QRectF
) -> None:
    rect, look, axis = frame.rect, brushes.look, frame.figure.x
    slanted = bool(axis.categories) and not wrapped

    def room(label: str) -> float:
        return _ROW if axis.categories else brushes.width(label) + min(30.0, rect.width() / 14)

    for value, text in axis_ticks(axis, frame.view[0], rect.width(), room):
        foot = QPointF(math.floor(float(frame.x_pixels(value))) + 0.5, rect.bottom())
        brushes.line(foot, foot + QPointF(0, _TICK), brushes.pen(look.muted))
        if slanted:
            shown = brushes.elide(text, _LONGEST_CATEGORY)
            brushes.text(foot + QPointF(0, _TICK + 6), shown, look.text, anchor=1, angle=_SLANT)
            continue
        for row, line in enumerate(wrapped.get(text, [text])):
            _text_within(brushes, foot + QPointF(0, _TICK + 10 + 14 * row), line, area, SMALL)
    nudge = QPointF(0, 0.5)
    brushes.line(rect.bottomLeft() + nudge, rect.bottomRight() + nudge, brushes.pen(look.muted))
