"""The gains of all countries, laid out so that many curves for each are evaluated at once.

Given its Δs, a country's curve is k·a(e) + z·b(e), so its likelihood needs only a few sums.
"""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints
from engine.bayes.model.curve import HALF_STEEPNESS, NARROWEST_WIDTH

_LEAST_ERROR = 1e-4  # years: data that a curve fits exactly would drive ω to 0, and out of range
_POINTS_AT_A_TIME = 40_000  # gains times curves: five arrays of these stay in the processor's cache


@dataclass(frozen=True, eq=False)
class _Batch:
    """Countries with series of like length, padded with gains of no weight.

    `levels` is (countries, gains, 2), with ones beside them. `weights` is (5, countries, 1, gains),
    for the sums of 2a, 2b and their three products.
    """

    rows: Ints
    levels: Floats
    weights: Floats


def sums_for_k(sums: Floats, z: Floats) -> tuple[Floats, Floats, Floats]:
    """From `Gains.sums_for_k_and_z` to weighted Σa², Σar and Σr², with r the gain less z·b."""
    aa, ab, bb, ay, by, yy = sums
    return aa, ay - z * ab, yy + z * (z * bb - 2 * by)


class Gains:
    """The arguments are (countries, periods), with NaN gains outside the likelihood. `sds` is f."""

    def __init__(self, levels: Floats, gains: Floats, sds: Floats) -> None:
        used = np.isfinite(gains)
        self._counts = used.sum(axis=1)
        self.countries, self.count = len(used), int(used.sum())
        first = np.argsort(~used, axis=1, kind="stable")
        self._levels, self._gains, self._weights = (
            np.take_along_axis(np.where(used, values, 0), first, axis=1)
            for values in (levels, gains, sds**-2.0)
        )
        self._squares = (self._weights * self._gains**2).sum(axis=1)
        self.least_omega = _LEAST_ERROR * float(np.sqrt(self._weights.mean())) + 1e-30
        self._batches: dict[int, list[_Batch]] = {}

    def sums_for_k_and_z(self, deltas: Floats) -> Floats:
        """Weighted Σa², Σab, Σb², Σay, Σby and Σy², with y the gain: (6, chains, countries).

        `deltas` is (4, chains, countries).
        """
        sums = np.empty((6, *deltas.shape[1:]))
        found = self.sums_by_country(deltas.transpose(0, 2, 1).astype(np.float32, order="C"))
        sums[:5], sums[5] = found.transpose(0, 2, 1), self._squares
        return sums

    def sums_by_country(self, deltas: Floats) -> Floats:
        """The first five of those, in single precision: from (4, countries, curves) to (5, ...)."""
        curves = deltas.shape[2]
        straight = np.empty((2, self.countries, 2, curves), dtype=np.float32)  # inside each tanh
        slopes = HALF_STEEPNESS / np.maximum(deltas[1::2], NARROWEST_WIDTH)
        straight[:, :, 0] = slopes
        straight[0, :, 1] = -HALF_STEEPNESS / 2 - slopes[0] * deltas[0]
        straight[1, :, 1] = -HALF_STEEPNESS / 2 - slopes[1] * (deltas[0] + deltas[1] + deltas[2])
        sums = np.empty((5, self.countries, curves), dtype=np.float32)
        batches = self._batches_for(curves)
        room = np.empty(5 * curves * max(b.weights[0].size for b in batches), dtype=np.float32)
        for batch in batches:
            terms = room[: batch.weights.size * curves].reshape(5, len(batch.rows), -1, curves)
            both, (aa, ab, bb, a, b) = terms[3:], terms
            # A product for each country: too small for the library to spread over threads.
            np.tanh(np.matmul(batch.levels, straight[:, batch.rows], out=both), out=both)
            a -= b
            b += 1
            np.multiply(a, a, out=aa)
            np.multiply(a, b, out=ab)
            np.multiply(b, b, out=bb)
            sums[:, batch.rows] = (batch.weights @ terms)[:, :, 0]
        return sums

    def _batches_for(self, curves: int) -> list[_Batch]:
        if curves not in self._batches:
            batches, rest = [], np.argsort(-self._counts, kind="stable")
            while len(rest):
                length = max(int(self._counts[rest[0]]), 1)
                rows, rest = np.split(rest, [max(_POINTS_AT_A_TIME // (length * curves), 1)])
                batches.append(self._batch(rows, length))
            self._batches[curves] = batches
        return self._batches[curves]

    def _batch(self, rows: Ints, length: int) -> _Batch:
        levels, gains, weights = (
            values[rows, :length] for values in (self._levels, self._gains, self._weights)
        )
        by_sum = np.array([weights / 4] * 3 + [weights * gains / 2] * 2, dtype=np.float32)
        with_ones = np.stack([levels, np.ones_like(levels)], axis=2, dtype=np.float32)
        return _Batch(rows, with_ones, by_sum[:, :, np.newaxis])
