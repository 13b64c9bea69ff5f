"""Headings and labels that name the error of a value, such as `SE` or `Lower 95% limit`."""

import re
from collections.abc import Iterable
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from engine.reading.labels import vocabulary as v
from engine.reading.labels.meanings import describe
from engine.reading.labels.periods import periods_in, without_periods


class Statistic(Enum):
    """A margin is what follows ±. An interval has both bounds in one cell."""

    STANDARD_ERROR = auto()
    VARIANCE = auto()
    LOWER = auto()
    UPPER = auto()
    MARGIN = auto()
    INTERVAL = auto()


class ErrorLabel(NamedTuple):
    """`level` is an interval's, in percent. `rest` is what the label says of the value itself."""

    statistic: Statistic
    level: float | None = None
    rest: str = ""


_PATTERNS = (
    (Statistic.STANDARD_ERROR, v.STANDARD_ERROR),
    (Statistic.VARIANCE, v.VARIANCE),
    (Statistic.MARGIN, v.MARGIN),
    (Statistic.INTERVAL, v.INTERVAL),
)
PLUS_MINUS = re.compile(r"±|\+/?[-−]")
_PERCENT = re.compile(r"(?<![\d.,])([5-9]\d(?:[.,]\d+)?) ?%|% ?([5-9]\d)\b")
# Beside such a word, unless it is an age: `lower95` and `95 CI`, but not `e80 lower`.
_LEVEL = r"(68|80|90|95|99)(?: ([089])\b)?"
_NO_AGE = "".join(rf"(?<!\b{word} )" for word in ("e", "ex", "le", "at", "age", "aged"))
_BARE_LEVEL = re.compile(
    rf"(?:{v.ERROR_WORDS.pattern}) {_LEVEL}\b|{_NO_AGE}\b{_LEVEL}(?= (?:{v.ERROR_WORDS.pattern}))"
)
_BRACKETS = re.compile(r"\s*[(\[][^)\]]*[)\]]")
_LONGEST_CODE = 6


@lru_cache(maxsize=20_000)
def error_label(text: str) -> ErrorLabel | None:
    """None if it has no such word. That it has one is no proof: see `Lower Saxony`."""
    words = v.words(text)
    if not (v.ERROR_WORDS.search(words) or PLUS_MINUS.search(text)) or v.RELATIVE.search(words):
        return None
    if "%" in text and not level_in(text):  # `SE (%)` is relative too
        return None
    low, high = bool(v.LOW.search(words)), bool(v.HIGH.search(words))
    statistic = next((each for each, pattern in _PATTERNS if pattern.search(words)), None)
    if low or high:
        statistic = Statistic.INTERVAL if low and high else Statistic.LOWER
        statistic = statistic if low else Statistic.UPPER
    elif PLUS_MINUS.search(text) and statistic in (None, Statistic.INTERVAL):
        statistic = Statistic.MARGIN
    elif statistic is None and level_in(text):  # `95% interval`
        statistic = Statistic.INTERVAL
    return statistic and ErrorLabel(statistic, level_in(text), without_error_words(text))


def level_in(text: str) -> float | None:
    if match := _PERCENT.search(text):
        return float((match[1] or match[2]).replace(",", "."))
    if match := _BARE_LEVEL.search(v.words(text)):
        return float(f"{match[1] or match[3]}.{match[2] or match[4] or 0}")
    return None


def level_stated(lines: Iterable[str]) -> float | None:
    """That of the intervals that titles and footnotes speak of, if they agree."""
    speaking = (
        line
        for line in lines
        if v.INTERVAL.search(v.words(line)) or v.UNCERTAINTY.search(v.words(line))
    )
    found = (match[1] or match[2] for line in speaking for match in _PERCENT.finditer(line))
    levels = {float(number.replace(",", ".")) for number in found}
    return levels.pop() if len(levels) == 1 else None


def without_error_words(text: str) -> str:
    """As it was written, where they stand in brackets."""
    text = _BRACKETS.sub(lambda m: "" if _has_error_words(m[0]) else m[0], text)
    if not _has_error_words(text):
        return text
    words = _BARE_LEVEL.sub(" ", v.words(_PERCENT.sub(" ", without_periods(text))))
    periods = [period.label for period in periods_in(text)]
    return " ".join([*v.ERROR_WORDS.sub(" ", words).split(), *periods])


def is_understood(text: str) -> bool:
    """Whether it names an indicator, or has no unknown word."""
    return bool(describe(text).measure or not describe(text).rest or is_the_estimate(text))


def is_the_estimate(text: str) -> bool:
    return bool(v.THE_ESTIMATE.fullmatch(v.words(text)))


def error_labels(labels: Iterable[str]) -> dict[str, ErrorLabel]:
    """Those of a column's labels that mark rows of errors.

    `Low` and `SE` do so only beside labels of indicators: they could be a schooling, and Sweden.
    """
    texts = list(filter(None, labels))
    found = {text: label for text in texts if (label := error_label(text))}
    others = [text for text in texts if text not in found]
    if not found or not others:
        return {}
    names_values = all(map(is_understood, others)) and any(
        is_the_estimate(text) or not v.TOTAL.fullmatch(v.words(text)) for text in others
    )
    return {
        text: label
        for text, label in found.items()
        if v.NOT_THE_ESTIMATE.match(v.words(text))
        or (is_understood(label.rest) and (names_values or _is_spelled_out(text, label)))
    }


def _is_spelled_out(text: str, label: ErrorLabel) -> bool:
    is_bare_side = label.statistic in (Statistic.LOWER, Statistic.UPPER) and " " not in text
    return len(text) > _LONGEST_CODE and not is_bare_side and not label.rest


def _has_error_words(text: str) -> bool:
    return bool(v.ERROR_WORDS.search(v.words(text)) or PLUS_MINUS.search(text))
