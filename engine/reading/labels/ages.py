"""Ages and age groups as files write them."""

import re
from functools import lru_cache
from typing import NamedTuple

from engine.data.observations import OPEN_END
from engine.data.text import fold

OLDEST = 130


class Age(NamedTuple):
    """Completed years from `first` to `last`, both included."""

    first: int
    last: int


ALL_AGES = Age(-1, -1)
BIRTH = Age(0, 0)

YEARS = fold(
    r"(?:years? old|years? of age|years?|yrs?|y|ans?|jahr(?:en?)?|años?|anos?|anni|anno|jaar|år|lat"
    r"|лет|года?|歳|岁|세)"
)
AT_BIRTH = fold(
    r"at birth|(?:à la )?naissance|(?:bei (?:der )?)?geburt|al nacer|(?:al )?nacimiento"
    r"|(?:à )?nascença|ao nascer|(?:alla )?nascita|bij (?:de )?geboorte|vid födelsen"
    r"|при рождении|birth|neugeborene"
)
_PREFIX = r"(?:(?:at |exact )?age[ds]?(?:group_years)?|alter|edad|years|x|y|de|from|von|at)?[ _:]*"
_N = r"(\d{1,3})(?:\.0)?"
_UP = fold(
    r"\+|plus|(?:and|or|&) (?:over|older|more|above)|(?:et|ou) plus|und (?:älter|mehr)"
    r"|[yoe] (?:más|mais|più|oltre)|и старше|以上"
)
_UNDER = r"(?:<|lt|under|less than|moins d[e'’]|unter|menos de|menores de) ?"
_SINGLE = re.compile(rf"{_PREFIX}{_N} ?{YEARS}?")
_RANGE = re.compile(rf"{_PREFIX}{_N} ?(?:[-–—_t]|to|a|bis|(bis unter)) ?{_N} ?{YEARS}?")
_OPEN = re.compile(rf"{_PREFIX}(?:(?:ge|>=|≥) ?{_N}|{_N} ?{YEARS}? ?(?:{_UP})) ?{YEARS}?")
_BELOW = re.compile(rf"{_PREFIX}{_UNDER}(?:{_N}|one|un|einem) ?{YEARS}?")
_ALL = re.compile(
    r"total|_t|tot|all|all ages|allage|insgesamt|ensemble|tous ages|todas las edades|всего"
)


@lru_cache(maxsize=20_000)
def parse_age(text: str) -> Age | None:
    """`0`, `1-4`, `110+`, `2 ans`, `Y_LT1`, `Less than 1 year`, `At birth` or `Total`."""
    folded = " ".join(fold(text[:60]).split()).lstrip("'")
    age = _parse(folded) or _parse(folded.partition(":")[2].strip())
    return age if age and age.first <= min(age.last, OLDEST) else None


def parse_age_cell(text: str) -> Age | None:
    """Under a heading that promises ages, the numbers count even with an unknown word for years."""
    numbers = [int(digits) for digits in re.findall(r"\d{1,4}", text, re.ASCII)]
    is_clear = len(numbers) in (1, 2) and numbers[0] <= numbers[-1] <= OLDEST
    # A longer phrase, or one of these, may well mean "under 1".
    has_unit = len(re.findall(r"[^\W\d_]+", text)) == 1 and not re.search("未満|以下|미만|<", text)
    return parse_age(text) or (Age(numbers[0], numbers[-1]) if is_clear and has_unit else None)


def _parse(text: str) -> Age | None:
    if match := _SINGLE.fullmatch(text):
        return Age(int(match[1]), int(match[1]))
    if match := _RANGE.fullmatch(text):
        return Age(int(match[1]), int(match[3]) - bool(match[2]))
    if match := _OPEN.fullmatch(text):
        return Age(int(match[1] or match[2]), OPEN_END)
    if match := _BELOW.fullmatch(text):
        return Age(0, int(match[1] or 1) - 1)
    if re.fullmatch(AT_BIRTH, text):
        return BIRTH
    return ALL_AGES if _ALL.fullmatch(text) else None
