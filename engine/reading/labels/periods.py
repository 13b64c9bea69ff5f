"""Years and periods as files write them."""

import re
from functools import lru_cache

from engine.data.periods import Period
from engine.data.text import fold

_YEAR = r"(1[5-9]\d\d|2[0-2]\d\d|2300)"
_SPAN = rf"{_YEAR}(?:(?:\s*(?:[-‐‑–—−/_.]|to|a|bis)\s*| ){_YEAR}|\s*[-‐‑–—−/_]\s*(\d\d))?"
_WHOLE = re.compile(
    rf"(?:'|=\"|x|y|yr|year ?|census |_)?{_SPAN}(?:[.,]0+)?\"?"
    r"(?:\s*(?:\[[^\]]*\]|\([^)]{1,15}\)|[a-z]{1,2}\.?|[*+†]+|\d\)|年|년|г\.?|год))?"
)
_DATE = re.compile(rf"{_YEAR}[-/.]\d\d?[-/.]\d\d?(?:[t ].*)?|\d\d?[-/.]\d\d?[-/.]{_YEAR}")
_MENTION = re.compile(rf"(?<!\d){_SPAN}(?!\d)")
_SUPERSCRIPTS = re.compile("[¹²³⁴⁵⁶⁷⁸⁹⁾]+$")
_GROUPED_YEAR = re.compile(r"[12][,.'\s]\d{3}")
_WIDEST = 30


@lru_cache(maxsize=20_000)
def parse_period(text: str) -> Period | None:
    """`1990`, `1950-1955`, `1950–55`, `1998/00`, `X1950.1955`, `1987 [YR1987]`, or a date."""
    if len(text) > 40:
        return None
    folded = fold(_SUPERSCRIPTS.sub("", text)).strip()
    if date := _DATE.fullmatch(folded):
        year = int(date[1] or date[2])
        return Period(year, year)
    match = _WHOLE.fullmatch(folded)
    return _period(match) if match else None


def parse_year_cell(text: str) -> Period | None:
    """Under a heading that promises years, `2,009` is one that a spreadsheet has formatted."""
    return parse_period(text[0] + text[2:] if _GROUPED_YEAR.fullmatch(text) else text)


def periods_in(text: str) -> list[Period]:
    """The distinct periods that a phrase mentions."""
    found = (_period(match) for match in _MENTION.finditer(fold(text)))
    return list(dict.fromkeys(period for period in found if period))


def without_periods(text: str) -> str:
    return _MENTION.sub(" ", text)


def _period(match: re.Match[str]) -> Period | None:
    start = int(match[1])
    end = int(match[2] or start)
    if match[3]:
        end = start + (int(match[3]) - start) % 100
    return Period(start, end) if 0 <= end - start <= _WIDEST else None
