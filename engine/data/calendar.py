"""Periods, their dates, and the moving of values from some periods to others.

A date counts mid-years: 2012 is 1 July 2012, the middle of that calendar year. Every period stands
at its `middle`. The UN's 2010-2015 runs from 1 July to 1 July, so it stands at 2012.5, and is the
mean of the years 2010 to 2015 with the weights ½, 1, 1, 1, 1, ½.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Bools, Floats, Ints

_UN_WIDTH = 5


@dataclass(frozen=True, order=True)
class Period:
    """`1990-1995`, or the single year `1990`, whose end is its start."""

    start: int
    end: int

    @property
    def label(self) -> str:
        return str(self.start) if self.start == self.end else f"{self.start}-{self.end}"

    @property
    def middle(self) -> float:
        """Its date."""
        return (self.start + self.end) / 2

    @property
    def years(self) -> range:
        """Those that count as its own, as a crisis year does. 2015 is not one of 2010-2015."""
        return range(self.start, self.end + (self.end - self.start != _UN_WIDTH))

    @property
    def row_year(self) -> int:
        """The year in whose row a yearly table lists it. That is a place, and not its date."""
        return self.years[len(self.years) // 2]

    @property
    def mid_year(self) -> int:
        """What bayesLife's files call it: 2018 for 2015-2020."""
        return self.start + (self.end - self.start + 1) // 2


@dataclass(frozen=True)
class Timeline:
    """`count` periods, `step` years apart. `width` is 5 for 1950-1955, and 0 for single years."""

    start: int
    step: int
    count: int
    width: int = 0

    def __len__(self) -> int:
        return self.count

    def __getitem__(self, index: int) -> Period:
        start = self.start + self.step * range(self.count)[index]
        return Period(start, start + self.width)

    def __iter__(self) -> Iterator[Period]:
        return (self[index] for index in range(self.count))

    @property
    def starts(self) -> Ints:
        return self.start + self.step * np.arange(self.count)

    @property
    def ends(self) -> Ints:
        return self.starts + self.width

    @property
    def middles(self) -> Floats:
        return self.starts + self.width / 2

    @property
    def years_covered(self) -> int:
        """By one period. 1950-1955 ends where the next starts; 1998-2000 includes its last year."""
        return self.width + (self.width != self.step)

    @property
    def labels(self) -> list[str]:
        return [period.label for period in self]

    def index(self, period: Period) -> int | None:
        """The position of exactly that period, if it is here."""
        position, remainder = divmod(period.start - self.start, self.step)
        fits = remainder == 0 and period.end - period.start == self.width
        return position if fits and 0 <= position < self.count else None

    def holding(self, years: Collection[int]) -> Bools:
        """Which periods hold any of those years. A year that two share counts to the later."""
        since = np.array(list(years), dtype=int)[:, np.newaxis] - self.starts
        return np.asarray(((since >= 0) & (since < self.years_covered)).any(axis=0))

    def nearest(self, dates: Floats) -> Ints:
        """The position of each date's period, also beyond the ends. 2020 belongs to 2020-2025."""
        return np.floor((dates - self.start - self.width / 2) / self.step + 0.5).astype(int)

    def around(self, date: float) -> Period:
        """The period as long as these that stands at that date, in step with them or not."""
        start = round(date - self.width / 2)
        return Period(start, start + self.width)

    def part(self, first: int, stop: int) -> "Timeline":
        """The periods from position `first` up to, but without, `stop`."""
        return replace(self, start=self.start + first * self.step, count=max(stop - first, 0))

    def through(self, year: int) -> "Timeline":
        """Cut or extended to the last period that ends in or before `year`."""
        return replace(self, count=max((year - self.width - self.start) // self.step + 1, 0))

    def aligns_with(self, other: "Timeline") -> bool:
        """Whether both are parts of one longer timeline."""
        same_shape = (self.step, self.width) == (other.step, other.width)
        return same_shape and (self.start - other.start) % self.step == 0

    def all_through(self, year: int) -> "Timeline":
        """The periods that align with these, from the earliest of the era."""
        return replace(self, start=self.start % self.step).through(year)


YEARS, UN_PERIODS = Timeline(1950, 1, 1), Timeline(1950, _UN_WIDTH, 1, _UN_WIDTH)
"""Patterns to align with."""


def values_at(values: Floats, timeline: Timeline, dates: Floats) -> Floats:
    """Straight between known values, and NaN outside them."""
    known = ~np.isnan(values)
    if not known.any():
        return np.full(len(dates), np.nan)
    middles = timeline.middles[known]
    return np.asarray(np.interp(dates, middles, values[known], left=np.nan, right=np.nan))


def interpolate(values: Floats, timeline: Timeline, onto: Timeline) -> Floats:
    return values_at(values, timeline, onto.middles)


def weights_onto(dates: Floats, onto: Timeline) -> tuple[Floats, Floats]:
    """What values at `dates` give to each period: the mean, over its years, of the line by them.

    The weights are (dates, periods), with the line held level beyond its ends. With them comes
    (2, periods): how far a period's years lie, on average, before the first date and past the last.
    """
    years = onto.starts[:, np.newaxis] + np.arange(onto.width + 1)
    shares = np.ones(onto.width + 1) / onto.years_covered
    if onto.width == onto.step:
        shares[[0, -1]] /= 2
    weights = np.array([np.interp(years, dates, unit) for unit in np.eye(len(dates))])
    beyond = np.array([np.minimum(years - dates[0], 0), np.maximum(years - dates[-1], 0)])
    return weights @ shares, beyond @ shares


def in_un_periods(values: Floats, yearly: Timeline) -> tuple[Floats, Timeline]:
    """Rows of yearly values in the UN's periods that `yearly` covers, NaN where one lacks a year.

    Running periods, such as 2016-2018, are means already, and are read at each period's date.
    """
    periods = UN_PERIODS.all_through(yearly[-1].end + _UN_WIDTH)
    periods = periods.part((yearly.start - periods.start) // _UN_WIDTH, len(periods))
    if yearly.width:
        weights = np.maximum(1 - np.abs(yearly.middles[:, np.newaxis] - periods.middles), 0)
        is_covered = np.isclose(weights.sum(axis=0), 1)
    else:
        weights, beyond = weights_onto(yearly.middles, periods)
        is_covered = ~beyond.any(axis=0)
    weights, first = weights[:, is_covered], int(is_covered.argmax())
    means = np.where(np.isnan(values) @ (weights > 0), np.nan, np.nan_to_num(values) @ weights)
    return means, periods.part(first, first + int(is_covered.sum()))
