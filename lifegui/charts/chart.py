"""The widget that shows a drawing, with its export menu."""

from functools import partial

from PySide6.QtCore import QPoint, QSize, Qt, Signal, Slot
from PySide6.QtGui import QGuiApplication, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QFrame, QMenu, QToolButton, QWidget

from engine.analysis.chart_texts import ChartTexts
from engine.bayes.methods import FOR_CRISES, METHODS
from engine.bayes.project.caveats import is_cured_by_adaptive
from engine.cautions import warnings_among
from lifegui.charts.canvas import Canvas
from lifegui.charts.export import FORMATS, drawing_image, save_drawing
from lifegui.charts.figure import Drawing
from lifegui.charts.text_dialog import TextDialog
from lifegui.charts.texts import reworded
from lifegui.shell.theme import styled
from lifegui.widgets import button, dialogs, plain_label
from lifegui.widgets.basics import explained
from lifegui.widgets.layouts import column, holder, row
from lifegui.work.reprojection import switch_method
from lifegui.work.state import AppState

_EXPORT_TOOLTIP = (
    "Save this chart as PNG, SVG or PDF, or copy it.\n"
    "Point at the chart to read values. Drag over it, or hold Ctrl and turn the wheel, to zoom. "
    "On a map, turn the wheel, and drag to move."
)
_CURE_TOOLTIP = (
    "Project again by the method that lets crises pass. It takes seconds, changes all locations, "
    "and can be undone."
)


class Chart(QFrame):
    """Shows `placeholder` until it has a drawing. `picked` gives the key of a clicked mark.

    Within a screen or window that has a `state`, its texts can be edited, and are kept there.
    A chart `of_the_run` has a button for the method that cures its warnings.
    One that is not `exportable` can be neither saved, copied nor edited.
    """

    picked = Signal(str)

    def __init__(
        self, placeholder: str = "", *, of_the_run: bool = False, exportable: bool = True
    ) -> None:
        super().__init__()
        self._of_the_run, self._exportable = of_the_run, exportable
        styled(self, "card")
        self.setMinimumSize(240, 170)
        self.canvas = Canvas()
        self._original: Drawing | None = None
        self._state: AppState | None = None
        self.placeholder = styled(plain_label(), "hint")
        self.placeholder.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.placeholder.setMargin(24)
        self.setLayout(column(self.canvas, self.placeholder, margins=(2, 2, 2, 2)))
        self.menu = QMenu(self)
        for suffix, name in FORMATS.items():
            self.menu.addAction(f"Save as {name}…", partial(self.export, suffix))
        self.menu.addAction("Copy to the clipboard", self.copy)
        self.reset_button = _corner_button("Show all", "Undo the zoom.")
        self.reset_button.clicked.connect(self.canvas.reset_zoom)
        self.edit_button = _corner_button("Edit", "Edit the title, subtitle and source line.")
        self.edit_button.clicked.connect(self.edit_texts)
        self.export_button = _corner_button("Export", _EXPORT_TOOLTIP)
        self._corner = holder(row(self.reset_button, self.edit_button, self.export_button))
        self._corner.setParent(self)
        self.edit_button.hide()
        self.export_button.setMenu(self.menu)
        self.export_button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        if not exportable:
            self.menu.clear()
            self.export_button.hide()
        self.cure_button = button("", _CURE_TOOLTIP, self._cure)
        self.cure_button.setParent(self)
        self.canvas.picked.connect(self.picked)
        self.canvas.zoom_changed.connect(self._show_zoom)
        self.canvas.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.canvas.customContextMenuRequested.connect(self._show_menu)
        self.clear(placeholder)

    @property
    def figure(self) -> Drawing | None:
        return self.canvas.drawing

    def set_figure(self, figure: Drawing | None) -> None:
        self._original = figure
        self._offer_cure()
        self.placeholder.setVisible(figure is None)
        self.canvas.setVisible(figure is not None)
        self._corner.setVisible(figure is not None)
        self.canvas.set_drawing(figure and self._worded(figure))

    @property
    def texts(self) -> ChartTexts:
        return self._state.study.chart_texts if self._state else ChartTexts()

    def edit_texts(self) -> None:
        if self._original is None or self._state is None:
            return
        dialog = TextDialog(self, self._original, self.texts)
        if dialog.exec():
            self._state.change("editing the chart's texts", chart_texts=dialog.texts)
        dialog.deleteLater()

    def clear(self, placeholder: str = "") -> None:
        self.placeholder.setText(placeholder)
        self.set_figure(None)

    def export(self, suffix: str) -> None:
        if (figure := self.figure) is None:
            return
        name = f"{figure.title[:80] or 'Chart'}{suffix}"
        if path := dialogs.save_file(self, "Export chart", f"{FORMATS[suffix]} (*{suffix})", name):
            with dialogs.refusals_shown(self):
                if warning := save_drawing(figure, path, self.canvas.zoom):
                    dialogs.show_error(self, f"“{path.name}” is saved. {warning}")

    def copy(self) -> None:
        if self.figure is not None:
            QGuiApplication.clipboard().setImage(drawing_image(self.figure, self.canvas.zoom))

    def sizeHint(self) -> QSize:
        return QSize(520, 340)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._place_corner()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._exportable and self._state is None and (state := _state_around(self)):
            self._state = state
            state.changes_of("chart_texts").connect(self._reword)
            self.edit_button.show()
            self._offer_cure()
            self._reword()

    @Slot()
    def _reword(self) -> None:
        if self._original is not None:
            self.canvas.reword(self._worded(self._original))

    def _worded(self, figure: Drawing) -> Drawing:
        shown = reworded(figure, self.texts)
        self.setAccessibleName(f"Chart: {shown.title}. {shown.subtitle}")
        return shown

    def _offer_cure(self) -> None:
        cautions = self._original.cautions if self._original and self._of_the_run else ()
        curable = bool(self._state) and any(map(is_cured_by_adaptive, warnings_among(cautions)))
        self.cure_button.setVisible(curable)
        if curable:  # no sooner, or the first screen would import the method
            self.cure_button.setText(f"Switch to {METHODS[FOR_CRISES].label}")
        self._place_corner()

    def _cure(self) -> None:
        if self._state is not None:
            switch_method(self._state, FOR_CRISES)

    def _show_zoom(self, zoomed: bool) -> None:
        self.reset_button.setVisible(zoomed)
        self._place_corner()

    def _place_corner(self) -> None:
        self._corner.adjustSize()
        self._corner.move(self.width() - self._corner.width() - 6, 6)
        self.canvas.corner = self._corner.width()
        cure = self.cure_button
        cure.adjustSize()
        cure.move(self.width() - cure.width() - 10, self.height() - cure.height() - 8)
        self.canvas.foot = cure.width() + 4 if cure.isVisibleTo(self) else 0

    def _show_menu(self, at: QPoint) -> None:
        if self._exportable:
            self.menu.popup(self.canvas.mapToGlobal(at))


def _corner_button(text: str, tooltip: str) -> QToolButton:
    made = explained(QToolButton(autoRaise=True), tooltip)
    made.setText(text)
    return made


def _state_around(widget: QWidget) -> AppState | None:
    """A dialog's chart is only a preview, so the search ends with the widget's own window."""
    while not isinstance(state := getattr(widget, "state", None), AppState):
        if widget.isWindow() or (parent := widget.parentWidget()) is None:
            return None
        widget = parent
    return state
