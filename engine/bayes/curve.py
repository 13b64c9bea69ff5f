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


def expected_gain(level: Floats | float, parameters: Floats) -> Floats:
    """The gain over one time step. `parameters` is (..., 6), and broadcasts against `level`."""
    d1, d2, d3, d4, k, z = np.moveaxis(parameters, -1, 0)
    rise = np.tanh(HALF_STEEPNESS * (level - d1 - d2 / 2) / np.maximum(d2, NARROWEST_WIDTH))
    fall = np.tanh(
        HALF_STEEPNESS * (level - d1 - d2 - d3 - d4 / 2) / np.maximum(d4, NARROWEST_WIDTH)
    )
    gain: Floats = (k * rise + (z - k) * fall + z) / 2
    return gain
