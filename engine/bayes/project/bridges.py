"""Years between the steps of the model, for series that are finer than the world's."""

import numpy as np

from engine.arrays import Floats

_QUARTILES_APART = 1.349  # of a standard normal distribution


def filled_in(paths: Floats, parts: int, rng: np.random.Generator | None) -> Floats:
    """`paths` (1 + steps, ..., trajectories) at `parts` times as many dates, from the same start.

    Each step is crossed by a Brownian bridge, so that the first year is as uncertain as one year
    of a random walk. Without `rng` it is crossed in a straight line.
    """
    if parts == 1:
        return paths
    changes = np.diff(paths, axis=0)[:, np.newaxis]
    shares = (np.arange(1, parts + 1) / parts).reshape(-1, *[1] * (paths.ndim - 1))
    fine = paths[:-1, np.newaxis] + shares * changes
    if rng is not None:
        low, high = np.quantile(changes, [0.25, 0.75], axis=-1, keepdims=True)
        # Later steps also differ by the pace that each trajectory has taken, which is not noise.
        sd = np.minimum(high - low, (high - low)[0]) / _QUARTILES_APART
        walks = rng.standard_normal(fine.shape).cumsum(axis=1) * sd / np.sqrt(parts)
        fine += walks - shares * walks[:, -1:]
    return np.concatenate([paths[:1], fine.reshape(-1, *paths.shape[1:])], dtype=paths.dtype)
