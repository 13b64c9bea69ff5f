"""The words by which files name sexes, indicators and columns, from `resources/vocabulary/`.

All languages are matched at once, since files mix them. Patterns are matched against
`words(text)`; `en.toml` explains each key.
"""

import re
import tomllib
from collections import defaultdict
from functools import lru_cache
from pathlib import Path

from engine.data.text import fold, plain
from engine.errors import DataError
from engine.resources import resource_path

_DIGIT_EDGE = re.compile(r"(?<=\d)(?=[^\d ])|(?<=[^\d ])(?=\d)")
_RUN_TOGETHER = re.compile(
    r"\b(lex|le|deaths|t?population|pop|lifeexp|mx|qx|ex)(?=(fe)?male|total)"
)


@lru_cache(maxsize=20_000)
def words(text: str) -> str:
    """Plain words, with those that headings run together set apart: `LE15Male` is `le 15 male`."""
    return _RUN_TOGETHER.sub(r"\1 ", _DIGIT_EDGE.sub(" ", plain(text[:400])))


class Vocabulary:
    """The entries of all the languages in a folder, by keys such as `sex.female`."""

    def __init__(self, folder: Path) -> None:
        self._spaced: dict[str, list[str]] = defaultdict(list)
        self._unspaced: dict[str, list[str]] = defaultdict(list)
        english = folder / "en.toml"
        for path in (english, *sorted(set(folder.glob("*.toml")) - {english})):
            sections = tomllib.loads(path.read_text(encoding="utf-8"))
            target = self._unspaced if sections.pop("unspaced", False) else self._spaced
            for section, table in sections.items():
                for name, entries in table.items():
                    key = f"{section}.{name}"
                    if path != english and key not in self._spaced:
                        raise DataError(f"{path} has the key {key}, which en.toml does not list.")
                    target[key] += map(fold, entries)

    def entries(self, key: str) -> list[str]:
        return list(dict.fromkeys([*self._spaced[key], *self._unspaced[key]]))

    def either(self, *keys: str) -> str:
        """A part of a regular expression that matches any of the entries, and captures nothing."""
        return _group([entry for key in keys for entry in self.entries(key)])

    def pattern(self, *keys: str) -> re.Pattern[str]:
        """Matches whole words, except in scripts that put no space between words."""
        spaced = _group([entry for key in keys for entry in self._spaced[key]])
        unspaced = [entry for key in keys for entry in self._unspaced[key]]
        return re.compile("|".join([rf"\b{spaced}\b", *dict.fromkeys(unspaced)]))


def _group(entries: list[str]) -> str:
    """The longest come first, so that a phrase is not cut short at its first word."""
    ordered = sorted(dict.fromkeys(entries), key=len, reverse=True)
    return re.sub(r"(?<!\\)\((?!\?)", "(?:", f"({'|'.join(ordered)})")


_KNOWN = Vocabulary(resource_path("vocabulary"))
entries, either, _any = _KNOWN.entries, _KNOWN.either, _KNOWN.pattern

FEMALE = _any("sex.female")
MALE = _any("sex.male")
BOTH_SEXES = _any("sex.both")
TOTAL = _any("sex.total")
SEX_LETTERS = [entry.split() for entry in entries("sex.letters")]

LIFE_EXPECTANCY = _any("indicator.life_expectancy")
PROBABILITY = _any("indicator.probability")
DEATH_RATE = _any("indicator.death_rate")
EXPOSURE = _any("indicator.exposure")
DEATHS = _any("indicator.deaths")
POPULATION = _any("indicator.population")
SURVIVORS = _any("indicator.survivors")
RATE = _any("indicator.rate")
PERCENT = _any("indicator.percent")
LIFE_TABLE = _any("indicator.life_table")
PUBLISHERS = _any("indicator.publishers")
QUALIFIERS = _any("indicator.qualifiers")
OTHER_INDICATORS = _any("indicator.other")
COHORT_TABLE = _any("indicator.cohort_table")
PERIOD_TABLE = _any("indicator.period_table")
# Life expectancy, where a heading has nothing else but a sex and an age.
SYMBOLS = frozenset({"ex", "e", "le", "lex", "leb", "ev"})

UNCERTAINTY = _any("uncertainty.heading")
NOT_THE_ESTIMATE = _any("uncertainty.row")
LOWER_BOUND = _any("uncertainty.lower")
UPPER_BOUND = _any("uncertainty.upper")
STANDARD_ERROR = _any("uncertainty.standard_error")
VARIANCE = _any("uncertainty.variance")
MARGIN = _any("uncertainty.margin")
LOW = _any("uncertainty.low")
HIGH = _any("uncertainty.high")
INTERVAL = _any("uncertainty.interval")
ERROR_WORDS = _any(
    *(f"uncertainty.{key}" for key in ("standard_error", "variance", "margin", "low", "high")),
    "uncertainty.interval",
    "uncertainty.fillers",
)
RELATIVE = _any("uncertainty.relative")
THE_ESTIMATE = _any("uncertainty.estimate", "heading.value")

VALUE = _any("heading.value")
TIME_HEADING = _any("heading.time")
NOT_THE_TIME = _any("heading.not_the_time")
END_HEADING = _any("heading.end")
AGE_HEADING = _any("heading.age")
NOT_THE_AGE = _any("heading.not_the_age")
AGE_WIDTH = _any("heading.age_width")
SEX_HEADING = _any("heading.sex")
COUNTRY_HEADING = _any("heading.country")
AREA_HEADING = _any("heading.area")
REGION_HEADING = _any("heading.region")
PLACE_HEADING = _any("heading.place")
KEY_HEADINGS = (TIME_HEADING, AGE_HEADING, SEX_HEADING, COUNTRY_HEADING, PLACE_HEADING)
PARENT_HEADING = _any("heading.parent")
CODE_HEADING = _any("heading.code")
M49_HEADING = re.compile(
    r"\b(country ?(code|id)?|loc(ation)? ?(id|code)|m 49|un ?code|iso\w*|geo ?area ?code)\b"
)
INDICATOR_HEADING = _any("heading.indicator")
CAUSE_HEADING = _any("heading.cause")
UNIT_HEADING = _any("heading.unit")
VARIANT_HEADING = _any("heading.variant")
BOOKKEEPING = _any("heading.bookkeeping")
TRIANGLE = _any("heading.triangle")
FILLERS = _any("heading.fillers")

NATIONAL = _any("place.national", "sex.total")
RESIDENCE = _any("place.residence")
UNKNOWN_AGE = _any("age.unknown")
AGES_REACHED = _any("age.reached")

ESTIMATES = _any("variant.estimates")
CENTRAL_VARIANT = _any("variant.central")
PROJECTED = _any("variant.projected")
OTHER_VARIANT = _any("variant.other")
VARIANT_SUBHEADING = _any("variant.subheading")
SMALL_PRINT = _any("title.small_print")
