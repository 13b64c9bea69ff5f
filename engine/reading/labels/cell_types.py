"""What kind of thing a cell holds, before anything is known of its table."""

import math
from enum import IntEnum
from functools import lru_cache

from engine.reading.labels import vocabulary as v
from engine.reading.labels.ages import parse_age
from engine.reading.labels.numbers import is_missing, parse_number
from engine.reading.labels.periods import parse_period


class CellType(IntEnum):
    BLANK = 0
    MISSING = 1
    NUMBER = 2
    PERIOD = 3
    TEXT = 4


@lru_cache(maxsize=50_000)
def type_of(text: str) -> CellType:
    if not text:
        return CellType.BLANK
    if text.isascii() and text.replace(".", "", 1).isdigit() and text[4:] not in ("", ".0"):
        return CellType.PERIOD if len(text) == 9 and parse_period(text) else CellType.NUMBER
    if len(text) > 60:
        return CellType.TEXT
    if is_missing(text):
        return CellType.MISSING
    if parse_period(text):
        return CellType.PERIOD
    # `2 ans` is an age and `95% CI` a heading, and neither is a number with a flag.
    if math.isnan(parse_number(text)) or (text[-1].isalpha() and _is_label(text)):
        return CellType.TEXT
    return CellType.NUMBER


def _is_label(text: str) -> bool:
    return bool(parse_age(text) or ("%" in text and v.ERROR_WORDS.search(v.words(text))))


def is_figure(text: str) -> bool:
    return type_of(text) in (CellType.NUMBER, CellType.PERIOD)
