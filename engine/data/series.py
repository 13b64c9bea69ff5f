"""Measurements of one place and sex, each with its span of time and its error."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.arrays import Bools, Floats, Ints
from engine.data.calendar import Period, Timeline
from engine.data.location import Location, Sex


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
    def of(cls, location: Location, sex: Sex, values: Mapping[Period, float]) -> "Series":
        periods = sorted(values, key=lambda period: (period.row_year, period))
        start, end = np.array([(p.start, p.end) for p in periods], dtype=int).reshape(-1, 2).T
        value = np.array([values[period] for period in periods], dtype=float)
        return cls(location, sex, start, end, value, np.zeros(len(value)))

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

    @property
    def dates(self) -> Floats:
        return np.array([period.middle for period in self.periods])

    @property
    def by_period(self) -> dict[Period, float]:
        return dict(zip(self.periods, self.value.tolist(), strict=True))

    def where(self, kept: Bools | Ints) -> "Series":
        start, end, value, se = (each[kept] for each in self._arrays)
        return Series(self.location, self.sex, start, end, value, se)

    def after(self, earlier: "Series") -> "Series":
        start, end, value, se = map(np.append, earlier._arrays, self._arrays)
        return replace(self, start=start, end=end, value=value, se=se)

    def columns_on(self, timeline: Timeline) -> Ints:
        """Where each value is listed: in a timeline of its own periods, or in single years."""
        is_yearly = (timeline.step, timeline.width) == (1, 0) and (self.end > self.start).any()
        starts = np.array([p.row_year for p in self.periods]) if is_yearly else self.start
        return (starts - timeline.start) // timeline.step

    def laid_on(self, timeline: Timeline) -> Floats:
        """A value for each period of a timeline that has room for all, NaN in the gaps."""
        values = np.full(len(timeline), np.nan)
        values[self.columns_on(timeline)] = self.value
        return values

    @property
    def _arrays(self) -> tuple[Ints, Ints, Floats, Floats]:
        return self.start, self.end, self.value, self.se

    @cached_property
    def _content(self) -> tuple[object, ...]:
        return self.location, self.sex, *(tuple(each.tolist()) for each in self._arrays)
