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
    """An index along the last axis, which is kept with length 1. The present value is the first.

    The candidates share a circle by their densities, and the choice lies opposite a point of the
    present one's arc. That keeps the density as a free choice would, and stays put less often.
    """
    highest = np.maximum(log_density.max(axis=-1, keepdims=True), -1e300)
    ends = np.exp(log_density - highest).cumsum(axis=-1)
    own, whole = ends[..., :1], ends[..., -1:]
    point = own * rng.random(own.shape) + whole / 2
    point -= whole * (point >= whole)
    return np.asarray((ends > point).argmax(axis=-1, keepdims=True))


def choose_far(rng: np.random.Generator, log_density: Floats, values: Floats) -> Ints:
    """The same for (chains, candidates), with the circle in the order of `values`.

    The choice then lies half of the distribution away, which is better than independent.
    """
    chains, count = np.arange(len(values))[:, np.newaxis], values.shape[1]
    order = values.argsort(axis=1)
    circle = order[chains, (order.argmin(axis=1, keepdims=True) + np.arange(count)) % count]
    return np.asarray(circle[chains, choose(rng, log_density[chains, circle])])
