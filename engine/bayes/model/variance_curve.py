"""The curve f, by which the size of random changes depends on the level of life expectancy."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from engine.arrays import Floats
from engine.errors import SettingsError


@dataclass(frozen=True)
class VarianceCurve:
    """f at rising `levels`: straight between them, and flat outside."""

    levels: tuple[float, ...]
    values: tuple[float, ...]

    def __post_init__(self) -> None:
        if not self.levels or len(self.levels) != len(self.values):
            raise SettingsError("A variance curve needs one value of f for each level of e0.")
        for level, value in zip(self.levels, self.values, strict=True):
            if not (math.isfinite(level) and 0 < value < math.inf):
                raise SettingsError(
                    f"The variance curve has f = {value:g} at e0 = {level:g}. "
                    "Both must be numbers, and f must be above 0."
                )
        for earlier, later in pairwise(self.levels):
            if later <= earlier:
                raise SettingsError(
                    f"The variance curve lists e0 = {later:g} after {earlier:g}. "
                    "Give each level once, in rising order."
                )

    def __call__(self, level: Floats) -> Floats:
        return np.asarray(np.interp(level, self.levels, self.values))


CONSTANT_VARIANCE = VarianceCurve((0.0,), (1.0,))
