"""The double-logistic curve of expected gains (Raftery et al. 2013, equation 2)."""

import math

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


class GainCurves:
    """Curves (..., 6) that are asked many times for their gains over one time step."""

    def __init__(self, parameters: Floats) -> None:
        d1, d2, d3, d4, k, z = np.ascontiguousarray(np.moveaxis(parameters, -1, 0))
        self._starts, self._halves = (d1, d2, d3), (d2 / 2, d4 / 2)
        self._widths = (np.maximum(d2, NARROWEST_WIDTH), np.maximum(d4, NARROWEST_WIDTH))
        self._paces = (k, z - k, z)

    def __call__(self, level: Floats | float) -> Floats:
        (d1, d2, d3), (k, slowing, z) = self._starts, self._paces
        since = level - d1
        rise = np.tanh(HALF_STEEPNESS * (since - self._halves[0]) / self._widths[0])
        fall = np.tanh(HALF_STEEPNESS * (since - d2 - d3 - self._halves[1]) / self._widths[1])
        gain: Floats = (k * rise + slowing * fall + z) / 2
        return gain


def expected_gain(level: Floats | float, parameters: Floats) -> Floats:
    """The gain over one time step. `parameters` is (..., 6), and broadcasts against `level`."""
    return GainCurves(parameters)(level)
