"""Layouts written as the list of their parts: `column(row("Show", box, STRETCH), (chart, 1))`."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QBoxLayout,
    QHBoxLayout,
    QLayout,
    QSplitter,
    QStackedWidget,
    QTabBar,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from lifegui.widgets.basics import label_for, plain_label


class Gap(NamedTuple):
    """Empty room: so many pixels, or a share of what is to spare."""

    pixels: int = 0
    share: int = 0


Part = QWidget | QLayout | str | Gap | tuple[QWidget | QLayout, int]
"""A text becomes a label. A pair gives the part its share of the room to spare."""
Margins = tuple[int, int, int, int]
_Box = TypeVar("_Box", bound=QBoxLayout)

STRETCH = Gap(share=1)
FLUSH, UNDER_TABS = (0, 0, 0, 0), (0, 8, 0, 0)
PADDED = (-1, -1, -1, -1)  # as the style likes


def row(*parts: Part, margins: Margins = FLUSH, spacing: int = -1) -> QHBoxLayout:
    return extend(_spaced(QHBoxLayout(), margins, spacing), *parts)


def column(*parts: Part, margins: Margins = FLUSH, spacing: int = -1) -> QVBoxLayout:
    return extend(_spaced(QVBoxLayout(), margins, spacing), *parts)


def extend(layout: _Box, *parts: Part) -> _Box:
    for part in parts:
        match part:
            case Gap(pixels, 0):
                layout.addSpacing(pixels)
            case Gap(_, share):
                layout.addStretch(share)
            case str():
                layout.addWidget(plain_label(part, wrap=False))
            case _:
                item, share = part if isinstance(part, tuple) else (part, 0)
                if isinstance(item, QLayout):
                    layout.addLayout(item, share)
                else:
                    layout.addWidget(item, share)
    return layout


def labelled_row(controls: Mapping[str, QWidget]) -> QHBoxLayout:
    """`&` in a label marks the key that reaches its control. The row ends in a stretch."""
    made = row()
    for text, control in controls.items():
        extend(made, label_for(control, text), control, Gap(10))
    return extend(made, STRETCH)


def holder(layout: QLayout) -> QWidget:
    """For where Qt wants a widget, or for parts that are hidden together."""
    made = QWidget()
    made.setLayout(layout)
    return made


def stack(*pages: QWidget) -> QStackedWidget:
    made = QStackedWidget()
    for page in pages:
        made.addWidget(page)
    return made


def split(
    first: QWidget, second: QWidget, sizes: Sequence[int], *, down: bool = False
) -> QSplitter:
    """Side by side or one above the other, with a handle that hides neither."""
    side = Qt.Orientation.Vertical if down else Qt.Orientation.Horizontal
    made = QSplitter(side, childrenCollapsible=False)
    made.addWidget(first)
    made.addWidget(second)
    made.setSizes(sizes)
    return made


def _spaced(layout: _Box, margins: Margins, spacing: int) -> _Box:
    layout.setContentsMargins(*margins)
    layout.setSpacing(spacing)
    return layout


def add_page(pages: QTabWidget, key: str, title: str, tooltip: str, page: QWidget) -> None:
    """Run files name the page in front by its `key`, so a key never changes."""
    name_page(pages.tabBar(), pages.addTab(page, title), key, tooltip)


def name_page(bar: QTabBar, index: int, key: str, tooltip: str) -> None:
    bar.setTabData(index, key)
    bar.setTabToolTip(index, tooltip)


def page_keys(bar: QTabBar) -> list[str]:
    return [bar.tabData(index) for index in range(bar.count())]
