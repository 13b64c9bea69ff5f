"""Which encoding a text file has."""

import codecs
import re

from engine.data.built_in import locations
from engine.errors import DataError
from engine.reading.labels.meanings import describe
from engine.reading.labels.vocabulary import KEY_HEADINGS, words

STRAY_BYTES = "lifegui.stray_bytes"
"""The name of the error handler to decode with."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = "cp1252"
_CODE_PAGES = (
    *(_WESTERN, "cp1250", "cp1251", "cp1253", "cp1254", "cp1256", "cp1257"),
    *("mac_roman", "cp850", "cp932", "gbk", "cp949", "cp950"),
)
_FOREIGN_CELL = re.compile(rb'[^\r\n\t;,"]{0,80}[\x80-\xff][^\r\n\t;,"]{0,80}')
_FOREIGN_RUN = re.compile(rb"[\x80-\xff]{4,}")
_CONTROLS = re.compile(rb"[\x00-\x08\x0e-\x19]")
_CHUNK_BYTES = 1 << 22
_CELLS_TRIED = 200


def detect_encoding(name: str, data: bytes) -> tuple[str, tuple[str, ...]]:
    """The encoding, and a notice if it is a guess that could spoil names."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding, ()
    start = data[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 5 > 4 * min(even, odd):
        return ("utf-16-le" if odd > even else "utf-16-be"), ()
    if b"\0" in data and len(_CONTROLS.findall(start)) > len(start) / 100:
        raise DataError(f"{name} is neither text nor a workbook. Save the table as CSV or xlsx.")
    fault = _first_fault_as_utf8(data)
    if fault is None or data.startswith(codecs.BOM_UTF8) or _is_mostly_utf8(data[:_CHUNK_BYTES]):
        return "utf-8-sig", ()
    encoding, is_sure = _code_page(data[fault : fault + _CHUNK_BYTES])
    notice = (
        f"{name} does not say how its letters are encoded, and was read as {encoding}. "
        "If names look wrong, save it as UTF-8."
    )
    return encoding, () if is_sure else (notice,)


def _first_fault_as_utf8(data: bytes) -> int | None:
    if data.isascii():
        return None
    decoder = codecs.getincrementaldecoder("utf-8")()
    for first in range(0, len(data), _CHUNK_BYTES):
        try:
            decoder.decode(data[first : first + _CHUNK_BYTES], first + _CHUNK_BYTES >= len(data))
        except UnicodeDecodeError:
            return first
    return None


def _is_mostly_utf8(data: bytes) -> bool:
    text = data.decode("utf-8", "replace")
    foreign = len(text) - len(text.encode("ascii", "ignore"))
    return foreign > 0 and 2 * text.count("\N{REPLACEMENT CHARACTER}") <= foreign


def _stray_as_western(error: UnicodeError) -> tuple[str, int]:
    """A few bytes that do not fit were mostly typed in by a Western Windows program."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode(_WESTERN, "replace"), error.end


codecs.register_error(STRAY_BYTES, _stray_as_western)


def _code_page(data: bytes) -> tuple[str, bool]:
    """The code page under which most cells with special letters turn into words that we know."""
    lines = [line for line in data.splitlines() if not line.isascii()][: 10 * _CELLS_TRIED]
    cells = list(dict.fromkeys(_FOREIGN_CELL.findall(b"\n".join(lines))))[:_CELLS_TRIED]
    known = {
        encoding: sum(_words_known(cell.decode(encoding, "replace")) for cell in cells)
        for encoding in _CODE_PAGES
    }
    best = max(known, key=known.__getitem__)
    if known[best] > min(known.values()):
        return best, True
    runs = _FOREIGN_RUN.findall(b" ".join(cells))
    in_cyrillic = [run.decode("cp1251", "replace") for run in runs]
    if runs and all(word.isalpha() and word[1:].islower() for word in in_cyrillic):
        return "cp1251", False
    if runs:
        from charset_normalizer import from_bytes

        match = from_bytes(b"\n".join(cells), cp_isolation=list(_CODE_PAGES)).best()
        return (match.encoding if match else _WESTERN), False
    return _WESTERN, False


def _words_known(text: str) -> int:
    if not all(letter.isascii() or letter.isalpha() or letter in "’–" for letter in text):
        return 0  # a wrong code page gives symbols, and by chance a word between them
    meaning = describe(text)
    is_heading = any(heading.search(words(text)) for heading in KEY_HEADINGS)
    return bool(locations.find(text)) + bool(meaning.sex) + bool(meaning.measure) + is_heading
