"""Many proposals in one array operation, which costs NumPy hardly more than one does.

The candidates scatter around a point that is itself scattered around the current value. All of
them, the current value too, are then exchangeable, so choosing one in proportion to its density
leaves that density unchanged (Tjelmeland 2004).
"""

import numpy as np

from engine.arrays import Floats, Ints

_CANDIDATES = 24


def candidates(rng: np.random.Generator, current: Floats, scale: Floats) -> Floats:
    """`current` is (..., 1), and comes first along the last axis of the result."""
    noise = rng.standard_normal((*current.shape[:-1], _CANDIDATES))
    return np.asarray(current + scale * (noise - noise[..., :1]))


def choose(rng: np.random.Generator, log_density: Floats) -> Ints:
    """An index along the last axis, which is kept with length 1."""
    noisy = log_density - np.log(rng.standard_exponential(log_density.shape))
    return np.asarray(noisy.argmax(axis=-1, keepdims=True))
