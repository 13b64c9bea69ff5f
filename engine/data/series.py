"""Measurements of one place and sex, each with its span of time and its error."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from engine.arrays import Bools, Floats, Ints
from engine.data.calendar import Period, Timeline
from engine.data.location import Location, Sex

Dated = Mapping[Period, float]
_ARRAYS = ("start", "end", "value", "se")


@dataclass(frozen=True, eq=False)
class Series:
    """In order of date. Value i is of the period from `start[i]` to `end[i]`.

    `se` is its standard error: 0 for a figure that is taken as exact.
    """

    location: Location
    sex: Sex
    start: Ints
    end: Ints
    value: Floats
    se: Floats

    @classmethod
    def of(
        cls, location: Location, sex: Sex, values: Dated, errors: Dated | None = None
    ) -> "Series":
        periods = sorted(values, key=lambda period: (period.row_year, period))
        start, end = np.array([(p.start, p.end) for p in periods], dtype=int).reshape(-1, 2).T
        value = np.array([values[period] for period in periods], dtype=float)
        se = np.array([(errors or {}).get(period, 0) for period in periods], dtype=float)
        return cls(location, sex, start, end, value, se)

    @classmethod
    def on(cls, location: Location, sex: Sex, timeline: Timeline, values: Floats) -> "Series":
        """From a value for each period of the timeline, NaN where there is none."""
        whole = cls(location, sex, timeline.starts, timeline.ends, values, np.zeros(len(values)))
        return whole.where(np.isfinite(values))

    def __len__(self) -> int:
        return len(self.value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Series) and self._content == other._content

    def __hash__(self) -> int:
        return hash(self._content)

    @cached_property
    def periods(self) -> list[Period]:
        return list(map(Period, self.start.tolist(), self.end.tolist()))

    @cached_property
    def dates(self) -> Floats:
        return np.array([period.middle for period in self.periods])

    @cached_property
    def years(self) -> Ints:
        """Those in whose rows a yearly table lists the values."""
        return np.array([period.row_year for period in self.periods], dtype=int)

    @property
    def has_errors(self) -> bool:
        return bool(self.se.any())

    @property
    def by_period(self) -> dict[Period, float]:
        return dict(zip(self.periods, self.value.tolist(), strict=True))

    def where(self, kept: Bools | Ints) -> "Series":
        return replace(self, **{name: getattr(self, name)[kept] for name in _ARRAYS})

    def after(self, earlier: "Series") -> "Series":
        both: dict[str, Any] = {
            n: np.append(getattr(earlier, n), getattr(self, n)) for n in _ARRAYS
        }
        return replace(self, **both)

    def over(self, other: "Series") -> "Series":
        """With those values of the other that are listed in years where this one has none."""
        both = self.after(other.where(~np.isin(other.years, self.years)))
        return both.where(np.argsort(both.years))

    def with_errors_of(self, other: "Series") -> "Series":
        """For its values that have none, where the other has the same period."""
        errors = dict(zip(other.periods, other.se.tolist(), strict=True))
        lent = [errors.get(period, 0.0) for period in self.periods]
        return replace(self, se=np.where(self.se > 0, self.se, lent))

    def columns_on(self, timeline: Timeline) -> Ints:
        """Where each value is listed: in a timeline of its own periods, or in single years."""
        starts = self.start if timeline.width else self.years
        return (starts - timeline.start) // timeline.step

    def laid_on(self, timeline: Timeline) -> Floats:
        """A value for each period of a timeline that has room for all, NaN in the gaps."""
        values = np.full(len(timeline), np.nan)
        values[self.columns_on(timeline)] = self.value
        return values

    @cached_property
    def _content(self) -> tuple[object, ...]:
        return self.location, self.sex, *(tuple(getattr(self, name).tolist()) for name in _ARRAYS)
