"""What stands under a plot: warnings, gravest first, then plain notes and the source line."""

from PySide6.QtCore import QPointF, QRectF

from engine.cautions import Gravity, briefed, gravest_first, warnings_among
from engine.messages import without_flags
from lifegui.charts.brushes import SMALL, Brushes
from lifegui.charts.figure import Drawing

_LINE_HEIGHT = 15
_LINES_OF_A_BUTTON = 2


def paragraphs(drawing: Drawing) -> list[tuple[str, Gravity]]:
    """A paragraph for each warning, one for the notes in their short forms, and the source line."""
    cautions = briefed(warnings_among(drawing.cautions))
    notes = briefed((c for c in gravest_first(drawing.cautions) if c.gravity == Gravity.NOTE), 0)
    plain = " ".join(map(without_flags, filter(None, (*notes, drawing.note))))
    return [
        *((without_flags(caution), caution.gravity) for caution in cautions),
        (plain, Gravity.NOTE),
        (drawing.source, Gravity.NOTE),
    ]


def small_print_height(drawing: Drawing) -> int:
    """About what it takes of a page's width, so that the plot can keep its room."""
    return _LINE_HEIGHT * sum(1 + len(text) // 125 for text, _ in paragraphs(drawing) if text)


def paint_small_print(brushes: Brushes, area: QRectF, drawing: Drawing, foot: float) -> float:
    """At the bottom of `area`, clear of a button `foot` wide. Returns the height that it took."""
    look = brushes.look
    styles = {
        Gravity.GRAVE: (look.error, SMALL, True),
        Gravity.WARNING: (look.warning, SMALL, False),
        Gravity.NOTE: (look.muted, SMALL - 1, False),
    }
    wrapped = [
        (line, gravity)
        for text, gravity in paragraphs(drawing)
        for line in brushes.wrap(
            text, area.width() - foot * (gravity == Gravity.NOTE), *styles[gravity][1:]
        )
    ]
    beside_button = sum(gravity == Gravity.NOTE for _, gravity in wrapped)
    lines = wrapped + [("", Gravity.NOTE)] * (_LINES_OF_A_BUTTON - beside_button) * bool(foot)
    for row, (line, gravity) in enumerate(reversed(lines)):
        colour, size, bold = styles[gravity]
        at = QPointF(area.left(), area.bottom() - _LINE_HEIGHT * row - 7)
        brushes.text(at, line, colour, size, bold=bold)
    return _LINE_HEIGHT * len(lines) + 4 if lines else 0
