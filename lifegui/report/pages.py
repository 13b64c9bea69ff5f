"""Flows headings, paragraphs, tables and charts down the pages of a PDF."""

from collections.abc import Sequence
from itertools import accumulate

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter, QPdfWriter

from lifegui.charts.brushes import BODY, SMALL, Brushes
from lifegui.charts.figure import Drawing
from lifegui.charts.painting import MARGIN, paint_drawing
from lifegui.charts.small_print import small_print_height
from lifegui.shell.theme import LIGHT

_SIDE, _TOP, _BOTTOM = 68, 60, 76
_LINE_SPACING = 1.42
_ROW = 17
_LABEL_WIDTH = 170
_ROOM_AFTER_HEADING = 90


class Pages:
    """All text is plain. Every page ends in `footer`, any `warning`, and its number."""

    def __init__(self, writer: QPdfWriter, painter: QPainter, footer: str, warning: str) -> None:
        self._writer, self._brushes = writer, Brushes(painter, LIGHT)
        self._footer, self._warning = footer, warning
        self._area = QRectF(
            _SIDE, _TOP, writer.width() - 2 * _SIDE, writer.height() - _TOP - _BOTTOM
        )
        self._y, self._number = self._area.top(), 1
        self._paint_footer()

    def new_page(self) -> None:
        if self._y > self._area.top():
            self._writer.newPage()
            self._y, self._number = self._area.top(), self._number + 1
            self._paint_footer()

    def title(self, text: str) -> None:
        self._lines(text, LIGHT.text, 24, bold=True)

    def heading(self, text: str) -> None:
        self._make_room(_ROOM_AFTER_HEADING)
        self._y += 12 * (self._y > self._area.top())
        self._lines(text, LIGHT.accent, 16, bold=True)
        self._y += 3

    def paragraph(self, text: str, colour: str = LIGHT.text, size: int = BODY) -> None:
        self._lines(text, colour, size)
        self._y += 6

    def facts(self, facts: Sequence[tuple[str, str]]) -> None:
        """Short labels, each with its text beside it."""
        for label, text in facts:
            self._make_room(BODY * _LINE_SPACING)
            self._brushes.text(
                QPointF(self._area.left(), self._y + BODY / 2), label, LIGHT.muted, BODY
            )
            self._lines(text, LIGHT.text, BODY, indent=_LABEL_WIDTH)
            self._y += 2
        self._y += 4

    def chart(self, drawing: Drawing, height: float) -> None:
        height += small_print_height(drawing)
        self._make_room(height)
        area = QRectF(self._area.left(), self._y, self._area.width(), height)
        paint_drawing(self._brushes.painter, area.adjusted(-MARGIN, 0, MARGIN, 0), drawing, LIGHT)
        self._y += height + 4

    def table(self, caption: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        """The first column is of names. A header cell may have two lines."""
        lines = list(zip(*(cell.rpartition("\n")[::2] for cell in header), strict=True))
        edges = self._column_edges([*lines, *rows])
        self._make_room(_ROW * (4 + min(len(rows), 3)))
        self._paint_header(caption, lines, edges)
        for number, row in enumerate(rows):
            if self._y + _ROW > self._area.bottom():
                self.new_page()
                self._paint_header(caption, lines, edges)
            if number % 2:
                stripe = QRectF(self._area.left(), self._y, self._area.width(), _ROW)
                self._brushes.painter.fillRect(stripe, LIGHT.window)
            self._paint_row(row, edges)
        self._rule()
        self._y += 10

    def _column_edges(self, rows: Sequence[Sequence[str]]) -> list[float]:
        """The right edge of each column. If room is short, the names give way."""
        columns = zip(*rows, strict=True)
        widths = [max(self._brushes.width(c, bold=True) for c in column) + 8 for column in columns]
        spare = self._area.width() - sum(widths)
        widths = (
            [w + spare / len(widths) for w in widths]
            if spare > 0
            else [widths[0] + spare, *widths[1:]]
        )
        return [self._area.left() + edge for edge in accumulate(widths)]

    def _paint_header(
        self, caption: str, lines: Sequence[Sequence[str]], edges: list[float]
    ) -> None:
        self._lines(caption, LIGHT.text, BODY, bold=True)
        self._rule()
        self._y += 2
        for line in filter(any, lines):
            self._paint_row(line, edges, bold=True)
        self._y += 1
        self._rule()

    def _paint_row(self, cells: Sequence[str], edges: list[float], bold: bool = False) -> None:
        y, left = self._y + _ROW / 2, self._area.left() + 3
        name = self._brushes.elide(cells[0], edges[0] - left)
        self._brushes.text(QPointF(left, y), name, LIGHT.text, bold=bold)
        for cell, edge in zip(cells[1:], edges[1:], strict=True):
            self._brushes.text(QPointF(edge - 3, y), cell, LIGHT.text, anchor=1, bold=bold)
        self._y += _ROW

    def _rule(self) -> None:
        ends = QPointF(self._area.left(), self._y), QPointF(self._area.right(), self._y)
        self._brushes.line(*ends, self._brushes.pen(LIGHT.muted, 0.7))

    def _lines(
        self, text: str, colour: str, size: int, bold: bool = False, indent: float = 0
    ) -> None:
        for line in self._brushes.wrap(text, self._area.width() - indent, size, bold):
            self._make_room(size * _LINE_SPACING)
            at = QPointF(self._area.left() + indent, self._y + size / 2)
            self._brushes.text(at, line, colour, size, bold=bold)
            self._y += size * _LINE_SPACING

    def _make_room(self, height: float) -> None:
        if self._y + height > self._area.bottom():
            self.new_page()

    def _paint_footer(self) -> None:
        area, brushes, size = self._area, self._brushes, SMALL - 1
        left = QPointF(area.left(), area.bottom() + 38)
        brushes.text(left, brushes.elide(self._footer, area.width() - 40, size), LIGHT.muted, size)
        brushes.text(left - QPointF(0, 16), self._warning, LIGHT.warning, size, bold=True)
        brushes.text(
            QPointF(area.right(), left.y()), str(self._number), LIGHT.muted, size, anchor=1
        )
