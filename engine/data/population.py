"""A user's own life expectancies for one location, each at its own date."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from engine.data.calendar import Period, Timeline
from engine.data.location import SEX_LABELS, SEXES, Location, Sex
from engine.data.panel import HIGHEST_LIFE_EXPECTANCY, Inclusion, Panel
from engine.errors import DataError

Values = Mapping[Sex, Mapping[Period, float]]

FEWEST_INFORMING = 10
"""With fewer countries the world parameters would be little more than their prior."""
OWN_KIND = "own-series"
"""The kind of the note that every forecast of a location with an own series carries."""


def year_of(period: Period) -> int:
    """Where a period stands: 2010-2012 at 2011. 2010-2015 is the UN's, and means 2010 to 2014."""
    return period.start + 2 if period.end - period.start == 5 else period.mid_year


@dataclass(frozen=True)
class Observed:
    """The values of one sex, in the order of their periods, which run from `starts` to `ends`."""

    sex: Sex
    starts: tuple[int, ...]
    ends: tuple[int, ...]
    values: tuple[float, ...]


@dataclass(frozen=True)
class Population:
    """It stands in for the world data's series of its location, if there is one.

    Attributes:
        keeps_earlier: Whether the world data's values before its first one stay beneath it.
        yearly: If not, it is projected in the world's periods, provided that it is given in them.
    """

    location: Location
    observed: tuple[Observed, ...]
    source: str
    notes: tuple[str, ...] = ()
    keeps_earlier: bool = False
    yearly: bool = True

    def __post_init__(self) -> None:
        if not self.location.name.strip():
            raise DataError("The series has no name. Give it one.")
        if not self.observed:
            raise DataError(f"{self.location.name} has no value. Give at least one, with its year.")
        for sex, values in self.values.items():
            self._check(sex, values)

    @classmethod
    def of(cls, location: Location, values: Values, source: str) -> "Population":
        return cls(location, _packed(values), source)

    @property
    def sexes(self) -> tuple[Sex, ...]:
        return tuple(each.sex for each in self.observed)

    @property
    def values(self) -> dict[Sex, dict[Period, float]]:
        return {
            each.sex: dict(zip(map(Period, each.starts, each.ends), each.values, strict=True))
            for each in self.observed
        }

    @property
    def periods(self) -> list[Period]:
        """Those in which any sex has a value."""
        return _in_order({period for values in self.values.values() for period in values})

    def within(self, first_year: int, last_year: int | None) -> "Population":
        """The periods that start in or after the one year, and end in or before the other."""
        kept = {p for p in self.periods if first_year <= p.start and p.end <= (last_year or p.end)}
        if not kept:
            raise DataError(
                f"{self.source}: {self.location.name} has no value within the chosen years. "
                "Change the first or last year."
            )
        values = {s: {p: v[p] for p in kept & v.keys()} for s, v in self.values.items()}
        return replace(self, observed=_packed(values))

    def is_given_in(self, pattern: Timeline) -> bool:
        """Whether all its periods are among those of a timeline that aligns with `pattern`."""
        return all(
            pattern.aligns_with(Timeline(p.start, pattern.step, 1, p.end - p.start))
            for p in self.periods
        )

    def _check(self, sex: Sex, values: Mapping[Period, float]) -> None:
        whose, years = f"{self.location.name}, {SEX_LABELS[sex].lower()}", dict[int, Period]()
        for period, value in values.items():
            if not 0 < value <= HIGHEST_LIFE_EXPECTANCY:
                raise DataError(
                    f"{whose}, {period.label}: {value:g} cannot be a life expectancy, which lies "
                    f"between 0 and {HIGHEST_LIFE_EXPECTANCY:g} years. Correct or clear it."
                )
            if (other := years.setdefault(year_of(period), period)) != period:
                raise DataError(
                    f"{whose}: {other.label} and {period.label} both stand at {year_of(period)}. "
                    "Keep one of them."
                )


def series_in(panel: Panel) -> tuple[Population, ...]:
    """One for each location that has a value, and is not left out."""
    made = []
    for row, location in enumerate(panel.locations):
        observed = _packed(values_in(panel, row))
        if observed and panel.inclusions[row] != Inclusion.LEAVE_OUT:
            made.append(Population(location, observed, panel.source, panel.notes))
    return tuple(made)


def values_in(panel: Panel, row: int) -> dict[Sex, dict[Period, float]]:
    return {
        sex: {panel.timeline[int(i)]: values[row, i] for i in np.isfinite(values[row]).nonzero()[0]}
        for sex, values in panel.values.items()
    }


def joined(earlier: Iterable[Population], added: Iterable[Population]) -> tuple[Population, ...]:
    """An added series takes the place of an earlier one of its location, for the sexes it has."""
    by_key = {series.location.key: series for series in earlier}
    for series in added:
        before = by_key.get(series.location.key)
        if before is not None and not set(before.sexes) <= set(series.sexes):
            series = replace(
                series,
                observed=_packed(before.values | series.values),
                source="; ".join(dict.fromkeys([*before.source.split("; "), series.source])),
                notes=tuple(dict.fromkeys(before.notes + series.notes)),
                keeps_earlier=before.keeps_earlier or series.keeps_earlier,
            )
        by_key[series.location.key] = series
    return tuple(by_key.values())


def needs_world(locations: Iterable[Location]) -> bool:
    return sum(place.kind == "country" for place in locations) < FEWEST_INFORMING


def _in_order(periods: Iterable[Period]) -> list[Period]:
    return sorted(periods, key=lambda period: (year_of(period), period))


def _packed(values: Values) -> tuple[Observed, ...]:
    packed = []
    for sex in SEXES:
        if periods := _in_order(values.get(sex, ())):
            starts, ends = zip(*((int(p.start), int(p.end)) for p in periods), strict=True)
            packed.append(
                Observed(sex, starts, ends, tuple(float(values[sex][p]) for p in periods))
            )
    return tuple(packed)
