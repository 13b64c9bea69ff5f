"""Life expectancy at birth by location, sex and period: what the Bayesian model is given."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property

import numpy as np

from engine.arrays import Floats
from engine.data.calendar import Timeline
from engine.data.location import SEXES, Location, Sex
from engine.data.series import Series
from engine.errors import DataError

HIGHEST_LIFE_EXPECTANCY = 120.0


class Inclusion(IntEnum):
    """What becomes of a location. The numbers are those of bayesLife's `include_code`."""

    DEFAULT = -1
    LEAVE_OUT = 0
    PROJECT_ONLY = 1
    INFORM = 2
    HIV_EPIDEMIC = 3


@dataclass(frozen=True, eq=False)
class Panel:
    """Observations only. `values[sex]` is (locations, periods), NaN where nothing was observed.

    `source` credits the data, and `notes` are what its reader should be told about it.
    """

    locations: tuple[Location, ...]
    timeline: Timeline
    values: Mapping[Sex, Floats]
    inclusions: tuple[Inclusion, ...]
    source: str
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        shape = (len(self.locations), len(self.timeline))
        if len(self.inclusions) != shape[0] or any(v.shape != shape for v in self.values.values()):
            raise ValueError("A panel needs a row and an inclusion for each location.")
        keys = Counter(location.key for location in self.locations)
        for location in self.locations:
            if keys[location.key] > 1:
                raise DataError(f"{self.source}: {location.name} is listed twice. Remove one.")
        for sex, values in self.values.items():
            for row, column in np.argwhere((values <= 0) | (values > HIGHEST_LIFE_EXPECTANCY)):
                raise DataError(
                    f"{self.source}: {values[row, column]:g} ({self.locations[row].name}, {sex}, "
                    f"{self.timeline[column].label}) cannot be a life expectancy, which lies "
                    f"between 0 and {HIGHEST_LIFE_EXPECTANCY:g} years. Correct or clear that value."
                )

    @property
    def sexes(self) -> tuple[Sex, ...]:
        return tuple(sex for sex in SEXES if sex in self.values)

    def row(self, key: str) -> int | None:
        """The row of the location with that key, if it is here."""
        return self._rows.get(key)

    def series(self, key: str) -> dict[Sex, Series]:
        """Those that the location with that key has here."""
        if (row := self.row(key)) is None:
            return {}
        place = self.locations[row]
        made = (Series.on(place, sex, self.timeline, v[row]) for sex, v in self.values.items())
        return {series.sex: series for series in made if series}

    def with_rows(self, rows: Sequence[int]) -> "Panel":
        return replace(
            self,
            locations=tuple(self.locations[row] for row in rows),
            values={sex: values[list(rows)] for sex, values in self.values.items()},
            inclusions=tuple(self.inclusions[row] for row in rows),
        )

    def on_timeline(self, timeline: Timeline) -> "Panel":
        """Cut, or padded with NaN, to a timeline that aligns with its own."""
        if not timeline.aligns_with(self.timeline):
            raise ValueError("The timelines do not align.")
        columns = (timeline.starts - self.timeline.start) // timeline.step
        known = (columns >= 0) & (columns < len(self.timeline))
        moved = {sex: np.full((len(self.locations), len(timeline)), np.nan) for sex in self.values}
        for sex, values in self.values.items():
            moved[sex][:, known] = values[:, columns[known]]
        return replace(self, timeline=timeline, values=moved)

    @cached_property
    def _rows(self) -> dict[str, int]:
        return {place.key: row for row, place in enumerate(self.locations)}
