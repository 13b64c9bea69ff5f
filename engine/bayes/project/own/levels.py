"""The true level behind figures with errors, by the model's gain and variance between them."""

import math

import numpy as np

from engine.arrays import Bools, Floats
from engine.bayes.model.curve import GainCurves
from engine.bayes.project.adaptive.constants import NAMED_DEPTH
from engine.bayes.project.adaptive.filtering import Scale
from engine.bayes.project.kalman import Followed, follow, noise_of
from engine.data.series import Series

_UNKNOWN = 1e6  # the variance of a level before its first figure
_CRISIS, _NAMED_CRISIS = 3.5, 2.0  # standard deviations, by which a figure falls short


def true_levels(
    series: Series, curves: Floats, scale: Scale, step: int, named: Bools, lift: float = 0
) -> Followed:
    """For each trajectory, whose parameters are `curves`, which are for a level `lift` higher.

    `scale` gives the size of a step's random change, outside crises.
    A fall that neither the error nor the model explains is a crisis, and is believed, as is the
    recovery from it. It takes less in a year that is `named` as one.
    """
    values, noise = series.value, noise_of(series)
    gain, depth = GainCurves(curves), 0.0

    def advance(index: int, mean: Floats, variance: Floats) -> tuple[Floats, float, Floats]:
        nonlocal depth
        steps = (series.years[index] - series.years[index - 1]) / step
        parts, added = math.ceil(steps), np.zeros(len(mean))
        for _ in range(parts):
            added += steps / parts * scale(mean + lift) ** 2
            mean = mean + steps / parts * gain((mean + lift).astype(np.float32))
        miss = values[index] - mean.mean()
        size = miss / math.sqrt((variance + added).mean() + noise[index])
        if size < -_CRISIS or (size > _NAMED_CRISIS and depth > 0):
            depth, added = depth - miss, added + miss**2
        elif size < -_NAMED_CRISIS and named[index]:
            depth, added = depth - miss, added + NAMED_DEPTH**2
        return mean, 1, added

    start = np.full(len(curves), values[0])
    return follow(values, noise, advance, start, np.full(len(curves), _UNKNOWN))
