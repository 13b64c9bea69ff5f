"""Countries' Δs as quantiles of their prior, in which they can be carried along with the world.

Δ1, Δ3 and Δ4 each have their own truncated normal. Δ2 has its normal within the bounds that the
range of the sum leaves it, so the prior of the quantiles is not flat: it is the share of Δ2's
distribution that those bounds keep, called the weight here.
"""

import numpy as np
from scipy.special import ndtr, ndtri

from engine.arrays import Floats
from engine.bayes.fit.target.model import Model

# In less room than this, quantiles lose their precision. Moves to or from there are not made.
LEAST_MASS = 1e-9


class QuantileMap:
    """Between quantiles and Δs, both (4, chains, countries), under one set of world parameters.

    Log weights are NaN where the map is unusable, so that Metropolis' rule rejects.
    """

    def __init__(self, model: Model, mean: Floats, sd: Floats) -> None:
        self._model = model
        self._mean, self._sd = mean[:4], sd[:4]
        self._below = ndtr((model.lower[:4] - self._mean) / self._sd)
        mass = ndtr((model.upper[:4] - self._mean) / self._sd) - self._below
        self._usable = mass.min(axis=0) > LEAST_MASS
        self._mass = np.maximum(mass, LEAST_MASS)

    def to_deltas(self, quantiles: Floats) -> tuple[Floats, Floats]:
        """The Δs, and the log weights (chains, countries)."""
        deltas = self._below + quantiles * self._mass
        deltas[0], deltas[2:] = ndtri(deltas[0]), ndtri(deltas[2:])
        deltas *= self._sd
        deltas += self._mean
        below, mass, log_weights = self._room_for_second(deltas)
        deltas[1] = self._mean[1] + self._sd[1] * ndtri(below + quantiles[1] * mass)
        # Rounding, or an unusable map, must not hand the likelihood a value out of bounds.
        return np.fmin(np.fmax(deltas, self._model.lower[:4]), self._model.upper[:4]), log_weights

    def to_quantiles(self, deltas: Floats) -> tuple[Floats, Floats]:
        """The quantiles, and the log weights (chains, countries)."""
        cumulative = ndtr((deltas - self._mean) / self._sd)
        quantiles = (cumulative - self._below) / self._mass
        below, mass, log_weights = self._room_for_second(deltas)
        quantiles[1] = (cumulative[1] - below) / mass
        return quantiles, np.where(cumulative.max(axis=0) < 1 - 1e-13, log_weights, np.nan)

    def _room_for_second(self, deltas: Floats) -> tuple[Floats, Floats, Floats]:
        """The probability below Δ2's bounds and between them, and the log weights."""
        if self._model.priors.sum_range is None:
            return self._below[1], self._mass[1], np.where(self._usable, 0.0, np.nan)
        least, most = self._model.priors.sum_range
        others = deltas[0] + deltas[2] + deltas[3]
        mean, sd = self._mean[1], self._sd[1]
        below = ndtr((np.maximum(least - others, self._model.lower[1]) - mean) / sd)
        mass = ndtr((np.minimum(most - others, self._model.upper[1]) - mean) / sd) - below
        mass = np.where((mass > LEAST_MASS) & self._usable, mass, np.nan)
        return below, mass, np.log(mass / self._mass[1])
