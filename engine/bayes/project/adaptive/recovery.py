"""How the deviation in which a series ends passes away."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Bools, Floats
from engine.bayes.project.adaptive.constants import (
    CATCHING_UP,
    FASTEST,
    NAMED_PERSISTENCE,
    NAMED_PERSISTENCE_SD,
    REGAINING,
    SLIGHT,
    SUDDEN,
    constants_for,
)

NAMED_DRAWS = 10
"""Years, after which nothing is left of a named crisis."""
_TINY = 1e-4  # years


@dataclass(frozen=True, eq=False)
class Deviation:
    """That in which some series end. The arrays are (series, 1).

    Attributes:
        onset: The years that it took to build up.
        fall: What the series lies below its own best. The rest of a shortfall is gains forgone.
        rising: Whether the series has turned upwards.
        span: The years between the last two observations.
        spacing: The years between periods, within which any fall seems sudden.
    """

    size: Floats
    onset: Floats
    fall: Floats
    rising: Bools
    span: int
    spacing: int = 1

    def left(self, years: Floats, ends: Floats, swings: Floats) -> Floats:
        """After each of `years`: (years, series, trajectories).

        It eases or deepens in the first span, and then stays until it turns. From then it goes as
        it came: at once, or evenly over many years, the fall sooner than the gains forgone.
        `ends` are standard exponential and `swings` standard normal, (series, trajectories).
        """
        time = years.astype(np.float32).reshape(-1, 1, 1)
        swing = (constants_for(self.span).recovery_sd * swings).astype(np.float32)
        left: Floats = np.maximum(1 + np.sqrt(np.minimum(time / self.span, 1)) * swing, 0)
        left *= self.size.astype(np.float32)
        since_the_turn = time - (ends * self._mean_wait).astype(np.float32)
        fallen = np.clip(self.fall / np.maximum(-self.size, _TINY), 0, 1)
        slow = np.maximum(self._slow_years, _TINY)
        regaining = np.clip(-self.size * fallen / FASTEST, REGAINING * slow, slow)
        repaid = sum(
            share.astype(np.float32) * np.clip(since_the_turn / takes.astype(np.float32), 0, 1)
            for share, takes in ((fallen, regaining), (1 - fallen, CATCHING_UP * slow))
        )
        left *= 1 - repaid
        return left

    @property
    def _slow_years(self) -> Floats:
        """Those by which its onset was more than sudden. A slight deviation is no crisis."""
        is_crisis = np.clip(-self.size - SLIGHT, 0, 1)
        return np.asarray(is_crisis * np.maximum(self.onset - max(SUDDEN, self.spacing), 0))

    @property
    def _mean_wait(self) -> Floats:
        """Years. The steeper the fall, the sooner it turns; a slow one that has turned goes on."""
        constants, sudden = constants_for(self.span), SUDDEN / (SUDDEN + self._slow_years)
        depth = np.maximum(-self.size, 0) * sudden
        rate = constants.recovery_gain * depth - np.log(constants.persistence)
        return np.asarray(self.span / rate * np.where(self.rising, sudden, 1))


def named_share_left(years: Floats, normal: Floats) -> Floats:
    """The share of a named crisis that is left after each of `years`, until none is.

    `normal` is (`NAMED_DRAWS`, series, trajectories), standard normal.
    """
    shares = (NAMED_PERSISTENCE + NAMED_PERSISTENCE_SD * normal).cumprod(axis=0)
    return np.asarray(shares[years[years <= len(shares)].astype(int) - 1], dtype=np.float32)
