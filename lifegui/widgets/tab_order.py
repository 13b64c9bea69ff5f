"""Makes the Tab key follow the layout, where Qt follows the order in which controls were made."""

from collections.abc import Iterator
from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLayout, QSplitter, QTabWidget, QWidget


def order_tabs(root: QWidget) -> None:
    for pages in (w for w in (root, *root.findChildren(QTabWidget)) if isinstance(w, QTabWidget)):
        # It would keep its old place in the order, and send the focus back to its bar from there.
        pages.setFocusProxy(None)  # type: ignore[arg-type]
        pages.setFocusPolicy(Qt.FocusPolicy.NoFocus)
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
    children = [child for child in widget.children() if isinstance(child, QWidget)]
    placed: list[QWidget | None] = []
    if isinstance(widget, QTabWidget):
        placed = [widget.tabBar(), widget.cornerWidget()]
    elif isinstance(widget, QSplitter):
        placed = [widget.widget(index) for index in range(widget.count())]
    elif (layout := widget.layout()) is not None:
        placed = [*_laid_out(layout, children)]
    return list(dict.fromkeys(part for part in (*placed, *children) if part is not None))


def _laid_out(layout: QLayout, children: list[QWidget]) -> Iterator[QWidget]:
    # Not by `itemAt`: PySide keeps its wrappers after Qt has freed the items, and later crashes.
    inner = [child for child in layout.children() if isinstance(child, QLayout)]
    layouts = {layout.indexOf(each): each for each in inner}
    widgets = {layout.indexOf(each): each for each in children}
    for index in range(layout.count()):
        if index in widgets:
            yield widgets[index]
        elif index in layouts:
            yield from _laid_out(layouts[index], children)
