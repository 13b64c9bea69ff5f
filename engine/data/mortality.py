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

    Attributes:
        built_in: Whether they are the UN's that come with the program.
        lender: Whose rates they are, if not those of `location`.
        nation: For an area's own rates, those towards which chance in them is steadied.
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
    built_in: bool = False
    lender: str = ""
    nation: "Mortality | None" = None

    @property
    def is_stand_in(self) -> bool:
        """Whether they only give an age pattern, and are not the user's observations of it."""
        return self.built_in or bool(self.lender)

    @property
    def observed_periods(self) -> Bools:
        """Which periods have any rate."""
        return np.asarray(np.isfinite(self.rates).any(axis=0))
