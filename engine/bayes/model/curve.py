"""The double-logistic curve of expected gains (Raftery et al. 2013, equation 2)."""

import math
from collections.abc import Callable

import numpy as np

from engine.arrays import Floats

CURVE_PARAMETERS = ("Delta1", "Delta2", "Delta3", "Delta4", "k", "z")
WORLD_PARAMETERS = (*CURVE_PARAMETERS, *(f"sigma_{name}" for name in CURVE_PARAMETERS), "omega")

_CURVE_LABELS = (
    "Level at which gains take off (Δ1)",
    "Width of the rise in gains (Δ2)",
    "Width of the peak (Δ3)",
    "Width of the slowdown (Δ4)",
    "Pace of peak gains (k)",
    "Long-run pace of gains (z)",
)
PARAMETER_LABELS = dict(
    zip(
        WORLD_PARAMETERS,
        (
            *_CURVE_LABELS,
            *(f"Spread of {s} among countries (σ)" for s in ("Δ1", "Δ2", "Δ3", "Δ4", "k", "z")),
            "Size of random changes (ω)",
        ),
        strict=True,
    )
)

HALF_STEEPNESS = math.log(81) / 2
NARROWEST_WIDTH = 1e-6  # a width of zero is a step, and must not divide
WHOLE_LEVELS = np.arange(151, dtype=np.float32)
"""The levels of life expectancy at which curves are tabulated."""


def expected_gain(level: Floats | float, parameters: Floats) -> Floats:
    """The gain over one time step. `parameters` is (..., 6), and broadcasts against `level`."""
    d1, d2, d3, d4, k, z = np.moveaxis(parameters, -1, 0)
    rise = np.tanh(HALF_STEEPNESS * (level - d1 - d2 / 2) / np.maximum(d2, NARROWEST_WIDTH))
    fall = np.tanh(
        HALF_STEEPNESS * (level - d1 - d2 - d3 - d4 / 2) / np.maximum(d4, NARROWEST_WIDTH)
    )
    gain: Floats = (k * rise + (z - k) * fall + z) / 2
    return gain


class GainCurves:
    """`expected_gain` for parameters that are asked many times, with half the arithmetic."""

    def __init__(self, parameters: Floats) -> None:
        d1, d2, d3, d4, k, z = np.moveaxis(parameters.astype(np.float32, copy=False), -1, 0)
        self._middles = np.array([d1 + d2 / 2, d1 + d2 + d3 + d4 / 2])
        self._slopes = HALF_STEEPNESS / np.maximum([d2, d4], NARROWEST_WIDTH)
        self._heights, self._base = np.array([k, z - k]) / 2, z / 2

    def __call__(self, level: Floats) -> Floats:
        both = level - self._middles
        both *= self._slopes
        np.tanh(both, out=both)
        both *= self._heights
        gain: Floats = both[0] + both[1]
        gain += self._base
        return gain


class LevelTable:
    """A function of life expectancy, looked up to a hundredth of a year."""

    _POINTS_A_YEAR = 100

    def __init__(self, function: Callable[[Floats], Floats]) -> None:
        middles = np.arange(WHOLE_LEVELS[-1] * self._POINTS_A_YEAR) + 0.5
        self._values = function(middles / self._POINTS_A_YEAR).astype(np.float32)

    def __call__(self, level: Floats) -> Floats:
        return self._values.take((level * self._POINTS_A_YEAR).astype(np.intp), mode="clip")
