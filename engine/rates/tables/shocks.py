"""Notices last periods that are a shock, such as a pandemic or a war, and no part of the trend."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints
from engine.cautions import Caution
from engine.data.mortality import Mortality
from engine.rates.tables.graduation import Graduator
from engine.rates.tables.sampling_noise import life_expectancy_error
from engine.rates.tables.surface import observed_life_expectancy

SHOCK = "shock"
"""The kind of the caution, and of a failure, that leaving the shock out would cure."""

_LONGEST_YEARS = 3
_FEWEST_BEFORE = 4  # periods
_COMPARED_PERIODS = 20
# How far below its trend life expectancy must lie: in years, and in its usual changes.
_THRESHOLD = (0.5, 3.0)
_PANDEMIC_THRESHOLD = (0.3, 1.5)
_PANDEMIC_YEARS = range(2020, 2023)


class Shock(NamedTuple):
    """`label` names its periods, and `last_year` ends the one before them."""

    label: str
    last_year: int
    loss: float

    @property
    def caution(self) -> Caution:
        return Caution(
            f"The data end in a shock: in {self.label} life expectancy lay {self.loss:.1f} years "
            "below its trend, and the forecast takes that for lasting.",
            short="The data end in a shock.",
            cure="Leave the shock out of the trend.",
            scope="future",
            kind=SHOCK,
        )


def last_shock(data: Mortality) -> Shock | None:
    """The longest run of last periods that all lie well below the trend before them."""
    columns = np.flatnonzero(data.observed_periods)
    timeline = data.timeline
    values = observed_life_expectancy(data, int(data.ages[0]))[columns]
    noise = life_expectancy_error(data)
    for count in range(min(_LONGEST_YEARS, len(columns) - _FEWEST_BEFORE), 0, -1):
        first, last = timeline[columns[-count]], timeline[columns[-1]]
        if last.start - first.start >= _LONGEST_YEARS:
            continue
        losses, usual = _losses(values, columns, count, noise)
        years, changes = _PANDEMIC_THRESHOLD if first.start in _PANDEMIC_YEARS else _THRESHOLD
        if (losses > np.maximum(years * np.sqrt(timeline.step), changes * usual)).all():
            label = last.label if count == 1 else f"{first.start}–{last.end}"
            return Shock(label, timeline[columns[-count - 1]].end, float(losses.mean()))
    return None


def graduator_of(population: Iterable[Mortality]) -> Graduator:
    """It pairs no sex that ends in a shock, which may have spared the other."""
    return Graduator([data for data in population if not last_shock(data)])


def _losses(values: Floats, columns: Ints, count: int, noise: float) -> tuple[Floats, Floats]:
    """How far the last `count` values lie below the trend, and how far they usually would."""
    before = np.s_[-count - _COMPARED_PERIODS - 1 : -count]
    gaps, changes = np.diff(columns[before]), np.diff(values[before])
    drift = changes.sum() / gaps.sum()
    # The mean absolute change is little moved by one earlier shock. Few changes understate it.
    sd = 1.25 * np.abs((changes - drift * gaps) / np.sqrt(gaps)).mean() * (1 + 2 / len(gaps))
    ahead = columns[-count:] - columns[-count - 1]
    losses = values[-count - 1] + drift * ahead - values[-count:]
    return losses, np.maximum(sd * np.sqrt(ahead), np.sqrt(2) * noise)
