"""Letters that no installed font has. A file shows boxes for them, or nothing."""

import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache

from PySide6.QtGui import QFont, QTextLayout

from engine.data.text import listing

_BLANK = ("Cc", "Cf", "Zl", "Zp", "Zs")
_painted: ContextVar[set[str] | None] = ContextVar("painted", default=None)


def missing_letters(texts: Iterable[str]) -> list[str]:
    letters = dict.fromkeys(letter for text in texts for letter in text)
    return [c for c in letters if _is_drawn(c) and not _has_glyph(c)]


def font_warning(texts: Iterable[str]) -> str:
    """What to tell the user of a file that holds those texts; empty if all is well."""
    if not (missing := missing_letters(texts)):
        return ""
    named = listing([f"{letter} (U+{ord(letter):04X})" for letter in missing], most=4)
    return (
        f"This computer has no font for {named}, so the file lacks those letters. Install a font "
        "for that script, such as one of the free Noto fonts, and save it again."
    )


@contextmanager
def painted_texts() -> Iterator[set[str]]:
    """Gathers every text that this thread paints through `Brushes` within the block."""
    texts: set[str] = set()
    outer, token = _painted.get(), _painted.set(texts)
    try:
        yield texts
    finally:
        _painted.reset(token)
        if outer is not None:
            outer |= texts


def record_painted(text: str) -> None:
    if (texts := _painted.get()) is not None:
        texts.add(text)


@cache
def _has_glyph(letter: str) -> bool:
    """Laying it out tries the fallback fonts too.

    Glyph 0 is every font's “not defined”. For a script that no font can shape, Qt draws boxes in
    a font without a name.
    """
    layout = QTextLayout(letter, QFont())
    layout.beginLayout()
    layout.createLine()
    layout.endLayout()
    return all(
        0 not in run.glyphIndexes() and run.rawFont().familyName() for run in layout.glyphRuns()
    )


def _is_drawn(letter: str) -> bool:
    """Spaces, joiners and marks of direction have nothing to show."""
    return not letter.isascii() and unicodedata.category(letter) not in _BLANK
