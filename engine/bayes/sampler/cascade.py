"""A distribution of the four Δs that is quick to draw from, and never leaves their bounds.

Each Δ is logistic around a regression on the earlier ones, and cut off where its own bounds or the
range of the sum demand. The logistic's quantiles need only a logarithm, and its tails are heavier
than the posterior's.
"""

import numpy as np

from engine.arrays import Floats

SCALE_OF_UNIT_SD = 3**0.5 / np.pi
_FURTHEST = 40.0  # scales from the centre: the odds still fit in single precision
_LEAST_QUANTILE = 2.0**-24
_FITTING_ROUNDS = 3


class Cascade:
    """One such distribution for each row: for each country, or a single one for the world.

    `table` is (rows, 4, 6): for each Δ its slopes on the four, its intercept and its scale.
    `lower` and `upper` are (4, rows or 1, 1). Δs and their quantiles are (4, rows, points).
    """

    def __init__(
        self, table: Floats, lower: Floats, upper: Floats, sum_range: tuple[float, float] | None
    ) -> None:
        self._table, self._lower, self._upper = table, lower, upper
        least, most = sum_range or (-np.inf, np.inf)
        # For a Δ and the earlier ones together, so that the later ones still find room.
        self._least = least - (upper.sum(axis=0) - upper.cumsum(axis=0))
        self._most = most - (lower.sum(axis=0) - lower.cumsum(axis=0))
        self._columns = np.ascontiguousarray(table.transpose(1, 2, 0)[..., np.newaxis])

    def quantiles(self, deltas: Floats) -> tuple[Floats, Floats]:
        """And the log density, (rows, points)."""
        centre, scale = self._centres(deltas), self._columns[:, 5]
        quantiles, density = to_quantiles(deltas, centre, scale, *self._bounds(deltas))
        return quantiles, density.sum(axis=0)

    def deltas(self, quantiles: Floats) -> tuple[Floats, Floats]:
        """And the log density, both as precise as `quantiles`."""
        columns, lowers, uppers, least, most = (
            values.astype(quantiles.dtype)
            for values in (self._columns, self._lower, self._upper, self._least, self._most)
        )
        deltas, density = np.empty_like(quantiles), np.zeros_like(quantiles[0])
        taken = np.zeros_like(columns[0, 0])
        for index, column in enumerate(columns):
            centre = column[4]
            for earlier in range(index):
                centre = centre + column[earlier] * deltas[earlier]
            lower = np.maximum(lowers[index], least[index] - taken)
            upper = np.minimum(uppers[index], most[index] - taken)
            deltas[index], own = from_quantiles(quantiles[index], centre, column[5], lower, upper)
            density += own
            taken = taken + deltas[index]
        return deltas, density

    def fitted_to(self, deltas: Floats, widening: float) -> Floats:
        """A new table, for draws of the Δs.

        A regression on values that were cut off would miss the bound at which they pile up. So it
        is repeated, on the values that have the same quantiles where nothing is cut off.
        """
        average = deltas.mean(axis=2, keepdims=True)
        design = (deltas - average).transpose(1, 0, 2)
        products = design @ design.transpose(0, 2, 1) / deltas.shape[2]
        floor = 1e-3 * np.einsum("rii->i", products) / len(products) + 1e-12
        products += np.diag(floor)
        inverses = np.zeros((len(products), 4, 4, 4))
        for index in range(1, 4):
            inverses[:, index, :index, :index] = np.linalg.inv(products[:, :index, :index])
        bounds, uncut = self._bounds(deltas), deltas
        for _ in range(_FITTING_ROUNDS + 1):
            level = uncut.mean(axis=2, keepdims=True)
            covariances = uncut.transpose(1, 0, 2) @ design.transpose(0, 2, 1) / deltas.shape[2]
            slopes = (inverses @ covariances[..., np.newaxis])[..., 0]
            centre = level + (slopes @ design).transpose(1, 0, 2)
            variance = ((uncut - centre) ** 2).mean(axis=2, keepdims=True)
            scale = SCALE_OF_UNIT_SD * np.sqrt(variance + floor.reshape(4, 1, 1))
            quantiles = np.clip(to_quantiles(deltas, centre, scale, *bounds)[0], 1e-3, 1 - 1e-3)
            uncut = centre + scale * np.log(quantiles / (1 - quantiles))
        intercepts = level.transpose(1, 0, 2) - slopes @ average.transpose(1, 0, 2)
        return np.concatenate([slopes, intercepts, widening * scale.transpose(1, 0, 2)], axis=2)

    def _centres(self, deltas: Floats) -> Floats:
        sloped = self._table[:, :, :4] @ deltas.transpose(1, 0, 2)
        return np.asarray(sloped.transpose(1, 0, 2) + self._columns[:, 4])

    def _bounds(self, deltas: Floats) -> tuple[Floats, Floats]:
        taken = deltas.cumsum(axis=0) - deltas
        lower = np.maximum(self._lower, self._least - taken)
        return lower, np.minimum(self._upper, self._most - taken)


def plain_table(centres: Floats, sds: Floats) -> Floats:
    """Of independent Δs, from (rows, 4) each."""
    table = np.zeros((len(centres), 4, 6))
    table[:, :, 4], table[:, :, 5] = centres, SCALE_OF_UNIT_SD * sds
    return table


def from_quantiles(
    quantiles: Floats, centre: Floats, scale: Floats, lower: Floats, upper: Floats
) -> tuple[Floats, Floats]:
    """Values of a logistic between bounds, and their log density."""
    centre, low, high = _odds_at_bounds(centre, scale, lower, upper)
    share = np.minimum(np.maximum(quantiles, _LEAST_QUANTILE), 1 - _LEAST_QUANTILE)
    # The probabilities below and above are kept apart, so that both tails are precise.
    near, far = (1 - share) / (1 + low), share / (1 + high)
    below, above = near * low + far * high, near + far
    values = np.minimum(np.maximum(centre + scale * np.log(below / above), lower), upper)
    return values, np.log(below * above / (scale * _mass(low, high)))


def to_quantiles(
    values: Floats, centre: Floats, scale: Floats, lower: Floats, upper: Floats
) -> tuple[Floats, Floats]:
    """The inverse of `from_quantiles`, with the same log density."""
    centre, low, high = _odds_at_bounds(centre, scale, lower, upper)
    scores = (values - centre) / scale
    odds, mass = np.exp(np.minimum(scores, _FURTHEST)), _mass(low, high)
    distance = np.abs(scores)
    density = -distance - np.log((1 + np.exp(-distance)) ** 2 * scale * mass)
    return (odds - low) / ((1 + odds) * (1 + low) * mass), density


def _odds_at_bounds(
    centre: Floats, scale: Floats, lower: Floats, upper: Floats
) -> tuple[Floats, Floats, Floats]:
    """The centre too, which is kept near them: a cut-off tail looks the same from further away."""
    reach = _FURTHEST / 4 * scale
    centre = np.minimum(np.maximum(centre, lower - reach), upper + reach)
    low = np.exp(np.maximum((lower - centre) / scale, -_FURTHEST))
    return centre, low, np.exp(np.minimum((upper - centre) / scale, _FURTHEST))


def _mass(low: Floats, high: Floats) -> Floats:
    return np.asarray(np.maximum((high - low) / ((1 + low) * (1 + high)), 1e-20))
