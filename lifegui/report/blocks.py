"""A report as plain values, which are laid out as a PDF or as a Word file. All text is plain."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from PySide6.QtGui import QPageSize

from engine.cautions import Gravity, gravest_first
from engine.messages import without_flags
from lifegui.charts.figure import Drawing

Tone = Literal["body", "small", "warning", "grave", "equation"]

_ROWS_KEPT_WHOLE = 26


@dataclass(frozen=True)
class Heading:
    text: str
    level: Literal[1, 2] = 1
    new_page: bool = False


@dataclass(frozen=True)
class Paragraph:
    text: str
    tone: Tone = "body"


@dataclass(frozen=True)
class Facts:
    """Short labels, each with its text beside it."""

    rows: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Table:
    """The first column is of names, and the others of numbers unless `is_text`."""

    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    is_text: bool = False

    @property
    def is_kept_whole(self) -> bool:
        """Whether it is short enough never to be split over pages."""
        return len(self.rows) <= _ROWS_KEPT_WHOLE


Block = Heading | Paragraph | Facts | Drawing | Table


@dataclass(frozen=True)
class Report:
    """`warning` stands on every page."""

    title: str
    bylines: Sequence[str]
    warning: str
    paper: QPageSize.PageSizeId
    blocks: Sequence[Block]


def remarks(cautions: Iterable[str]) -> list[Block]:
    """Gravest first. Plain notes share a paragraph."""
    ordered = gravest_first(cautions)
    warnings = [
        Paragraph(without_flags(c), "grave" if c.gravity == Gravity.GRAVE else "warning")
        for c in ordered
        if c.gravity >= Gravity.WARNING
    ]
    return [*warnings, *small_print(c for c in ordered if c.gravity < Gravity.WARNING)]


def small_print(notes: Iterable[str]) -> list[Block]:
    text = " ".join(dict.fromkeys(without_flags(note) for note in notes if note))
    return [Paragraph(text, "small")] if text else []
