"""Numbers as people and publishers write them: decimal commas, thousands, flags, missing marks."""

import math
import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Literal

import numpy as np

from engine.arrays import Floats

DecimalMark = Literal[".", ","]

_MISSING = re.compile(
    r"[-–—−.…:*/?_x ]*|: ?[a-z@]{1,3}|\(?n\.? ?/?[ad]\.?\)?|#n/?[av]|nan|null|none|missing|no data"
    r"|\[[a-z]\]|k\. ?a\.|-99+(\.0+)?",
    re.IGNORECASE,
)
_NUMBER = re.compile(
    r"""(?:'|="|[┴⊥*†]\ ?|\([A-Za-z]{1,2}\)\ ?)?
    (?P<sign>[-+−]?)
    (?P<digits>\d{1,3}(?:[ \u00a0\u202f\u2009'’]\d{3})+(?:[.,]\d+)? | [.,]?\d[\d.,]*)
    (?P<exponent>[eE][-+]?\d{1,3})?
    (?P<suffix>[kMB](?![a-zA-Z]) | \s?%)?
    (?:\s*(?:±|\+/?[-−])\s*[-−]?[\d.,]*\d)?
    (?:\s*(?:[a-zA-Z]{1,3} | years | [*†‡¹²³⁴⁵⁶⁷⁸⁹]+ | \[[^\]]*\] | \([^)]*\) | \#.*))?"?""",
    re.VERBOSE | re.ASCII,
)
_SPACING = re.compile("[ \u00a0\u202f\u2009'’]")
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {
    ".": re.compile(r"[1-9]\d{0,2}(,\d{2,3})*,\d{3}(\.\d*)?"),
    ",": re.compile(r"[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}
# Full-width, Arabic and Persian digits, with their decimal marks.
_OTHER_DIGITS = str.maketrans(
    "０１２３４５６７８９．٠١٢٣٤٥٦٧٨٩٫۰۱۲۳۴۵۶۷۸۹", ("0123456789." * 3)[:-1]
)
_MULTIPLES = {"k": 1e3, "M": 1e6, "B": 1e9}


def is_missing(text: str) -> bool:
    return _MISSING.fullmatch(text) is not None


def is_error(text: str) -> bool:
    """What a spreadsheet shows where a formula fails: `#DIV/0!`, `#WERT!`, `#NAME?`."""
    return text[:1] == "#" and text[-1] in "!?"


def parse_number(text: str, mark: DecimalMark = ".", is_count: bool = False) -> float:
    """NaN if it is no number. `mark` settles only what could be either, such as `32,292`.

    Counts may end in k, M or B; after other values those letters are flags.
    """
    match = _NUMBER.fullmatch(text if text.isascii() else text.translate(_OTHER_DIGITS))
    if match is None or is_missing(text):
        return math.nan
    own = _own_mark(match["digits"]) or mark
    digits = _SPACING.sub("", match["digits"])
    thousands = "," if own == "." else "."
    if thousands in digits and not _GROUPED[own].fullmatch(digits):
        return math.nan
    try:
        value = float(digits.replace(thousands, "").replace(",", ".") + (match["exponent"] or ""))
    except ValueError:
        return math.nan
    suffix = (match["suffix"] or "").strip()
    value *= 0.01 if suffix == "%" else _MULTIPLES.get(suffix, 1) if is_count else 1
    return math.nan if math.isinf(value) else -value if match["sign"] in ("-", "−") else value


def parse_numbers(texts: list[str], mark: DecimalMark, is_count: bool) -> Floats:
    """`parse_number` for many texts, and quick for those that are nothing but digits."""
    joined = " ".join(texts)
    if joined.isascii() and joined.replace(mark, "").replace(" ", "").isdigit():
        with suppress(ValueError):
            numbers = np.array(joined.replace(",", ".").split(" "), dtype=float)
            if len(numbers) == len(texts) and np.isfinite(numbers).all():
                return numbers
    return np.array(
        [
            float(text.replace(",", "."))
            if text.isascii() and text.replace(mark, "", 1).isdigit() and len(text) < 30
            else parse_number(text, mark, is_count)
            for text in texts
        ]
    )


def shown_mark(texts: Iterable[str]) -> tuple[DecimalMark | None, str]:
    """The decimal mark that most texts prove, if any; and a text that could be read either way."""
    votes, either = {".": 0, ",": 0}, ""
    for text in texts:
        match = _NUMBER.fullmatch(text)
        if match and (own := _own_mark(match["digits"])):
            votes[own] += 1
        elif match and _EITHER.fullmatch(match["digits"]):
            either = either or text
    if not any(votes.values()):
        return None, either
    return ("," if votes[","] > votes["."] else "."), either


def _own_mark(digits: str) -> DecimalMark | None:
    """The decimal mark that these digits prove by themselves."""
    last = max(digits.rfind("."), digits.rfind(","))
    if last < 0 or _EITHER.fullmatch(digits):
        return None
    is_point = digits[last] == "."
    if digits.count(digits[last]) > 1:  # only the thousands mark can repeat
        return "," if is_point else "."
    return "." if is_point else ","
