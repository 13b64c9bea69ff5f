"""A projection cut down to its quantiles: enough to draw and tabulate it, and far smaller."""

from dataclasses import replace

import numpy as np

from engine.projection import Forecast, Projection

_PROBABILITIES = np.linspace(0, 1, 41).tolist()


def condensed(projection: Projection) -> Projection:
    """In place of trajectories, its forecasts have the quantiles 0%, 2.5%, …, 100%.

    The median and the intervals of 50, 80, 90 and 95% stay as they were. What needs whole
    trajectories, such as a mean, a chance or a region, must not be asked of it.
    """
    forecasts = (replace(f, trajectories=f.quantiles(_PROBABILITIES)) for f in projection.forecasts)
    return replace(projection, forecasts=tuple(forecasts))


def is_condensed(forecast: Forecast) -> bool:
    return len(forecast.trajectories) == len(_PROBABILITIES)  # a run has 100 or more
