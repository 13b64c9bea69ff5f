"""Males from females, by the gap between them (Raftery, Lalic and Gerland 2014)."""

import numpy as np

from engine.arrays import Floats
from engine.bayes.run import GapModel
from engine.data.calendar import Timeline

WIDEST_GAP = 18.0
RANDOM_WALK_FROM = 86.0
FIRST_YEAR = 1950
NARROWING_FROM = 75.0


def first_level(females: Floats, timeline: Timeline) -> float:
    """F₀: the first female value from 1950 on, or else the last before."""
    observed = np.isfinite(females)
    since = females[observed & (timeline.starts >= FIRST_YEAR)]
    return float(since[0] if since.size else females[observed][-1])


def expected_gap(model: GapModel, first: Floats | float, before: Floats, females: Floats) -> Floats:
    """The centre of the next gap, from the one `before` and the next female level."""
    regressed = regressed_gap(model, first, before, females)
    return np.where(females > RANDOM_WALK_FROM, before, regressed)


def regressed_gap(
    model: GapModel, first: Floats | float, before: Floats | float, females: Floats
) -> Floats:
    b0, b1, b2, b3, b4 = model.coefficients
    narrowing: Floats = b4 * np.maximum(females - NARROWING_FROM, 0)
    return b0 + b1 * first + b2 * before + b3 * females + narrowing
