"""The standard normal distribution between two bounds, accurate far into either tail."""

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri, ndtri_exp

from engine.arrays import Floats

_UNDERFLOW = 1e-280


def log_mass(lower: Floats, upper: Floats) -> Floats:
    """The logarithm of the probability between the bounds."""
    low, high = _in_left_tail(lower, upper)
    mass = ndtr(high) - ndtr(low)
    if mass.min() > _UNDERFLOW:
        return np.asarray(np.log(mass))
    log_high = log_ndtr(high)
    # The difference is never less than this, unless rounding has swallowed a narrow interval.
    difference = np.maximum(log_high - log_ndtr(low), (high - low) / 3 + _UNDERFLOW)
    return np.asarray(log_high + np.log(-np.expm1(-difference)))


def draw(
    rng: np.random.Generator, mean: Floats, sd: Floats, lower: Floats, upper: Floats
) -> Floats:
    """One value of Normal(mean, sd²) between the bounds, for each element."""
    below, above = (lower - mean) / sd, (upper - mean) / sd
    low, high = _in_left_tail(below, above)
    share = 1 - rng.random(low.shape)
    up_to_high = ndtr(high)
    if up_to_high.min() > _UNDERFLOW:
        score = ndtri(share * up_to_high + (1 - share) * ndtr(low))
    else:
        log_high = log_ndtr(high)
        score = ndtri_exp(log_high + np.log(share + (1 - share) * np.exp(log_ndtr(low) - log_high)))
    value = mean + sd * np.where(below + above > 0, -score, score)
    return np.minimum(np.maximum(value, lower), upper)


def _in_left_tail(lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """The interval or its mirror image, whichever lies further left, where ndtr is precise."""
    return np.minimum(lower, -upper), np.minimum(upper, -lower)
