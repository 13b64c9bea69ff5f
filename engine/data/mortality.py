"""Death rates by age and period for one population: what the age-specific models are given."""

from dataclasses import dataclass

from engine.arrays import Floats, Ints
from engine.data.periods import Timeline
from engine.data.population import Location, Sex


@dataclass(frozen=True, eq=False)
class Mortality:
    """Central death rates, with the counts behind them where those are known.

    `ages` holds the first age of each group; the last group is open. The other arrays are
    (ages, periods), NaN where undefined.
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
