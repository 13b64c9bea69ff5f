"""A place of the user's own, with all that was given for it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import count, pairwise
from typing import Literal

from engine.data.calendar import Period, Timeline
from engine.data.location import SEX_LABELS, SEXES, Location, Sex
from engine.data.mortality import Mortality
from engine.data.panel import HIGHEST_LIFE_EXPECTANCY, Inclusion, Panel
from engine.data.series import Series
from engine.errors import DataError
from engine.messages import join, parts_of

Values = Mapping[Sex, Mapping[Period, float]]
Relation = Literal["ar1", "difference", "ratio"]
"""How an area follows its nation."""

FEWEST_INFORMING = 10
"""With fewer countries the world parameters would be little more than their prior."""
OWN_KIND = "own-series"
"""The kind of the note that every forecast of a location with an own series carries."""
FIRST_SPARE_CODE = 9001


@dataclass(frozen=True)
class Population:
    """It stands in for the world data's series of its location, if there is one.

    Attributes:
        series: Life expectancy at birth, one for each sex.
        keeps_earlier: Whether the world data's values before its first one stay beneath it.
        yearly: If not, it is projected in the periods of the world, or of its nation.
        code: The number that exports give it, if its location has none. It never changes.
        rates: Its death rates by age, for any sexes.
        size: The number of its people, for any sexes.
        within: The nation that it is an area of, and whose trajectories it `follows`.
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

    def __post_init__(self) -> None:
        if not self.location.name.strip():
            raise DataError("The series has no name. Give it one.")
        if not self.series:
            raise DataError(f"{self.location.name} has no value. Give at least one, with its year.")
        for series in self.series:
            _check(series)

    @classmethod
    def of(cls, location: Location, values: Values, source: str) -> "Population":
        series = (Series.of(location, sex, values[sex]) for sex in SEXES if values.get(sex))
        return cls(location, tuple(series), source)

    @property
    def sexes(self) -> tuple[Sex, ...]:
        return tuple(each.sex for each in self.series)

    @property
    def by_sex(self) -> dict[Sex, Series]:
        return {each.sex: each for each in self.series}

    @property
    def values(self) -> dict[Sex, dict[Period, float]]:
        return {each.sex: each.by_period for each in self.series}

    @property
    def periods(self) -> list[Period]:
        """Those in which any sex has a value."""
        periods = {period for each in self.series for period in each.periods}
        return sorted(periods, key=lambda period: (period.row_year, period))

    def at(self, place: Location) -> "Population":
        """The same figures, as those of another location."""
        return replace(
            self,
            location=place,
            series=tuple(replace(each, location=place) for each in self.series),
            rates=tuple(replace(each, location=place) for each in self.rates),
            size=tuple(replace(each, location=place) for each in self.size),
        )

    def between(self, first_year: int, last_year: int | None) -> "Population":
        """The periods that start in or after the one year, and end in or before the other."""
        cut = (
            s.where((s.start >= first_year) & (s.end <= (last_year or s.end))) for s in self.series
        )
        if not (kept := tuple(filter(None, cut))):
            raise DataError(
                f"{self.source}: {self.location.name} has no value within the chosen years. "
                "Change the first or last year."
            )
        return replace(self, series=kept)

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
    """An added one takes the place of an earlier one of its location, for the sexes it has."""
    by_key = {each.location.key: each for each in earlier}
    for new in added:
        if (before := by_key.get(new.location.key)) is not None:
            new = replace(_over(before, new), code=before.code)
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
    if set(before.sexes) <= set(new.sexes):
        return new
    by_sex = before.at(new.location).by_sex | new.by_sex
    return replace(
        new,
        series=tuple(by_sex[sex] for sex in SEXES if sex in by_sex),
        source=join(dict.fromkeys([*parts_of(before.source), new.source]), "; "),
        notes=tuple(dict.fromkeys(before.notes + new.notes)),
        keeps_earlier=before.keeps_earlier or new.keeps_earlier,
    )


def _check(series: Series) -> None:
    whose = f"{series.location.name}, {SEX_LABELS[series.sex].lower()}"
    for period, value in series.by_period.items():
        if not 0 < value <= HIGHEST_LIFE_EXPECTANCY:
            raise DataError(
                f"{whose}, {period.label}: {value:g} cannot be a life expectancy, which lies "
                f"between 0 and {HIGHEST_LIFE_EXPECTANCY:g} years. Correct or clear it."
            )
    for other, period in pairwise(series.periods):
        if other.row_year == period.row_year:
            raise DataError(
                f"{whose}: {other.label} and {period.label} both stand at {period.row_year}. "
                "Keep one of them."
            )
