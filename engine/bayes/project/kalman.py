"""A hidden quantity, followed through observations that have errors."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.data.series import Series

Advance = Callable[[int, Floats, Floats], tuple[Floats, float, Floats]]
"""Into observation i, from the mean and variance at the one before: the new mean, the share of a
deviation that is kept, and the variance that is added."""


@dataclass(frozen=True, eq=False)
class Followed:
    """`smoothed` is (observations, ...), each given all of them. The others are of the last."""

    smoothed: Floats
    mean: Floats
    variance: Floats

    def drawn(self, normal: Floats) -> Floats:
        return np.asarray(self.mean + np.sqrt(self.variance) * normal)


def follow(
    values: Floats, noise: Floats, advance: Advance, mean: Floats, variance: Floats
) -> Followed:
    """Kalman's filter, and the smoother of Rauch, Tung and Striebel.

    `noise` is the variance of each value. `mean` and `variance` are known before the first.
    """
    means, pulls = [], []
    for index, (value, error) in enumerate(zip(values, noise, strict=True)):
        if index:
            expected, kept, added = advance(index, mean, variance)
            wider = kept**2 * variance + added
            pulls.append((kept * variance / wider, expected))
            mean, variance = expected, wider
        weight = variance / (variance + error)
        mean, variance = mean + weight * (value - mean), (1 - weight) * variance
        means.append(mean)
    for index, (pull, expected) in reversed(list(enumerate(pulls))):
        means[index] = means[index] + pull * (means[index + 1] - expected)
    return Followed(np.array(means), mean, variance)


def noise_of(series: Series) -> Floats:
    """The variance by which each value counts. Overlapping periods share their deaths."""
    lengths = np.array([len(period.years) for period in series.periods])
    apart = np.gradient(series.dates) if len(series) > 1 else lengths
    return np.asarray(series.se**2 * np.maximum(lengths / apart, 1))
