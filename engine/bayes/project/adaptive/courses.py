"""The expected gains and the sizes of errors that the adaptive method takes from a fit."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats
from engine.bayes.model.curve import WHOLE_LEVELS, GainCurves, LevelTable
from engine.bayes.project.adaptive.filtering import Gain, Scale


class Course:
    """Of one fitted sex. `mean_curve` is at `WHOLE_LEVELS`, and `error_sd` gives ω·f."""

    def __init__(self, mean_curve: Floats, error_sd: Scale) -> None:
        self._mean_curve = mean_curve
        self._mean_gain = LevelTable(lambda level: np.interp(level, WHOLE_LEVELS, mean_curve))
        self.scale: Scale = LevelTable(error_sd)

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
        return lambda level, period: own(level) + world_share * self._mean_gain(level)
