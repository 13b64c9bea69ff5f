"""Flows a report's blocks down the pages of a PDF."""

from collections.abc import Sequence
from itertools import accumulate, zip_longest

from PySide6.QtCore import QMarginsF, QPointF, QRectF
from PySide6.QtGui import QPageSize, QPainter, QPdfWriter

from engine.progress import Progress
from lifegui.charts.brushes import BODY, SMALL, Brushes
from lifegui.charts.export import contents, open_buffer, pdf_pages
from lifegui.charts.figure import Drawing, Figure, Grid
from lifegui.charts.painting import MARGIN, paint_drawing
from lifegui.charts.small_print import small_print_height
from lifegui.report.blocks import Block, Facts, Heading, Paragraph, Report, Table, Tone
from lifegui.shell.theme import LIGHT

_MARGINS = QMarginsF(68, 60, 68, 76)
_LINE_SPACING = 1.42
_ROW = 16
_LABEL_WIDTH = 170
_CHART_HEIGHT = 370
_CELL_MARGINS = 10
_SMALLEST_TYPE = 9
_STYLES: dict[Tone, tuple[str, int, bool]] = {
    "body": (LIGHT.text, BODY, False),
    "small": (LIGHT.muted, SMALL - 1, False),
    "warning": (LIGHT.warning, SMALL, False),
    "grave": (LIGHT.error, BODY, True),
    "equation": (LIGHT.text, SMALL, False),
}


def as_pdf(report: Report, progress: Progress) -> bytes:
    buffer = open_buffer()
    with pdf_pages(buffer, report.title, QPageSize(report.paper)) as (writer, painter):
        pages = _Pages(writer, painter, report)
        for done, (block, following) in enumerate(zip_longest(report.blocks, report.blocks[1:])):
            progress(done / len(report.blocks), "Laying out the pages…")
            pages.add(block, following)
    return contents(buffer)


