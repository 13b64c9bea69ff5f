"""A painter with the charts' colours, pens and type."""

from functools import cache

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QFontMetricsF, QPaintEngine, QPainter, QPen

from engine.arrays import Floats, Ints
from lifegui.charts.figure import Colour, ColourScale, Dash
from lifegui.charts.letters import record_painted
from lifegui.shell.theme import Look

# Journals ask for Helvetica or Arial. These share their widths, so an SVG fits with any of them.
FONT_FAMILIES = ("Arial", "Helvetica", "Liberation Sans", "Nimbus Sans")
TITLE, BODY, SMALL = 16, 13, 12

_SEX_SERIES = {"both": 2, "female": 1, "male": 0}
_DASHES: dict[Dash, list[float]] = {"dash": [4, 2.5], "dot": [1, 2], "dash-dot": [5, 2, 1, 2]}
_SEQUENTIAL = ("#440154", "#414487", "#2a788e", "#22a884", "#7ad151", "#fde725")  # viridis
_DIVERGING = ("#2166ac", "#67a9cf", "#f7f7f7", "#ef8a62", "#b2182b")  # ColorBrewer's RdBu


class Brushes:
    """All text goes through `text`, which draws it as it is: a name is never read as markup."""

    def __init__(self, painter: QPainter, look: Look) -> None:
        self.painter = painter
        self.look = look
        self.is_raster = painter.paintEngine().type() == QPaintEngine.Type.Raster
        self._metrics: dict[tuple[int, bool], QFontMetricsF] = {}

    def colour(self, colour: Colour, opacity: float = 1.0) -> QColor:
        return resolve(colour, self.look, opacity)

    def pen(self, colour: QColor | str, width: float = 1.0, dash: Dash = "solid") -> QPen:
        pen = QPen(QColor(colour), width)
        pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
        pen.setCapStyle(Qt.PenCapStyle.FlatCap)
        if dash != "solid":
            pen.setDashPattern([length * max(1, 1.5 / width) for length in _DASHES[dash]])
        return pen

    def line(self, start: QPointF, end: QPointF, pen: QPen) -> None:
        self.painter.setPen(pen)
        self.painter.drawLine(start, end)

    def width(self, text: str, size: int = SMALL, bold: bool = False) -> float:
        return self._measure(size, bold).horizontalAdvance(text)

    def elide(self, text: str, room: float, size: int = SMALL) -> str:
        return self._measure(size, False).elidedText(text, Qt.TextElideMode.ElideRight, room + 1)

    def wrap(self, text: str, room: float, size: int = SMALL, bold: bool = False) -> list[str]:
        lines: list[str] = []
        for word in text.split():
            if lines and self.width(f"{lines[-1]} {word}", size, bold) <= room:
                lines[-1] += f" {word}"
                continue
            while (width := self.width(word, size, bold)) > room and len(word) > 1:
                cut = max(1, int(0.9 * len(word) * room / width))
                lines.append(word[:cut])
                word = word[cut:]
            lines.append(word)
        return lines

    def text(
        self,
        at: QPointF,
        text: str,
        colour: QColor | str,
        size: int = SMALL,
        *,
        anchor: float = 0.0,
        angle: float = 0.0,
        bold: bool = False,
    ) -> None:
        """`at` is level with the middle of the letters. `anchor`: 0 their start, 1 their end."""
        record_painted(text)
        self.painter.save()
        self.painter.setFont(chart_font(size, bold))
        self.painter.setPen(QColor(colour))
        self.painter.translate(at)
        self.painter.rotate(-angle)
        self.painter.drawText(QPointF(-anchor * self.width(text, size, bold), 0.36 * size), text)
        self.painter.restore()

    def _measure(self, size: int, bold: bool) -> QFontMetricsF:
        if (size, bold) not in self._metrics:
            self._metrics[size, bold] = QFontMetricsF(chart_font(size, bold))
        return self._metrics[size, bold]


def resolve(colour: Colour, look: Look, opacity: float = 1.0) -> QColor:
    if isinstance(colour, int) or colour in _SEX_SERIES:
        index = colour if isinstance(colour, int) else _SEX_SERIES[colour]
        resolved = QColor(look.series[index % len(look.series)])
    else:
        resolved = QColor({"ink": look.text, "muted": look.muted, "alert": look.error}[colour])
    resolved.setAlphaF(opacity)
    return resolved


def scale_colours(scale: ColourScale, values: Floats) -> Ints:
    """(..., 4) bytes of red, green, blue and alpha. NaN is transparent."""
    share = (values - scale.low) / ((scale.high - scale.low) or 1.0)
    colours: Ints = _colour_table(scale.diverging)[
        np.rint(255 * np.clip(np.nan_to_num(share), 0, 1)).astype(int)
    ]
    colours[..., 3] = np.where(np.isnan(values), 0, 255)
    return colours


def chart_font(size: int, bold: bool = False) -> QFont:
    font = QFont(font_family())
    font.setPixelSize(size)
    font.setBold(bold)
    # Hinted widths hold at one resolution only, and exports are drawn at others.
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


@cache
def font_family() -> str:
    installed = {family.split(" [")[0] for family in QFontDatabase.families()}
    return next((name for name in FONT_FAMILIES if name in installed), QFont().family())


@cache
def _colour_table(diverging: bool) -> Ints:
    stops = _DIVERGING if diverging else _SEQUENTIAL
    colour_map = pg.ColorMap(np.linspace(0, 1, len(stops)), list(stops))
    return np.asarray(colour_map.getLookupTable(nPts=256, alpha=True), dtype=np.uint8)
