"""How the deviation in which a series ends passes away."""

import numpy as np

from engine.arrays import Floats
from engine.bayes.project.adaptive.constants import (
    NAMED_PERSISTENCE,
    NAMED_PERSISTENCE_SD,
    Constants,
)

NAMED_DRAWS = 10
"""Years, after which nothing is left of a named crisis."""


def unnamed_left(
    deviation: Floats, steps: Floats, constants: Constants, ends: Floats, swings: Floats
) -> Floats:
    """What is left of `deviation` (series, 1) after each of `steps`: (steps, series, trajectories).

    It eases or deepens in the first step, and then stays until it ends: the deeper, the sooner.
    `ends` are standard exponential and `swings` standard normal, (series, trajectories).
    """
    rate = constants.recovery_gain * np.maximum(-deviation, 0) - np.log(constants.persistence)
    time = steps.astype(np.float32).reshape(-1, 1, 1)
    left: Floats = np.sqrt(np.minimum(time, 1)) * (constants.recovery_sd * swings).astype(
        np.float32
    )
    np.maximum(left + 1, 0, out=left)
    left *= deviation.astype(np.float32)
    left *= time < (ends / rate).astype(np.float32)
    return left


def named_share_left(years: Floats, normal: Floats) -> Floats:
    """The share of a named crisis that is left after each of `years`, until none is.

    `normal` is (`NAMED_DRAWS`, series, trajectories), standard normal.
    """
    shares = (NAMED_PERSISTENCE + NAMED_PERSISTENCE_SD * normal).cumprod(axis=0)
    return np.asarray(shares[years[years <= len(shares)].astype(int) - 1], dtype=np.float32)
