"""Gains against the level that they start from (Raftery et al. 2013, figure 1)."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints
from engine.data.location import Sex
from engine.data.panel import Panel

_FEWEST_FOR_SMOOTH = 20
_SPAN = 0.3
_POINTS = 60
_ROBUST_ROUNDS = 3


@dataclass(frozen=True, eq=False)
class Gains:
    """An entry for each step between observed periods, which starts at `rows` and `columns`."""

    levels: Floats
    gains: Floats
    rows: Ints
    columns: Ints


def gains_of(panel: Panel, sex: Sex) -> Gains:
    steps = np.diff(panel.values[sex], axis=1)
    rows, columns = np.nonzero(np.isfinite(steps))
    return Gains(panel.values[sex][rows, columns], steps[rows, columns], rows, columns)


def smooth(levels: Floats, gains: Floats) -> tuple[Floats, Floats]:
    """Cleveland's robust local regression, so that wars and famines do not bend it.

    It runs from the 1st to the 99th percentile of the levels, and is empty for too few points.
    """
    if len(np.unique(levels)) < _FEWEST_FOR_SMOOTH:
        return np.empty(0), np.empty(0)
    grid = np.linspace(np.percentile(levels, 1), np.percentile(levels, 99), _POINTS)
    offsets = levels - grid[:, np.newaxis]
    reach = np.quantile(np.abs(offsets), _SPAN, axis=1, keepdims=True) + 1e-9
    nearness = np.clip(1 - np.abs(offsets / reach) ** 3, 0, None) ** 3 + 1e-12
    trust = np.ones_like(gains)
    for _ in range(_ROBUST_ROUNDS + 1):
        weights = nearness * trust
        weights /= weights.sum(axis=1, keepdims=True)
        centre = (weights * offsets).sum(axis=1, keepdims=True)
        spread = (weights * (offsets - centre) ** 2).sum(axis=1) + 1e-12
        curve = weights @ gains - centre[:, 0] * ((weights * (offsets - centre)) @ gains) / spread
        errors = gains - np.interp(levels, grid, curve)
        trust = np.clip(1 - (errors / (6 * np.median(np.abs(errors)) + 1e-9)) ** 2, 1e-3, None) ** 2
    return grid, curve
