"""The expected gains and the sizes of errors that the adaptive method takes from a fit."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats, Ints
from engine.bayes.adaptive.filtering import Gain, Scale
from engine.bayes.curve import WHOLE_LEVELS, GainCurves

_POINTS_A_YEAR = 100


class Course:
    """Of one fitted sex. `mean_curve` is at `WHOLE_LEVELS`, and `error_sd` gives ω·f."""

    def __init__(self, mean_curve: Floats, error_sd: Scale) -> None:
        self._mean_curve = mean_curve
        levels = np.arange(WHOLE_LEVELS[-1] * _POINTS_A_YEAR) / _POINTS_A_YEAR
        self._mean_gains = np.interp(levels, WHOLE_LEVELS, self._mean_curve).astype(np.float32)
        self._sizes = error_sd(levels).astype(np.float32)

    def scale(self, level: Floats) -> Floats:
        return self._sizes.take(_places(level), mode="clip")

    def mean_gain(self, curves: Floats, world_share: float) -> Gain:
        """For one level of each of the series with these mean curves."""
        blended = (1 - world_share) * curves + world_share * self._mean_curve
        rows = np.arange(len(curves))

        def gain(level: Floats, period: int) -> Floats:
            below, part = np.divmod(np.clip(level, 0, WHOLE_LEVELS[-2]), 1)
            lower, upper = (blended[rows, below.astype(int) + more] for more in (0, 1))
            return np.asarray(lower + part * (upper - lower))

        return gain

    def drawn_gain(self, countries: Sequence[Floats], world_share: float) -> Gain:
        """For levels (series, trajectories), each with its own draw of the parameters."""
        paces = np.array([1, 1, 1, 1, 1 - world_share, 1 - world_share], dtype=np.float32)
        own = GainCurves(np.array(countries) * paces)
        shared = np.float32(world_share) * self._mean_gains
        return lambda level, period: own(level) + shared.take(_places(level), mode="clip")


def _places(level: Floats) -> Ints:
    return (level * _POINTS_A_YEAR).astype(np.intp)
