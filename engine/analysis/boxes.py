"""The numbers of a box plot. The first screen imports this, so it must not need pandas."""

import numpy as np

from engine.arrays import Floats

WHISKER_REACH = 1.5


def tukey_box(values: Floats) -> tuple[Floats, Floats]:
    """Lower whisker, the three quartiles and upper whisker, NaN if unknown; and the outliers."""
    values = values[np.isfinite(values)]
    if not values.size:
        return np.full(5, np.nan), values
    lower, median, upper = np.quantile(values, [0.25, 0.5, 0.75])
    reach = WHISKER_REACH * (upper - lower)
    inside = (values >= lower - reach) & (values <= upper + reach)
    levels = [values[inside].min(), lower, median, upper, values[inside].max()]
    return np.array(levels), values[~inside]
