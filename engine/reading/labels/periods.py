"""Years and periods as files write them."""

import re
from functools import lru_cache

from engine.data.calendar import Period
from engine.data.text import fold
from engine.reading.labels import vocabulary as v

_YEAR = r"(1[5-9]\d\d|2[0-2]\d\d|2300)"
_TO = v.either("year.to")
_SPAN = rf"{_YEAR}(?:(?:\s*(?:[-‐‑–—−/_.:~]|{_TO})\s*| ){_YEAR}|\s*[-‐‑–—−/_]\s*(\d\d))?"
_WHOLE = re.compile(
    rf"(?:'|=\"|{v.either('year.before')}[ _]?)?{_SPAN}(?:[.,]0+)?\"?"
    rf"(?:\s*(?:\[[^\]]*\]|\([^)]{{1,15}}\)|[a-z]{{1,2}}\.?|[*+†]+|\d\)|{v.either('year.after')}))?"
)
_DATE = re.compile(rf"{_YEAR}[-/.]\d\d?[-/.]\d\d?(?:[t ].*)?|\d\d?[-/.]\d\d?[-/.]{_YEAR}")
_MENTION = re.compile(rf"(?<!\d){_SPAN}(?!\d)")
_SUPERSCRIPTS = re.compile("[¹²³⁴⁵⁶⁷⁸⁹⁾]+$")
_GROUPED_YEAR = re.compile(r"[12][,.'\s]\d{3}")
_MID_YEAR = re.compile(rf"{_YEAR}[.,]50*")
# One unknown word before a year, after it, or between two.
_WORD = r"[^\W\d_]{1,10}\.?"
_WITH_A_WORD = re.compile(rf"(?:{_WORD} )?{_SPAN}(?: ?{_WORD})?|{_YEAR} {_WORD} {_YEAR}")
_DATE_IN_WORDS = re.compile(
    rf"(?:(?:{_WORD} )?[0-3]?\d(?:{_WORD}|\.)?(?: {_WORD}){{1,3}}|{_WORD} [0-3]?\d,?) {_YEAR}"
)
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
    """In a column of years: also `2,009`, `2017.5`, `Anul 2009`, `1 July 2009`."""
    if period := parse_period(text[0] + text[2:] if _GROUPED_YEAR.fullmatch(text) else text):
        return period
    if _MID_YEAR.fullmatch(text):
        return parse_period(text[:4])
    if date := _DATE_IN_WORDS.fullmatch(fold(text[:40])):
        return parse_period(date[1])
    match = _WITH_A_WORD.fullmatch(fold(text[:40]))
    return match and (_period(match) if match[1] else parse_period(f"{match[4]}-{match[5]}"))


def periods_of(labels: list[str]) -> dict[str, Period]:
    """The labels of a column of years. `1952.5, 1957.5` are the middles of five-year periods."""
    periods = {text: period for text in labels if (period := parse_year_cell(text))}
    are_middles = all(_MID_YEAR.fullmatch(text) and p.start % 5 == 2 for text, p in periods.items())
    if are_middles and len(periods) > 1:
        return {text: Period(p.start - 2, p.start + 3) for text, p in periods.items()}
    return periods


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
