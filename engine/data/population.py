"""A place of the user's own, with all that was given for it."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count, pairwise
from typing import Any, Literal

import numpy as np

from engine.arrays import Floats
from engine.data.calendar import Period, Timeline
from engine.data.location import SEXES, Location, Sex, series_name
from engine.data.mortality import Mortality
from engine.data.panel import HIGHEST_LIFE_EXPECTANCY, Inclusion, Panel
from engine.data.series import Series
from engine.errors import DataError
from engine.messages import Message, join, parts_of

Values = Mapping[Sex, Mapping[Period, float]]
Relation = Literal["ar1", "difference", "ratio"]
"""How an area follows its nation."""

FEWEST_INFORMING = 10
"""With fewer countries the world parameters would be little more than their prior."""
OWN_KIND = "own-series"
"""The kind of the note that every forecast of a location with an own series carries."""
FIRST_SPARE_CODE = 9001
LARGEST_ERROR = 15.0  # years
_BY_SEX = ("series", "computed", "rates", "size")


@dataclass(frozen=True)
class Population:
    """It stands in for the world data's series of its location, if there is one.

    Attributes:
        series: Life expectancy at birth as it was stated, one for each sex.
        keeps_earlier: Whether the world data's values before its first one stay beneath it.
        yearly: If not, it is projected in the periods of the world, or of its nation.
        code: The number that exports give it, if its location has none. It never changes.
        rates: Its death rates by age, for any sexes.
        size: The number of its people, for any sexes.
        within: The nation that it is an area of, and whose trajectories it `follows`.
        scaled: Whether that nation's areas are shifted so that they average to it.
        computed: The life expectancy of its `rates`. Where one was stated for the same year, that
            is the same measurement, and the stated one counts, with this error if it has none.
    """

    location: Location
    series: tuple[Series, ...]
    source: str
    notes: tuple[str, ...] = ()
    keeps_earlier: bool = False
    yearly: bool = True
    code: int | None = None
    rates: tuple[Mortality, ...] = ()
    size: tuple[Series, ...] = ()
    within: Location | None = None
    follows: Relation = "ar1"
    scaled: bool = False
    computed: tuple[Series, ...] = ()

    def __post_init__(self) -> None:
        if not self.location.name.strip():
            raise DataError("The series has no name. Give it one.")
        if not (self.series or self.computed):
            raise DataError(f"{self.location.name} has no value. Give at least one, with its year.")
        for series in (*self.series, *self.computed):
            _check(series)
        for size in self.size:
            for period, people in size.by_period.items():
                if not 0 < people < math.inf:
                    raise DataError(
                        Message(
                            "{name}, {period}: {people:g} cannot be a population. Give a number "
                            "above 0, or clear it.",
                            name=self.location.name,
                            period=period.label,
                            people=people,
                        )
                    )

    @classmethod
    def of(
        cls, location: Location, values: Values, source: str, errors: Values | None = None
    ) -> "Population":
        stated = (sex for sex in SEXES if values.get(sex))
        series = (Series.of(location, s, values[s], (errors or {}).get(s)) for s in stated)
        return cls(location, tuple(series), source)

    @property
    def sexes(self) -> tuple[Sex, ...]:
        return tuple(self.by_sex)

    @cached_property
    def by_sex(self) -> dict[Sex, Series]:
        """All that is known of its life expectancy, stated or computed."""
        known = {each.sex: each for each in self.computed}
        for each in self.series:
            computed = known.get(each.sex)
            known[each.sex] = each.with_errors_of(computed).over(computed) if computed else each
        return {sex: known[sex] for sex in SEXES if sex in known}

    @property
    def values(self) -> dict[Sex, dict[Period, float]]:
        return {sex: each.by_period for sex, each in self.by_sex.items()}

    @property
    def periods(self) -> list[Period]:
        """Those in which any sex has a value."""
        periods = {period for each in self.by_sex.values() for period in each.periods}
        return sorted(periods, key=lambda period: (period.row_year, period))

    def lies_in(self, nation: Location) -> bool:
        return self.within is not None and self.within.key == nation.key

    def people(self, sex: Sex, dates: Floats) -> Floats:
        """Straight between its known sizes, and held outside them. The sexes count as halves."""
        known = {each.sex: np.interp(dates, each.dates, each.value) for each in self.size}
        if sex in known:
            return np.asarray(known[sex])
        half = known["both"] / 2 if "both" in known else np.mean(list(known.values()), axis=0)
        return np.asarray(half * (1 + (sex == "both")))

    def at(self, place: Location) -> "Population":
        """The same figures, as those of another location."""
        moved: dict[str, Any] = {
            name: tuple(replace(each, location=place) for each in getattr(self, name))
            for name in _BY_SEX
        }
        return replace(self, location=place, **moved)

    def with_error(self, years: float) -> "Population":
        """With that as the standard error of the values that have none."""
        series, computed = (
            tuple(replace(each, se=np.where(each.se > 0, each.se, years)) for each in group)
            for group in (self.series, self.computed)
        )
        return replace(self, series=series, computed=computed)

    def between(self, first_year: int, last_year: int | None) -> "Population":
        """The periods that start in or after the one year, and end in or before the other."""
        series, computed = (
            tuple(
                kept
                for s in group
                if (kept := s.where((s.start >= first_year) & (s.end <= (last_year or s.end))))
            )
            for group in (self.series, self.computed)
        )
        if not (series or computed):
            raise DataError(
                f"{self.source}: {self.location.name} has no value within the chosen years. "
                "Change the first or last year."
            )
        return replace(self, series=series, computed=computed)

    def is_given_in(self, pattern: Timeline) -> bool:
        """Whether all its periods are among those of a timeline that aligns with `pattern`."""
        return all(
            pattern.aligns_with(Timeline(p.start, pattern.step, 1, p.end - p.start))
            for p in self.periods
        )


def series_in(panel: Panel) -> tuple[Population, ...]:
    """One for each location that has a value, and is not left out."""
    return tuple(
        Population(place, tuple(found[s] for s in SEXES if s in found), panel.source, panel.notes)
        for place, inclusion in zip(panel.locations, panel.inclusions, strict=True)
        if inclusion != Inclusion.LEAVE_OUT and (found := panel.series(place.key))
    )


def joined(earlier: Iterable[Population], added: Iterable[Population]) -> tuple[Population, ...]:
    """What is added for a location takes the place of what it had, kind by kind and sex by sex."""
    by_key = {each.location.key: each for each in earlier}
    for new in added:
        if (before := by_key.get(new.location.key)) is not None:
            new = _over(before.at(new.location), new)
        by_key[new.location.key] = new
    taken = {code for each in by_key.values() for code in (each.code, each.location.code)}
    spare = (code for code in count(FIRST_SPARE_CODE) if code not in taken)
    return tuple(
        each if each.code or each.location.code else replace(each, code=next(spare))
        for each in by_key.values()
    )


def areas_by_nation(own: Iterable[Population]) -> dict[str, tuple[Population, ...]]:
    """By the `Location.key` of the nation."""
    grouped: dict[str, list[Population]] = {}
    for each in own:
        if each.within is not None:
            grouped.setdefault(each.within.key, []).append(each)
    return {key: tuple(areas) for key, areas in grouped.items()}


def needs_world(locations: Iterable[Location]) -> bool:
    return sum(place.kind == "country" for place in locations) < FEWEST_INFORMING


def _over(before: Population, new: Population) -> Population:
    parts: dict[str, Any] = {"code": before.code}
    for name in _BY_SEX:
        by_sex = {each.sex: each for each in (*getattr(before, name), *getattr(new, name))}
        parts[name] = tuple(by_sex[sex] for sex in SEXES if sex in by_sex)
    if (parts["series"], parts["computed"]) != (new.series, new.computed):
        parts["source"] = join(dict.fromkeys([*parts_of(before.source), new.source]), "; ")
        parts["notes"] = tuple(dict.fromkeys(before.notes + new.notes))
        parts["keeps_earlier"] = before.keeps_earlier or new.keeps_earlier
    return replace(new, **parts)


def _check(series: Series) -> None:
    whose = series_name(series.location.name, series.sex)
    for period, value in series.by_period.items():
        if not 0 < value <= HIGHEST_LIFE_EXPECTANCY:
            raise DataError(
                f"{whose}, {period.label}: {value:g} cannot be a life expectancy, which lies "
                f"between 0 and {HIGHEST_LIFE_EXPECTANCY:g} years. Correct or clear it."
            )
    for period, error in zip(series.periods, series.se.tolist(), strict=True):
        if not 0 <= error <= LARGEST_ERROR:
            raise DataError(
                Message(
                    "{whose}, {period}: {error:g} cannot be a standard error, which lies between 0 "
                    "and {most:g} years. Correct or clear it.",
                    whose=whose,
                    period=period.label,
                    error=error,
                    most=LARGEST_ERROR,
                )
            )
    for other, period in pairwise(series.periods):
        if other.row_year == period.row_year:
            raise DataError(
                f"{whose}: {other.label} and {period.label} both stand at {period.row_year}. "
                "Keep one of them."
            )
