"""How an area goes on from its last difference from the nation (Ševčíková and Raftery 2021)."""

import numpy as np

from engine.arrays import Floats
from engine.bayes.seeds import stream
from engine.data.population import Population, Relation
from engine.projection import Forecast

RELATION_LABELS: dict[Relation, str] = {
    "ar1": "Difference that slowly fades, with random changes",
    "difference": "Constant difference",
    "ratio": "Constant ratio",
}

# For five-year steps.
_PERSISTENCE = 0.95
_LEAST_VARIANCE = 0.0482
_VARIANCE_SLOPE = -0.0154
_LEVEL_OF_LEAST_VARIANCE = 82.5


def central(national: Forecast) -> Floats:
    return np.concatenate([national.history, national.median])


def fading(years: float, nation: Floats) -> tuple[float, Floats]:
    """The share of a difference that is left after those years, and the variance of its change."""
    persistence = _PERSISTENCE ** (years / 5)
    variance = _LEAST_VARIANCE + _VARIANCE_SLOPE * np.minimum(nation - _LEVEL_OF_LEAST_VARIANCE, 0)
    variance *= (1 - persistence**2) / (1 - _PERSISTENCE**2)
    return persistence, variance


def following(
    area: Population, start: Floats | float, level: float, nation: Floats, step: int, seed: int
) -> Floats:
    """The area's trajectories, from its difference `start` when the nation was at that level."""
    if area.follows != "ar1":
        scale = nation / level if area.follows == "ratio" else 1
        return np.asarray(nation + np.reshape(start, (-1, 1)) * scale, dtype=nation.dtype)
    # The same numbers for both sexes: what befalls an area befalls its women and its men.
    random = np.random.default_rng(stream(seed, "area", area.location.key))
    persistence, variance = fading(step, nation)
    # Drawn from the last period backwards, so that sexes whose series end apart still share them.
    differences = np.sqrt(variance).T * random.standard_normal(nation.shape[::-1])[::-1]
    for difference in differences:
        difference += persistence * start
        start = difference
    return np.asarray(nation + differences.T, dtype=nation.dtype)
