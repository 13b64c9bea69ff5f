"""Which observations of a forecast the model took for those of a crisis."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Bools
from engine.bayes.project.adaptive.filtering import SHORT_SPAN
from engine.bayes.settings import Settings
from engine.projection import Forecast

_VISIBLE_SHORTFALL = 0.1  # years


def counted_as_crises(forecast: Forecast, years: Sequence[int], settings: Settings) -> Bools:
    """By past period, among those that hold any of those crisis `years`."""
    observed = forecast.past.holding(years) & np.isfinite(forecast.history)
    named_here = forecast.past.holding(settings.local_crisis_years(forecast.location.key))
    return observed & (named_here | ~_ordinary_censuses(forecast))


def _ordinary_censuses(forecast: Forecast) -> Bools:
    """Values after a long gap inform the trend even in a crisis, unless they fall short of it."""
    seen, step = np.flatnonzero(np.isfinite(forecast.history)), forecast.past.step
    ordinary = np.zeros(len(forecast.history), dtype=bool)
    ordinary[seen[1:]] = np.diff(seen) * step > max(SHORT_SPAN, step)
    if forecast.trend is not None:
        ordinary &= ~(forecast.trend - forecast.history > _VISIBLE_SHORTFALL)
    return ordinary
