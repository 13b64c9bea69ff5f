"""Everything that was read from files, one value a row, with the cell that each came from."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from engine.arrays import Bools, Ints
from engine.data.calendar import Period
from engine.data.location import SEXES, Location, Sex
from engine.data.panel import Inclusion
from engine.errors import DataError

Measure = Literal["ex", "mx", "qx", "deaths", "exposure", "population"]
MEASURES: tuple[Measure, ...] = ("ex", "mx", "qx", "deaths", "exposure", "population")
COUNTS: tuple[Measure, ...] = ("deaths", "exposure", "population")
MEASURE_LABELS: dict[Measure, str] = {
    "ex": "life expectancy",
    "mx": "death rates",
    "qx": "probabilities of dying",
    "deaths": "deaths",
    "exposure": "exposures",
    "population": "population",
}
Pooling = Literal["sum", "mean", "all-sums"]
"""What the deaths of a period of several years are. With "all-sums" the population is a sum too."""

NONE = -1
"""In `age`: all ages together. In `start` and `end`: no year, which only a population may lack."""

UNSTATED_AGE = -2
"""In `age`, until the reader has spread such counts over the ages."""

OPEN_END = 999
"""In `last_age`: the file marks the group as open, as in `85+`."""

RECORD = np.dtype(
    [
        ("location", np.int32),  # position in `locations`
        ("sex", np.int8),  # position in SEXES
        ("measure", np.int8),  # position in MEASURES
        ("age", np.int16),
        ("last_age", np.int16),
        ("start", np.int16),
        ("end", np.int16),
        ("column", np.int16),  # here, where it takes no room
        ("value", np.float64),
        ("se", np.float64),  # its standard error, or 0
        ("status", np.int8),  # what the file says of it: a `reading.labels.variants.Status`
        ("projected", np.bool_),
        ("sheet", np.int16),
        ("row", np.int32),
    ],
    align=True,
)
Records = np.ndarray[tuple[int, ...], np.dtype[np.void]]


@dataclass(frozen=True, eq=False)
class Observations:
    """`inclusions` are by location key.

    `ages_reached` marks probabilities that go by the age reached during the year, not exact age.
    `pooling` is what the user has said, by sheet. `error_doubt` is the question or the bad cell
    for which standard errors are lacking: it stops only those who need them.
    """

    locations: tuple[Location, ...]
    records: Records
    source: str
    inclusions: Mapping[str, Inclusion] = field(default_factory=dict)
    ages_reached: bool = False
    pooling: Mapping[int, Pooling] = field(default_factory=dict)
    error_doubt: DataError | None = None

    def __len__(self) -> int:
        return len(self.records)

    @property
    def measures(self) -> tuple[Measure, ...]:
        return tuple(MEASURES[index] for index in _present(self.records["measure"]))

    @property
    def sexes(self) -> tuple[Sex, ...]:
        return tuple(SEXES[index] for index in _present(self.records["sex"]))

    @property
    def present_locations(self) -> tuple[Location, ...]:
        return tuple(self.locations[index] for index in _present(self.records["location"]))

    def require_errors(self) -> None:
        if self.error_doubt:
            raise self.error_doubt

    def where(self, kept: Bools) -> "Observations":
        return self if kept.all() else replace(self, records=self.records.compress(kept))

    def of(self, *measures: Measure) -> "Observations":
        return self.where(is_measure(self.records, *measures))

    def observed(self) -> "Observations":
        return self.where(~self.records["projected"])

    def without_aggregates(self) -> "Observations":
        kept = np.array([place.kind != "aggregate" for place in self.locations], dtype=bool)
        return self.where(kept[self.records["location"]])


def is_measure(records: Records, *measures: Measure) -> Bools:
    is_wanted = np.zeros(len(records), dtype=bool)
    for measure in measures:
        is_wanted |= records["measure"] == MEASURES.index(measure)
    return is_wanted


def period_of(record: np.void) -> Period:
    return Period(int(record["start"]), int(record["end"]))


def mid_years(records: Records) -> Ints:
    """`Period.mid_year` of each. They have few lengths, and may be millions."""
    widths = np.maximum(records["end"] - records["start"], 0)
    offsets = [Period(0, width).mid_year for width in range(int(widths.max(initial=0)) + 1)]
    years: Ints = records["start"] + np.array(offsets, dtype=np.int32)[widths]
    return years


def rows_by_population(records: Records) -> Iterator[Ints]:
    """The rows of each location and sex in turn."""
    keys = records["location"].astype(int) * len(SEXES) + records["sex"]
    return rows_by_key(keys)


def rows_by_key(keys: Ints) -> Iterator[Ints]:
    """The positions of each key, from the lowest. They keep their order."""
    order = np.argsort(keys, kind="stable")
    if len(order):
        yield from np.split(order, np.flatnonzero(np.diff(keys[order])) + 1)


def joined(parts: list[Records]) -> Records:
    """A single part is not copied: it may have millions of rows."""
    return np.concatenate(parts) if len(parts) > 1 else parts[0]


def _present(codes: Ints) -> list[int]:
    return [int(code) for code in np.flatnonzero(np.bincount(codes))]
