"""Ages and age groups as files write them."""

import datetime
import html
import re
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from engine.data.observed.observations import OPEN_END, UNSTATED_AGE
from engine.data.text import fold
from engine.reading.labels import vocabulary as v

OLDEST = 130


class Age(NamedTuple):
    """Completed years from `first` to `last`, both included."""

    first: int
    last: int


ALL_AGES = Age(-1, -1)
AGE_NOT_STATED = Age(UNSTATED_AGE, UNSTATED_AGE)
BIRTH = Age(0, 0)

YEARS = v.either("age.years")
AT_BIRTH = v.either("age.at_birth")
_PREFIX = rf"{v.either('age.before')}?[ _:]*"
_N = r"(\d{1,3})(?:\.0)?"
_TO = rf"(?:({v.either('age.to_under')}|- ?<)|[-–—_t~]|{v.either('age.to')})"
_SINGLE = re.compile(rf"{_PREFIX}{_N}[ -]?{YEARS}?")
_RANGE = re.compile(rf"{_PREFIX}{_N} ?{YEARS}? ?{_TO} ?{_N} ?{YEARS}?")
_OPEN = re.compile(
    rf"{_PREFIX}(?:{v.either('age.over')} ?{_N}|{_N} ?{YEARS}? ?{v.either('age.and_over')})"
    rf" ?{YEARS}?"
)
_BELOW = re.compile(rf"{_PREFIX}{v.either('age.under')} ?(?:{_N}|{v.either('age.one')}) ?{YEARS}?")
_ALL = re.compile(v.either("age.all"))
_AT_BIRTH = re.compile(AT_BIRTH)
_IN_MONTHS = re.compile(rf"{_PREFIX}{_N} ?{_TO} ?{_N} ?{v.either('age.in_months')}")
_OF_INFANTS = re.compile(rf"\d (?:{v.either('age.in_months', 'age.in_days')})\b")
_WORD = re.compile(r"[^\W\d_]+|[<>+]")
_MONTHS = {
    name: number
    for names in v.entries("age.months")
    for name, number in zip(names.split(), (1, 4, 5, 9, 10), strict=True)
}
_MISTAKEN_FOR_DATES = (Age(1, 4), Age(5, 9), Age(10, 14), Age(5, 14), Age(1, 14), Age(10, 19))
_DATE = re.compile(r"(\d{1,4})[-/.](\d\d?)[-/.](\d{1,4})(?:[t ]0?0:00.*)?")
_DAY_ZERO = datetime.date(1899, 12, 30)
_MOST_LABELS = 1000


@lru_cache(maxsize=20_000)
def parse_age(text: str) -> Age | None:
    """`0`, `1-4`, `110+`, `2 ans`, `Y_LT1`, `Less than 1 year`, `At birth` or `Total`."""
    folded = " ".join(fold(html.unescape(text[:60])).split()).lstrip("'")
    age = _parse(folded) or _parse(folded.partition(":")[2].strip())
    return age if age and age.first <= min(age.last, OLDEST) else None


def ages_of(labels: Iterable[str]) -> dict[str, Age]:
    """The labels of a column of ages. Where words are unknown, the other labels explain them."""
    texts = list(dict.fromkeys(filter(None, labels)))
    ages = {text: age for text in texts if (age := parse_age(text) or age_from_date(text))}
    if len(ages) < len(texts) <= _MOST_LABELS:
        shared = _shared_words(texts)
        own = {text: " ".join(text.split()[shared:]) for text in texts if text not in ages}
        ages |= {text: age for text, rest in own.items() if (age := parse_age(rest))}
        of_infants = [t for t in own if t not in ages and _OF_INFANTS.search(v.words(t))]
        others = {t: rest for t, rest in own.items() if t not in ages and t not in of_infants}
        ages |= _by_numbers(others, ages)
        # Where the first year is not split, `0-6 days` only says that the ages start at birth.
        if len(of_infants) == 1 and of_infants[0][0] == "0" and BIRTH not in ages.values():
            ages[of_infants[0]] = BIRTH
    return _without_shared_bounds(ages)


def are_consecutive_groups(labels: list[str]) -> bool:
    """As in `0, 1-4, 5-9`: each starts where the last ended, and not all are single years."""
    stated = (text for text in labels if text and not v.UNKNOWN_AGE.search(v.words(text)))
    ages = [parse_age(text) for text in dict.fromkeys(stated)]
    groups = [age for age in ages if age and age != ALL_AGES]
    is_chain = all(lower.last + 1 == upper.first for lower, upper in pairwise(groups))
    is_grouped = any(age.last > age.first for age in groups[:-1])
    return all(ages) and len(groups) > 2 and is_chain and is_grouped


