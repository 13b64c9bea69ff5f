"""Makes the Tab key follow the layout, where Qt follows the order in which controls were made."""

from collections.abc import Iterator
from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLayout, QSplitter, QTabWidget, QWidget


def order_tabs(root: QWidget) -> None:
    for earlier, later in pairwise(dict.fromkeys(_stops(root))):
        QWidget.setTabOrder(earlier, later)


def _stops(widget: QWidget) -> Iterator[QWidget]:
    if widget.focusPolicy() & Qt.FocusPolicy.TabFocus and widget.focusProxy() is None:
        yield widget
    for part in _parts(widget):
        if not part.isWindow():
            yield from _stops(part)


def _parts(widget: QWidget) -> list[QWidget]:
    """Its children: those that it lays out in their order, then any others."""
    placed: list[QWidget | None] = []
    if isinstance(widget, QTabWidget):
        placed = [widget.tabBar(), widget.cornerWidget()]
    elif isinstance(widget, QSplitter):
        placed = [widget.widget(index) for index in range(widget.count())]
    elif (layout := widget.layout()) is not None:
        placed = [*_laid_out(layout)]
    children = [child for child in widget.children() if isinstance(child, QWidget)]
    return list(dict.fromkeys(part for part in (*placed, *children) if part is not None))


def _laid_out(layout: QLayout) -> Iterator[QWidget]:
    for item in filter(None, map(layout.itemAt, range(layout.count()))):
        if (widget := item.widget()) is not None:
            yield widget
        elif (inner := item.layout()) is not None:
            yield from _laid_out(inner)
