"""Spelling made uniform, so that case, accents and punctuation make no difference."""

import re
import unicodedata
from functools import lru_cache

from engine.messages import Message, join

_WITHOUT_DECOMPOSITION = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae"})
_APOSTROPHES = re.compile(r"['’‘`´ʼ]")
_ACCENTS = re.compile("[\u0300-\u036f]")
_NOT_A_WORD = re.compile(r"[\W_]+")
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def fold(text: str) -> str:
    """Lower case without accents."""
    if text.isascii():
        return text.lower()
    decomposed = unicodedata.normalize("NFKD", text.casefold().translate(_WITHOUT_DECOMPOSITION))
    return unicodedata.normalize("NFC", _ACCENTS.sub("", decomposed))


@lru_cache(maxsize=20_000)
def plain(text: str) -> str:
    """Folded words with single spaces between them: `Côte d’Ivoire*` is `cote d ivoire`."""
    return _NOT_A_WORD.sub(" ", fold(_APOSTROPHES.sub(" ", text))).strip()


def tidied(name: str) -> str:
    """With single spaces, and each accent joined to its letter."""
    return unicodedata.normalize("NFC", " ".join(name.split()))


def listing(names: list[str], most: int = 5) -> str:
    """`A, B and C`, or `A, B, C and 7 more`."""
    if len(names) > most + 1:
        shown = join(names[:most], ", ")
        return Message("{names} and {count:,} more", names=shown, count=len(names) - most)
    if len(names) < 2:
        return join(names)
    return Message("{names} and {last}", names=join(names[:-1], ", "), last=names[-1])


def counted(count: int, noun: str, plural: str = "") -> str:
    """`1 cell`, or `1,200 cells`."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def quoted(text: str, longest: int = 60) -> str:
    """A user's text for a message: on one line, in quotation marks, shortened if need be."""
    line = " ".join(text.split())
    return f"“{line if len(line) <= longest else line[: longest - 1] + '…'}”"


def fit_for_xml(text: str) -> str:
    """With a space for each character that no XML file may hold."""
    return _NOT_IN_XML.sub(" ", text)
