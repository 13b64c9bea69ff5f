"""What a heading, a label or a title says about the values that it stands for."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, fields
from functools import lru_cache
from typing import Literal

from engine.data.built_in import locations
from engine.data.calendar import Period
from engine.data.location import SEXES, Sex
from engine.data.observed.observations import MEASURES, Measure
from engine.reading.labels import vocabulary as v
from engine.reading.labels.ages import AT_BIRTH, BIRTH, OLDEST, YEARS, Age, parse_age
from engine.reading.labels.cell_types import is_figure
from engine.reading.labels.periods import parse_period, periods_in, without_periods

Stated = Measure | Literal["lx"]
"""What a file can give: survivors are read as probabilities of dying."""
STATED: tuple[Stated, ...] = (*MEASURES, "lx")
Indicator = Stated | Literal["other"]

_MEASURES: tuple[tuple[Stated, re.Pattern[str]], ...] = (
    ("ex", v.LIFE_EXPECTANCY),
    ("qx", v.PROBABILITY),
    ("mx", v.DEATH_RATE),
    ("lx", v.SURVIVORS),
    ("exposure", v.EXPOSURE),
    ("deaths", v.DEATHS),
    ("population", v.POPULATION),
)
# What an initial means where no other one stands beside it.
_LETTERS: dict[str, Sex] = {"f": "female", "w": "female", "m": "male", "h": "male"}
_LETTERS |= {"t": "both", "b": "both"}
_PER_WORDS = {
    re.compile(v.either(f"scale.{name}")): number
    for name, number in (("hundred_thousand", 1e5), ("thousand", 1e3), ("hundred", 1e2))
}
_PER = re.compile(
    rf"\b{v.either('scale.per')} (1 ?0(?: ?0)+|{'|'.join(word.pattern for word in _PER_WORDS)})\b"
)
_THOUSANDS = re.compile(rf"\b{v.either('scale.in_thousands')}\b")
_MILLIONS = re.compile(rf"\b{v.either('scale.in_millions')}\b")
_BIRTH = re.compile(rf"\b{AT_BIRTH}\b")
_STATED_AGE = re.compile(
    rf"\b(?:{v.either('age.stated')}|e|le|ex) (\d{{1,3}})\b"
    rf"|\b{v.either('age.stated_with_years')} ?(\d{{1,3}}) {YEARS}\b"
)
_AGE_ONE = re.compile(r"\bat (?:exact )?age one\b")
# E07000901 is an area, and no e(0).
_CODE = re.compile(r"[A-Za-z]\d{5,}")
_PERSON_YEARS = re.compile(r"(?<![A-Za-z])n?L[ _(]?x")
# The OECD's name for both sexes, which is no count of people.
_ALL_AT_AN_AGE = re.compile(r"(?<=total) population(?= at (birth|age))")
_LAST_WORDS = re.compile(r"(.{1,80}?)[\s,:;(–-]+((?:both )?\w+)\)?", re.IGNORECASE)
_SELECTION = re.compile(r"([^,:=]{3,30})[,:=]+ ?(.{1,40}?)(?: \[\w+\])?")
_FOOTNOTE = re.compile(r"\(\d\)|\[\d\]|(?<!\()\b\d\)$|[¹²³⁴⁵⁶⁷⁸⁹]")


@dataclass(frozen=True)
class Meaning:
    """`per` divides rates and `times` multiplies counts. `rest` holds the words not understood."""

    measure: Indicator | None = None
    sex: Sex | None = None
    age: Age | None = None
    period: Period | None = None
    per: float | None = None
    times: float | None = None
    rest: str = ""


def first_of(layers: Iterable[Meaning]) -> Meaning:
    """Each aspect from the first layer that has it."""
    stack = list(layers)
    stated = ((f.name, (getattr(layer, f.name) for layer in stack)) for f in fields(Meaning))
    return Meaning(
        **{name: x for name, values in stated if (x := next(filter(None, values), None))}
    )


@lru_cache(maxsize=20_000)
def describe(label: str) -> Meaning:
    """The meaning of a column heading, or of a label in a row."""
    if period := parse_period(label):
        return Meaning(period=period)
    if (age := parse_age(label)) and age.first >= 0:
        return Meaning(age=age)
    if _CODE.fullmatch(label):
        return Meaning(rest=label.lower())
    periods = periods_in(label)
    text = _ALL_AT_AN_AGE.sub("", v.words(without_periods(_FOOTNOTE.sub("", label))))
    per, times = _scales(text, label)
    sex, core = _sex(text), _core(text)
    letters = [word for word in core if word in _LETTERS]
    measure = _measure(text, per)
    symbols = [word for word in text.split() if word in v.SYMBOLS]
    if len(letters) == 1 and set(core) <= {*letters, *symbols} and sex is None:
        sex, core = _LETTERS[letters[0]], [w for w in core if w not in letters]
    if measure is None and symbols and set(core) <= set(symbols) and text != "e":
        measure, core = "ex", []
    if measure == "deaths" and core and all(map(v.RATE.fullmatch, core)):
        measure, core = "mx", []
    is_part = core or "%" in label or re.search(r"\bage[ds]? \d", text)
    if measure in ("deaths", "population") and is_part:  # deaths from cancer, urban population
        measure = "other"
    if measure and v.UNCERTAINTY.search(re.sub(r"in the interval|age interval", "", text)):
        measure = "other"
    if measure == "lx" and _PERSON_YEARS.search(label):
        measure = "other"
    age = _age(text) or (_bare_age(text) if measure in (None, "ex") and not per else None)
    period = periods[0] if len(periods) == 1 else None
    return Meaning(measure, sex, age, period, per, times, " ".join(core))


@lru_cache(maxsize=2_000)
def describe_title(line: str) -> Meaning:
    """The meaning of a sentence, where stray numbers and letters mean nothing."""
    text = v.words(line)
    per, times = _scales(text, line)
    measure = _measure(v.PUBLISHERS.sub("", text), per)
    if measure and bool(v.LOWER_BOUND.search(text)) != bool(v.UPPER_BOUND.search(text)):
        measure = "other"
    return Meaning(measure, _sex(text), _age(text) or _selected_age(line), None, per, times)


def sexes_of(labels: Iterable[str]) -> dict[str, Sex]:
    """The labels that name a sex and nothing else.

    Initials count in pairs: beside H (hombres) M is mujeres, and beside V it could be either.
    """
    texts = {label: v.words(label.rpartition(":")[2]) for label in labels}
    found: dict[str, Sex] = {}
    initials: dict[str, set[Sex]] = {}
    for letters in v.SEX_LETTERS:
        if set(letters[:2]) <= set(texts.values()):
            for letter, sex in zip(letters, SEXES, strict=False):
                initials.setdefault(letter, set()).add(sex)
    for label, text in texts.items():
        meaning = Meaning() if is_figure(label) else describe(text)
        if text in initials:
            found |= dict.fromkeys([label], *initials[text]) if len(initials[text]) == 1 else {}
        elif (
            v.FEMALE.search(text)
            and v.MALE.search(text)
            and len(v.TOTAL.sub("", text).split()) == 3
        ):
            found[label] = "both"  # `Men and women`
        elif meaning.sex and not meaning.rest and meaning.measure in (None, "population"):
            found[label] = meaning.sex
    return found


@lru_cache(maxsize=20_000)
def place_and_sex(label: str) -> tuple[str, Sex | None]:
    """`Sweden - males` has both, `Males` only a sex, and `Sweden` only a place."""
    match = _LAST_WORDS.fullmatch(label)
    for place, last in (("", label), *([match.groups()] if match else ())):
        is_sex = any(sex.fullmatch(v.words(last)) for sex in (v.FEMALE, v.MALE, v.BOTH_SEXES))
        if is_sex and not locations.find(label):
            return place, _sex(v.words(last))
    return label, None


def _sex(text: str) -> Sex | None:
    if v.BOTH_SEXES.search(text):
        return "both"
    female, male = v.FEMALE.search(text), v.MALE.search(text)
    if female and male:
        return None
    if female or male:
        return "female" if female else "male"
    return "both" if v.TOTAL.search(re.sub(r"all (?!ages$)\w+", "", text)) else None


def _measure(text: str, per: float | None) -> Indicator | None:
    measure = next((measure for measure, pattern in _MEASURES if pattern.search(text)), None)
    if measure in (None, "population", "deaths") and v.OTHER_INDICATORS.search(text):
        return "other"
    if v.QUALIFIERS.search(text) and (measure or re.search(r"hale|health|whosis|mortal", text)):
        return "other"
    if per and measure in ("deaths", "population"):
        return "mx" if measure == "deaths" else None
    return measure


def _core(text: str) -> list[str]:
    known = (v.BOTH_SEXES, v.FEMALE, v.MALE, v.TOTAL, *(pattern for _, pattern in _MEASURES))
    for pattern in (*known, _PER, _BIRTH, v.FILLERS):
        text = pattern.sub(" ", text)
    return text.split()


def _scales(text: str, raw: str) -> tuple[float | None, float | None]:
    if match := _PER.search(text):
        spelled = (number for word, number in _PER_WORDS.items() if word.fullmatch(match[1]))
        return next(spelled, None) or float(match[1].replace(" ", "")), None
    if "‰" in raw or "promille" in text:
        return 1e3, None
    if "(%)" in raw:
        return 1e2, None
    return None, 1e3 if _THOUSANDS.search(text) else 1e6 if _MILLIONS.search(text) else None


def _age(text: str) -> Age | None:
    """The one age that is stated in words, as in `at birth`, `at age 65` or `e65`."""
    ages = {int(first or second) for first, second in _STATED_AGE.findall(text)}
    ages |= {1} if _AGE_ONE.search(text) else set()
    ages |= {0} if _BIRTH.search(text) else {60} if "whosis 000015" in text else set()
    if len(ages) != 1 or max(ages) > OLDEST:
        return None
    return Age(max(ages), max(ages)) if max(ages) else BIRTH


def _selected_age(line: str) -> Age | None:
    """The age in a line such as `Age class, 65 years`, which tells what was downloaded."""
    match = _SELECTION.fullmatch(line)
    is_about_age = match and v.AGE_HEADING.match(v.words(match[1]))
    return parse_age(match[2]) if match and is_about_age else None


def _bare_age(text: str) -> Age | None:
    """The age in `Life expectancy 65` or `Males 60`."""
    numbers = re.findall(r"\b(?:0|[1-9]\d?)\b", text)
    is_age = len(numbers) == 1 and not _core(text)
    return Age(int(numbers[0]), int(numbers[0])) if is_age else None
