"""The surface on which a drawing is shown, zoomed, read and clicked."""

import html

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QImage, QMouseEvent, QPainter, QPen, QWheelEvent
from PySide6.QtWidgets import QToolTip

from lifegui.charts.brushes import resolve
from lifegui.charts.figure import Drawing, Figure
from lifegui.charts.hover import Reading, read
from lifegui.charts.painting import paint_drawing
from lifegui.charts.scales import Frame, View, whole_view
from lifegui.shell.theme import current_look

_CLICK_SLACK = 4


class Canvas(pg.GraphicsView):  # type: ignore[misc]
    """Paints as the exports do, once for each change; `box` turns drags and the wheel into zoom."""

    picked = Signal(str)
    zoom_changed = Signal(bool)
    look_changed = Signal()

    def __init__(self) -> None:
        self._picture: QImage | None = None
        super().__init__(background=None)
        self.drawing: Drawing | None = None
        self.frames: list[Frame] = []
        self.reading: Reading | None = None
        self.corner = self.foot = 0.0
        self.paints_marks = True
        self.zoom: View | None = None
        self._pressed_at = QPointF()
        self.box = pg.ViewBox(enableMenu=False, defaultPadding=0)
        self.box.disableAutoRange()
        self.box.rbScaleBox.setPen(pg.mkPen(current_look().accent))
        self.box.rbScaleBox.setBrush(resolve(0, current_look(), 0.15))
        self.addItem(self.box)
        self.box.sigRangeChangedManually.connect(self._take_zoom)
        self.setCacheMode(self.CacheModeFlag.CacheNone)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAcceptDrops(False)

    def set_drawing(self, drawing: Drawing | None) -> None:
        """A map keeps the zoom of the map before it, so that a region can be followed in time."""
        keeps_zoom = _is_map(self.drawing) and _is_map(drawing)
        self.drawing, self.reading = drawing, None
        self.box.setVisible(isinstance(drawing, Figure))
        if keeps_zoom:
            self._repaint()
        else:
            self.reset_zoom()

    def reword(self, drawing: Drawing) -> None:
        """The same plot under other texts keeps its zoom."""
        self.drawing = drawing
        self._repaint()

    def reset_zoom(self) -> None:
        self.zoom = None
        if isinstance(figure := self.drawing, Figure):
            x, y = whole_view(figure)
            self.box.setMouseMode(self.box.PanMode if figure.is_map else self.box.RectMode)
            self.box.invertY(bool(figure.y.categories))
            narrowest = {"minXRange": (x[1] - x[0]) / 200, "minYRange": (y[1] - y[0]) / 200}
            self.box.setLimits(xMin=x[0], xMax=x[1], yMin=y[0], yMax=y[1], **narrowest)
            self.box.setRange(xRange=x, yRange=y, padding=0)
        self.zoom_changed.emit(False)
        self._repaint()

    def drawBackground(self, painter: QPainter, rect: QRectF) -> None:
        ratio = self.devicePixelRatioF()
        if self._picture is None or self._picture.size() != self.size() * ratio:
            self._picture = self._paint_picture(ratio)
        painter.drawImage(QPointF(), self._picture)

    def drawForeground(self, painter: QPainter, rect: QRectF) -> None:
        if self.reading is None:
            return
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(QColor(current_look().muted), 1))
        if self.reading.point is not None:
            painter.drawEllipse(self.reading.point, 6, 6)
        if self.reading.column is not None and len(self.frames) == 1:
            x, area = self.reading.column, self.frames[0].rect
            painter.drawLine(QPointF(x, area.top()), QPointF(x, area.bottom()))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.StyleChange):
            self.look_changed.emit()
            self._repaint()
        super().changeEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        self._show_reading(None if event.buttons() else self._read(event.position()))
        if self.reading is not None:
            heading, *rest = (html.escape(line) for line in self.reading.lines)
            text = "<br>".join([f"<b>{heading}</b>", *rest])
            at = event.globalPosition().toPoint()
            QToolTip.showText(at, f"<p style='white-space: pre'>{text}</p>", self)

    def leaveEvent(self, event: QEvent) -> None:
        super().leaveEvent(event)
        self._show_reading(None)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at = event.position()
        super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        still = (event.position() - self._pressed_at).manhattanLength() <= _CLICK_SLACK
        if still and event.button() == Qt.MouseButton.LeftButton:
            reading = self._read(event.position())
            if reading is not None and reading.key is not None:
                self.picked.emit(reading.key)

    def wheelEvent(self, event: QWheelEvent) -> None:
        # The plain wheel is left to a page that scrolls.
        if _is_map(self.drawing) or event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            super().wheelEvent(event)
        else:
            event.ignore()

    def _read(self, at: QPointF) -> Reading | None:
        return next(filter(None, (read(frame, at) for frame in self.frames)), None)

    def _show_reading(self, reading: Reading | None) -> None:
        if reading == self.reading:
            return
        self.reading = reading
        if reading is None:
            QToolTip.hideText()
        pickable = reading is not None and reading.key is not None
        cursor = Qt.CursorShape.PointingHandCursor if pickable else Qt.CursorShape.ArrowCursor
        self.viewport().setCursor(cursor)
        self.viewport().update()

    def _take_zoom(self) -> None:
        x, y = self.box.viewRange()
        self.zoom = (x[0], x[1]), (y[0], y[1])
        self.zoom_changed.emit(True)
        self._repaint()

    def _repaint(self) -> None:
        self._picture = None
        self.viewport().update()

    def _paint_picture(self, ratio: float) -> QImage:
        look, area = current_look(), QRectF(self.rect())
        picture = QImage(self.size() * ratio, QImage.Format.Format_ARGB32_Premultiplied)
        picture.setDevicePixelRatio(ratio)
        picture.fill(QColor(look.surface))
        self.frames = []
        if self.drawing is not None:
            with QPainter(picture) as painter:
                how = (self.zoom, self.corner, self.paints_marks, self.foot)
                self.frames = paint_drawing(painter, area, self.drawing, look, *how)
        if isinstance(self.drawing, Figure):
            self.box.setGeometry(self.frames[0].rect)
            self.box.updateMatrix()  # else the traces keep the old size for this paint
        return picture


def _is_map(drawing: Drawing | None) -> bool:
    return isinstance(drawing, Figure) and drawing.is_map
