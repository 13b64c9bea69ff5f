"""Death rates by age and period for one population: what the age-specific models are given."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Bools, Floats, Ints
from engine.data.calendar import Timeline
from engine.data.location import Location, Sex


@dataclass(frozen=True, eq=False)
class Mortality:
    """Central death rates, with the counts behind them where those are known.

    `ages` holds the first age of each group; the last group is open. The other arrays are
    (ages, periods), NaN where undefined: at ages that a file leaves out or stops short of, and
    between uneven dates. Ages that the gate has extended have rates, and counts of 0.
    """

    location: Location
    sex: Sex
    timeline: Timeline
    ages: Ints
    rates: Floats
    deaths: Floats | None = None
    exposures: Floats | None = None
    source: str = ""
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()

    @property
    def observed_periods(self) -> Bools:
        """Which periods have any rate."""
        return np.asarray(np.isfinite(self.rates).any(axis=0))
