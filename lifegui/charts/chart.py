"""The widget that shows a drawing, with its export menu."""

from functools import partial

from PySide6.QtCore import QPoint, QSize, Qt, Signal
from PySide6.QtGui import QGuiApplication, QResizeEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QMenu, QToolButton, QVBoxLayout, QWidget

from engine.errors import StorageError
from lifegui.charts.canvas import Canvas
from lifegui.charts.export import FORMATS, drawing_image, save_drawing
from lifegui.charts.figure import Drawing
from lifegui.shell.theme import styled
from lifegui.widgets import dialogs, plain_label, plain_tooltip

_EXPORT_TOOLTIP = (
    "Save this chart as PNG, SVG or PDF, or copy it.\n"
    "Point at the chart to read values. Drag over it, or hold Ctrl and turn the wheel, to zoom. "
    "On a map, turn the wheel, and drag to move."
)


class Chart(QFrame):
    """Shows `placeholder` until it has a drawing. `picked` gives the key of a clicked mark."""

    picked = Signal(str)

    def __init__(self, placeholder: str = "") -> None:
        super().__init__()
        styled(self, "card")
        self.setMinimumSize(240, 170)
        self.canvas = Canvas()
        self.placeholder = styled(plain_label(), "hint")
        self.placeholder.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.placeholder.setMargin(24)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(2, 2, 2, 2)
        layout.addWidget(self.canvas)
        layout.addWidget(self.placeholder)
        self.menu = QMenu(self)
        for suffix, name in FORMATS.items():
            self.menu.addAction(f"Save as {name}…", partial(self.export, suffix))
        self.menu.addAction("Copy to the clipboard", self.copy)
        self._corner = QWidget(self)
        QHBoxLayout(self._corner).setContentsMargins(0, 0, 0, 0)
        self.reset_button = self._corner_button("Show all", "Undo the zoom.")
        self.reset_button.clicked.connect(self.canvas.reset_zoom)
        self.export_button = self._corner_button("Export", _EXPORT_TOOLTIP)
        self.export_button.setMenu(self.menu)
        self.export_button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.canvas.picked.connect(self.picked)
        self.canvas.zoom_changed.connect(self._show_zoom)
        self.canvas.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.canvas.customContextMenuRequested.connect(self._show_menu)
        self.clear(placeholder)

    @property
    def figure(self) -> Drawing | None:
        return self.canvas.drawing

    def set_figure(self, figure: Drawing) -> None:
        self.setAccessibleName(f"Chart: {figure.title}. {figure.subtitle}")
        self._show(figure)

    def clear(self, placeholder: str = "") -> None:
        self.placeholder.setText(placeholder)
        self._show(None)

    def export(self, suffix: str) -> None:
        if (figure := self.figure) is None:
            return
        name = f"{figure.title[:80] or 'Chart'}{suffix}"
        if path := dialogs.save_file(self, "Export chart", f"{FORMATS[suffix]} (*{suffix})", name):
            try:
                save_drawing(figure, path, self.canvas.zoom)
            except StorageError as error:
                dialogs.show_error(self, error)

    def copy(self) -> None:
        if self.figure is not None:
            QGuiApplication.clipboard().setImage(drawing_image(self.figure, self.canvas.zoom))

    def sizeHint(self) -> QSize:
        return QSize(520, 340)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._place_corner()

    def _show(self, figure: Drawing | None) -> None:
        self.placeholder.setVisible(figure is None)
        self.canvas.setVisible(figure is not None)
        self._corner.setVisible(figure is not None)
        self.canvas.set_drawing(figure)

    def _corner_button(self, text: str, tooltip: str) -> QToolButton:
        made = QToolButton(self._corner, autoRaise=True)
        made.setText(text)
        made.setToolTip(plain_tooltip(tooltip))
        layout = self._corner.layout()
        assert layout is not None
        layout.addWidget(made)
        return made

    def _show_zoom(self, zoomed: bool) -> None:
        self.reset_button.setVisible(zoomed)
        self._place_corner()

    def _place_corner(self) -> None:
        self._corner.adjustSize()
        self._corner.move(self.width() - self._corner.width() - 6, 6)
        self.canvas.corner = self._corner.width()

    def _show_menu(self, at: QPoint) -> None:
        self.menu.popup(self.canvas.mapToGlobal(at))
