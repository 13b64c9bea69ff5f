"""Lays out and paints a whole drawing, on any device and in any thread."""

import math

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from lifegui.charts.axes import paint_axes
from lifegui.charts.brushes import BODY, SMALL, TITLE, Brushes
from lifegui.charts.figure import Cells, Drawing, Figure, Grid, Shapes
from lifegui.charts.legend import paint_colour_bar, paint_legend
from lifegui.charts.marks import paint_layer
from lifegui.charts.scales import Frame, View, whole_view
from lifegui.charts.small_print import paint_small_print
from lifegui.shell.theme import Look

MARGIN = 14


def paint_drawing(
    painter: QPainter,
    rect: QRectF,
    drawing: Drawing,
    look: Look,
    view: View | None = None,
    corner: float = 0.0,
    with_marks: bool = True,
    foot: float = 0.0,
) -> list[Frame]:
    """Returns the frame of each plot. `view` zooms a figure.

    For buttons, the width `corner` stays free beside the title, and `foot` by the small print.
    """
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    brushes = Brushes(painter, look)
    area = rect.adjusted(MARGIN, MARGIN - 4, -MARGIN, 4 - MARGIN)
    area.setTop(area.top() + max(_paint_heading(brushes, area, drawing, corner), 24 * (corner > 0)))
    area.setBottom(area.bottom() - paint_small_print(brushes, area, drawing, foot))
    figures = drawing.figures if isinstance(drawing, Grid) else [drawing]
    layers = [layer for figure in figures for layer in figure.layers]
    area.setBottom(area.bottom() - paint_legend(brushes, area, layers))
    if isinstance(drawing, Grid):
        frames = _paint_grid(brushes, area, drawing)
    else:
        frames = [_paint_plot(brushes, area, drawing, view or whole_view(drawing), with_marks)]
    painter.restore()
    return frames


def _paint_heading(brushes: Brushes, area: QRectF, drawing: Drawing, corner: float) -> float:
    y, room = area.top(), area.width() - corner
    size = TITLE if area.width() > 460 else BODY + 1
    for line in brushes.wrap(drawing.title, room, size, bold=True):
        brushes.text(QPointF(area.left(), y + 11), line, brushes.look.text, size, bold=True)
        y += size + 6
    for line in brushes.wrap(drawing.subtitle, area.width() if drawing.title else room, BODY):
        brushes.text(QPointF(area.left(), y + 10), line, brushes.look.muted, BODY)
        y += BODY + 5
    return y - area.top() + 6


def _paint_grid(brushes: Brushes, area: QRectF, grid: Grid) -> list[Frame]:
    columns = max(1, min(grid.columns, len(grid.figures)))
    width = (area.width() + MARGIN) / columns
    height = area.height() / max(1, math.ceil(len(grid.figures) / columns))
    frames = []
    for index, figure in enumerate(grid.figures):
        row, column = divmod(index, columns)
        cell = QRectF(area.left() + column * width, area.top() + row * height, width, height)
        cell.adjust(0, 4, -MARGIN, -4)
        for line in brushes.wrap(figure.title, cell.width(), SMALL, bold=True):
            brushes.text(cell.topLeft() + QPointF(0, 7), line, brushes.look.text, bold=True)
            cell.setTop(cell.top() + 16)
        frames.append(_paint_plot(brushes, cell, figure, whole_view(figure), with_marks=True))
    return frames


def _paint_plot(
    brushes: Brushes, area: QRectF, figure: Figure, view: View, with_marks: bool
) -> Frame:
    for layer in figure.layers:
        if isinstance(layer, Cells | Shapes) and layer.scale is not None:
            area = area.adjusted(0, 0, 0, -paint_colour_bar(brushes, area, layer.scale))
    frame = paint_axes(brushes, area, figure, view)
    if with_marks:
        brushes.painter.save()
        brushes.painter.setClipRect(
            frame.rect.adjusted(-1, -4, 4, 1), Qt.ClipOperation.IntersectClip
        )
        for layer in figure.layers:
            paint_layer(brushes, frame, layer)
        brushes.painter.restore()
    return frame