def age_from_date(text: str) -> Age | None:
    """The group that a spreadsheet made a date of: `2026-01-04`, `9-May` or `Oct-14`."""
    folded = fold(text[:30])
    numbers, names = [int(n) for n in re.findall("[0-9]+", folded)], _WORD.findall(folded)
    if re.fullmatch("[345][0-9]{4}", folded):  # a date without its format
        folded = (_DAY_ZERO + datetime.timedelta(numbers[0])).isoformat()
    if match := _DATE.fullmatch(folded):
        parts = [int(part) for part in match.groups()]
        year, *others = parts if parts[0] > 31 else parts[::-1]
        # A month and a year, as 10-14 is outside America, become that month's first day.
        pairs = [others, *([[max(others), year % 100]] if 1 in others else [])]
    elif len(numbers) == len(names) == 1 and names[0][:3] in _MONTHS:
        pairs = [[numbers[0] % 100, _MONTHS[names[0][:3]]]]
    else:
        return None
    return next((age for pair in pairs if (age := Age(*sorted(pair))) in _MISTAKEN_FOR_DATES), None)


def _parse(text: str) -> Age | None:
    if match := _SINGLE.fullmatch(text):
        return Age(int(match[1]), int(match[1]))
    if match := _RANGE.fullmatch(text):
        return Age(int(match[1]), int(match[3]) - bool(match[2]))
    if match := _OPEN.fullmatch(text):
        return Age(int(match[1] or match[2]), OPEN_END)
    if match := _BELOW.fullmatch(text):
        return Age(0, int(match[1] or 1) - 1)
    if match := _IN_MONTHS.fullmatch(text):
        first, stop = int(match[1]), int(match[3]) + (not match[2])
        return None if first % 12 or stop % 12 else Age(first // 12, stop // 12 - 1)
    if _AT_BIRTH.fullmatch(text):
        return BIRTH
    return ALL_AGES if _ALL.fullmatch(text) else None


def _shared_words(texts: list[str]) -> int:
    """How many words all labels begin with, as in `Age at time of death, under 1 year`."""
    places = enumerate(zip(*map(str.split, texts), strict=False))
    return next((i for i, words in places if len(set(words)) > 1 or words[0].isdecimal()), 0)


def _by_numbers(texts: dict[str, str], known: dict[str, Age]) -> dict[str, Age]:
    """A label with more words than the rest is `under` at the bottom, and `and over` at the top."""
    numbers = {
        text: found
        for text, rest in texts.items()
        if len(found := [int(n) for n in re.findall("[0-9]{1,4}", rest)]) in (1, 2)
        and found[0] <= found[-1] <= OLDEST
        and not v.UNKNOWN_AGE.search(v.words(rest))
    }
    wordiness = {text: len(_WORD.findall(texts[text])) for text in numbers}
    plainest = [len(_WORD.findall(text)) for text in known] + list(wordiness.values())
    usual = max(Counter(plainest).most_common(1)[0][0], 1) if len(plainest) > 2 else 1
    starts = [found[0] for found in numbers.values()]
    starts += [age.first for age in known.values() if age != ALL_AGES]
    ages = {}
    for text, found in numbers.items():
        first, is_wordy = found[0], wordiness[text] > usual
        # 1 twice, as in `under 1` and `1-4`, or a lone 5 before `5-9`.
        is_lowest = first == min(starts) and first in (1, 5) and len(starts) > 2
        others = [each for each in numbers.values() if each is not found]
        is_shared = starts.count(first) > 1 and (is_wordy or [first] not in others)
        is_among_groups = sum(len(each) == 2 for each in others) > len(others) / 2
        if len(found) == 2:
            ages[text] = Age(first, found[1])
        elif is_lowest and (is_shared or is_wordy):
            ages[text] = Age(0, first - 1)
        elif first == max(starts) >= 60 and (is_wordy or is_among_groups) and len(starts) > 2:
            ages[text] = Age(first, OPEN_END)
        elif not is_wordy:
            ages[text] = Age(first, first)
    return ages


def _without_shared_bounds(ages: dict[str, Age]) -> dict[str, Age]:
    """In `0-1, 1-5, 5-10` each group ends before its second number."""
    groups = sorted({age for age in ages.values() if age.first < age.last < OPEN_END})
    meeting = sum(lower.last == upper.first for lower, upper in pairwise(groups))
    if 2 * meeting <= len(groups):
        return ages
    return {t: age._replace(last=age.last - (age in groups)) for t, age in ages.items()}