class _Pages:
    """Every page ends in the title, any warning, and its number."""

    def __init__(self, writer: QPdfWriter, painter: QPainter, report: Report) -> None:
        self._writer, self._brushes, self._report = writer, Brushes(painter, LIGHT), report
        self._area = QRectF(0, 0, writer.width(), writer.height()).marginsRemoved(_MARGINS)
        self._y, self._number = self._area.top(), 1
        self._paint_footer()
        self._lines(report.title, LIGHT.text, 24, bold=True)
        for line in report.bylines:
            self._lines(line, LIGHT.muted, SMALL)

    def add(self, block: Block, following: Block | None) -> None:
        match block:
            case Heading():
                self._heading(block, following)
            case Paragraph(text, tone):
                self._lines(text, *_STYLES[tone], indent=24 * (tone == "equation"))
                goes_on = isinstance(following, Paragraph) and following.tone == tone == "equation"
                self._y += 1 if goes_on else 6
            case Facts():
                self._facts(block)
            case Figure() | Grid():
                self._make_room(height := self._least_room(block))
                area = QRectF(self._area.left(), self._y, self._area.width(), height)
                area.adjust(-MARGIN, 0, MARGIN, 0)
                paint_drawing(self._brushes.painter, area, block, LIGHT)
                self._y += height + 4
            case Table():
                self._table(block)
                self._y += 10 * isinstance(following, Table)

    def _heading(self, heading: Heading, following: Block | None) -> None:
        needed = self._area.height() if heading.new_page else 50 + self._least_room(following)
        self._make_room(needed)
        self._y += (16 if heading.level == 1 else 8) * (self._y > self._area.top())
        self._lines(heading.text, LIGHT.accent, 19 if heading.level == 1 else 15, bold=True)
        self._y += 4

    def _least_room(self, block: Block | None) -> float:
        """What must be free for it to begin. A short table is not broken."""
        if isinstance(block, Drawing):
            return _CHART_HEIGHT + small_print_height(block)
        if isinstance(block, Table):
            return _ROW * (4 + (len(block.rows) if block.is_kept_whole else 4))
        return 3 * _ROW

    def _facts(self, facts: Facts) -> None:
        for label, text in facts.rows:
            labels = self._brushes.wrap(label, _LABEL_WIDTH - _CELL_MARGINS, BODY)
            self._make_room(len(labels) * BODY * _LINE_SPACING)
            page, top = self._number, self._y
            for line in labels:
                self._lines(line, LIGHT.muted, BODY)
            below, self._y = self._y, top
            self._lines(text, LIGHT.text, BODY, indent=_LABEL_WIDTH)
            self._y = (max(self._y, below) if page == self._number else self._y) + 2
        self._y += 4

    def _table(self, table: Table) -> None:
        size, widths = self._columns(table)
        edges = list(accumulate(widths, initial=self._area.left()))

        def wrapped(row: Sequence[str], bold: bool = False) -> list[list[str]]:
            wrap, rooms = self._brushes.wrap, (width - _CELL_MARGINS + 2 for width in widths)
            return [
                [line for part in cell.split("\n") for line in wrap(part, room, size, bold)]
                for cell, room in zip(row, rooms, strict=True)
            ]

        def paint(cells: Sequence[Sequence[str]], bold: bool = False) -> None:
            for column, lines in enumerate(cells):
                right = bool(column) and not table.is_text
                x = edges[column + 1] - 3 if right else edges[column] + 3
                for number, line in enumerate(lines):
                    at = QPointF(x, self._y + _ROW * (number + 0.5))
                    self._brushes.text(at, line, LIGHT.text, size, anchor=right, bold=bold)
            self._y += _ROW * max(map(len, cells))

        def paint_header() -> None:
            self._lines(table.caption, LIGHT.text, BODY, bold=True)
            self._rule(below=2)
            cells = wrapped(table.header, bold=True)
            paint([[""] * (max(map(len, cells)) - len(lines)) + lines for lines in cells], True)
            self._y += 1
            self._rule()

        self._make_room(self._least_room(table))
        paint_header()
        for number, cells in enumerate(map(wrapped, table.rows)):
            height = _ROW * max(map(len, cells))
            if self._y + height > self._area.bottom():
                self._new_page()
                paint_header()
            if number % 2:
                stripe = QRectF(self._area.left(), self._y, self._area.width(), height)
                self._brushes.painter.fillRect(stripe, LIGHT.window)
            paint(cells)
        self._rule(below=10)

    def _columns(self, table: Table) -> tuple[int, list[float]]:
        """The size of type and the widths. Names wrap; numbers never do, so their type shrinks."""
        room, count = self._area.width(), len(table.header)
        if table.is_text:
            return SMALL, [room / count] * count
        for size in range(SMALL, _SMALLEST_TYPE - 1, -1):
            widths = [
                _CELL_MARGINS
                + max(
                    self._brushes.width(line, size, bold=not row)
                    for row, cell in enumerate(column)
                    for line in cell.split("\n")
                )
                for column in zip(table.header, *table.rows, strict=True)
            ]
            widths[0] = min(widths[0], max(room - sum(widths[1:]), _LABEL_WIDTH))
            if (spare := room - sum(widths)) >= 0:
                break
        return size, [width + spare / count for width in widths]

    def _rule(self, below: float = 0) -> None:
        ends = QPointF(self._area.left(), self._y), QPointF(self._area.right(), self._y)
        self._brushes.line(*ends, self._brushes.pen(LIGHT.muted, 0.7))
        self._y += below

    def _lines(
        self, text: str, colour: str, size: int, bold: bool = False, indent: float = 0
    ) -> None:
        for line in self._brushes.wrap(text, self._area.width() - indent, size, bold):
            self._make_room(size * _LINE_SPACING)
            at = QPointF(self._area.left() + indent, self._y + size / 2)
            self._brushes.text(at, line, colour, size, bold=bold)
            self._y += size * _LINE_SPACING

    def _make_room(self, height: float) -> None:
        if self._y + height > self._area.bottom() and self._y > self._area.top():
            self._new_page()

    def _new_page(self) -> None:
        self._writer.newPage()
        self._y, self._number = self._area.top(), self._number + 1
        self._paint_footer()

    def _paint_footer(self) -> None:
        area, brushes, size = self._area, self._brushes, SMALL - 1
        left = QPointF(area.left(), area.bottom() + 38)
        title = brushes.elide(self._report.title, area.width() - 40, size)
        brushes.text(left, title, LIGHT.muted, size)
        brushes.text(left - QPointF(0, 16), self._report.warning, LIGHT.error, size, bold=True)
        right = QPointF(area.right(), left.y())
        brushes.text(right, str(self._number), LIGHT.muted, size, anchor=1)
