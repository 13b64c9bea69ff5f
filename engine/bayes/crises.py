"""Which periods hold the crisis years that the user has named."""

from engine.arrays import Bools
from engine.bayes.selection import periods_holding
from engine.bayes.settings import Settings
from engine.data.periods import Timeline


def crisis_periods(timeline: Timeline, settings: Settings, key: str) -> Bools:
    """For the location with that key."""
    return periods_holding(timeline, settings.crisis_years_of(key))


def passing_periods(timeline: Timeline, settings: Settings, key: str) -> Bools:
    """Those that the adaptive method does not take at face value: crises, and years left out."""
    return periods_holding(timeline, (*settings.crisis_years_of(key), *settings.skipped_years))
