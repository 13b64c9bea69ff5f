"""A distribution of the four Δs that is quick to draw from, and never leaves their bounds.

Each Δ is logistic around a regression on the earlier ones, and cut off where its own bounds or the
range of the sum demand. The logistic's quantiles need only a logarithm, and its tails are heavier
than the posterior's.
"""

import numpy as np

from engine.arrays import Floats

SCALE_OF_UNIT_SD = 2 * 3**0.5 / np.pi
"""A logistic's distribution function is here (1 + tanh((value - centre) / scale)) / 2."""

_FURTHEST = 2.5  # scales from the centre to its nearer bound: further out, precision is lost
_HIGHEST = 1 - 2.0**-23
_LEAST_MASS = 1e-12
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
        self._sum_is_too_low = (self._least > lower.cumsum(axis=0)).any(axis=(1, 2))
        self._spread_out: dict[tuple[object, ...], list[Floats]] = {}

    def quantiles(self, deltas: Floats) -> tuple[Floats, Floats]:
        """And the log density, (rows, points)."""
        centre, scale = self._centres(deltas), self._columns[:, 5]
        quantiles, density = to_quantiles(deltas, centre, scale, *self._bounds(deltas))
        return quantiles, density.sum(axis=0)

    def deltas(self, quantiles: Floats) -> tuple[Floats, Floats]:
        """And the log density, both as precise as `quantiles`."""
        columns, lowers, uppers, least, most = self._like(quantiles[0])
        deltas, log_density = np.empty_like(quantiles), np.zeros_like(quantiles[0])
        taken = np.zeros_like(log_density)
        for index, column in enumerate(columns):
            centre, lower = column[4], lowers[index]
            for earlier in range(index):
                centre = centre + column[earlier] * deltas[earlier]
            if self._sum_is_too_low[index]:
                lower = np.maximum(lower, least[index] - taken)
            upper = np.minimum(uppers[index], most[index] - taken)
            deltas[index], own = from_quantiles(quantiles[index], centre, column[5], lower, upper)
            log_density += own
            taken += deltas[index]
        return deltas, log_density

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
            uncut = centre + scale * np.arctanh(2 * quantiles - 1)
        intercepts = level.transpose(1, 0, 2) - slopes @ average.transpose(1, 0, 2)
        return np.concatenate([slopes, intercepts, widening * scale.transpose(1, 0, 2)], axis=2)

    def _like(self, points: Floats) -> list[Floats]:
        """The table and bounds, in the shape of the points: NumPy is slow to stretch columns."""
        if (kind := (points.shape, points.dtype)) not in self._spread_out:
            self._spread_out[kind] = [
                np.broadcast_to(values, (*values.shape[:-2], *points.shape)).astype(
                    points.dtype, "C"
                )
                for values in (self._columns, self._lower, self._upper, self._least, self._most)
            ]
        return self._spread_out[kind]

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
    centre, low, mass = _cut_off(centre, scale, lower, upper)
    heights = quantiles * mass
    heights += low
    heights.clip(-_HIGHEST, _HIGHEST, out=heights)
    below, above = 1 + heights, 1 - heights
    values = np.log(below / above)
    values *= 0.5 * scale
    values += centre
    below *= above
    below /= scale * mass
    return np.minimum(np.maximum(values, lower, out=values), upper, out=values), np.log(below)


def to_quantiles(
    values: Floats, centre: Floats, scale: Floats, lower: Floats, upper: Floats
) -> tuple[Floats, Floats]:
    """The inverse of `from_quantiles`, with the same log density."""
    centre, low, mass = _cut_off(centre, scale, lower, upper)
    scores = (values - centre) / scale
    distance = 2 * np.abs(scores)
    log_density = -distance - np.log((1 + np.exp(-distance)) ** 2 * scale * mass / 4)
    return (np.tanh(scores) - low) / mass, log_density


def _cut_off(
    centre: Floats, scale: Floats, lower: Floats, upper: Floats
) -> tuple[Floats, Floats, Floats]:
    """The centre, the tanh at the lower bound, and its rise to the upper.

    The centre is kept near the bounds: a cut-off tail looks much the same from further away.
    """
    reach = _FURTHEST * scale
    centre = np.minimum(np.maximum(centre, lower - reach), upper + reach)
    low = np.tanh((lower - centre) / scale)
    mass = np.tanh((upper - centre) / scale) - low
    return centre, low, np.abs(mass, out=mass) + _LEAST_MASS
