"""What kind of thing a cell holds, before anything is known of its table."""

import math
from enum import IntEnum
from functools import lru_cache

from engine.data.reading.age_labels import parse_age
from engine.data.reading.numbers import is_missing, parse_number
from engine.data.reading.period_labels import parse_period


class Kind(IntEnum):
    BLANK = 0
    MISSING = 1
    NUMBER = 2
    PERIOD = 3
    TEXT = 4


@lru_cache(maxsize=50_000)
def kind_of(text: str) -> Kind:
    if not text:
        return Kind.BLANK
    if text.isascii() and text.replace(".", "", 1).isdigit() and text[4:] not in ("", ".0"):
        return Kind.PERIOD if len(text) == 9 and parse_period(text) else Kind.NUMBER
    if len(text) > 60:
        return Kind.TEXT
    if is_missing(text):
        return Kind.MISSING
    if parse_period(text):
        return Kind.PERIOD
    # `2 ans` is an age, and no number with a flag.
    if math.isnan(parse_number(text)) or (text[-1].isalpha() and parse_age(text)):
        return Kind.TEXT
    return Kind.NUMBER


def is_figure(text: str) -> bool:
    return kind_of(text) in (Kind.NUMBER, Kind.PERIOD)
