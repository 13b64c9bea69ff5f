"""The random walk with drift, also over uneven dates (Li, Lee and Tuljapurkar 2004)."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Bools, Floats


class Walk(NamedTuple):
    """`drift` and `sd` are for one period, and were estimated over a `span` of periods."""

    start: float
    drift: float
    sd: float
    span: int

    @property
    def drift_sd(self) -> float:
        return float(self.sd / np.sqrt(self.span))

    def forecast(self, normals: Floats) -> Floats:
        """(steps, paths) from (1 + steps, paths) standard normals. Zeros give the central path.

        The first row sets the error of the drift.
        """
        ahead = np.arange(1, len(normals))[:, None]
        drifts = self.drift + self.drift_sd * normals[0]
        paths: Floats = self.start + drifts * ahead + self.sd * normals[1:].cumsum(axis=0)
        return paths


def fit_walk(series: Floats, observed: Bools) -> Walk:
    """From the `observed` periods alone: three are enough."""
    gaps, changes = np.diff(np.flatnonzero(observed)), np.diff(series[observed])
    span = int(gaps.sum())
    drift = changes.sum() / span
    variance = ((changes - drift * gaps) ** 2).sum() / (span - gaps @ gaps / span)
    return Walk(float(series[-1]), float(drift), float(np.sqrt(variance)), span)
