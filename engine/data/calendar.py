"""Periods, and evenly spaced runs of them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Floats, Ints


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
        """Where the period stands on a time axis."""
        return (self.start + self.end) / 2

    @property
    def mid_year(self) -> int:
        """The UN's whole mid-year: 2018 for 2015-2020."""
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
