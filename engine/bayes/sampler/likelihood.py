"""The gains of all countries, laid out so that every chain and country is evaluated at once.

Given its Δs, a country's curve is k·a(e) + z·b(e), so its likelihood needs only a few sums.
"""

import numpy as np

from engine.arrays import Floats, Ints
from engine.bayes.curve import HALF_STEEPNESS, NARROWEST_WIDTH

_ROW_OVERHEAD = 4  # what one more row costs, in gains

# From Δ1..Δ4 to the middles of the two logistic curves, already scaled.
_MIDDLES = HALF_STEEPNESS * np.array([[1, 0.5, 0, 0], [1, 1, 1, 0.5]])


class Gains:
    """Weighted gains in rows of one width; a long series takes several rows.

    The arguments are (countries, periods), with NaN gains outside the likelihood. `sds` is f.
    """

    def __init__(self, levels: Floats, gains: Floats, sds: Floats) -> None:
        used = np.isfinite(gains)
        counts = used.sum(axis=1)
        self.countries = len(counts)
        self.count = int(counts.sum())
        width = min(
            range(1, max(int(counts.max()), 1) + 1),
            key=lambda width: _rows(counts, width).sum() * (width + _ROW_OVERHEAD),
        )
        rows = _rows(counts, width)
        self._first_rows = np.cumsum(rows) - rows
        self._owners = np.repeat(np.arange(self.countries), rows)
        place = (np.cumsum(used, axis=1) - 1 + width * self._first_rows[:, np.newaxis])[used]
        packed = np.zeros((3, len(self._owners) * width), dtype=np.float32)
        packed[:, place] = HALF_STEEPNESS * levels[used], 0.5 / sds[used], gains[used] / sds[used]
        self._packed = packed.reshape(3, -1, width).transpose(0, 2, 1)
        self._tiled: dict[int, Floats] = {}

    def sums_for_k(self, deltas: Floats, z: Floats) -> Floats:
        """Weighted Σa², Σar and Σr², with r the gain less z·b: (3, chains, countries).

        `deltas` is (4, chains, countries), and `z` is (chains, countries).
        """
        a, b, gains = self._bases(deltas)
        b *= self._by_row(z.astype(np.float32))
        rest = np.subtract(gains, b, out=b)
        return self._by_country([(a, a), (a, rest), (rest, rest)])

    def sums_for_k_and_z(self, deltas: Floats) -> Floats:
        """Weighted Σa², Σab, Σb², Σay, Σby and Σy², with y the gain: (6, chains, countries)."""
        a, b, y = self._bases(deltas)
        return self._by_country([(a, a), (a, b), (b, b), (a, y), (b, y), (y, y)])

    def _bases(self, deltas: Floats) -> tuple[Floats, Floats, Floats]:
        """Weighted a, b and gains, each (width, chains × rows)."""
        chains = deltas.shape[1]
        if chains not in self._tiled:
            self._tiled[chains] = np.ascontiguousarray(np.tile(self._packed, chains))
        levels, half_weights, gains = self._tiled[chains]
        shape = np.empty((4, *deltas.shape[1:]), dtype=np.float32)
        shape[:2] = np.einsum("ij,jkc->ikc", _MIDDLES, deltas)
        shape[2:] = 1 / np.maximum(deltas[1::2], NARROWEST_WIDTH)
        by_row = self._by_row(shape)[:, np.newaxis]
        both = levels - by_row[:2]
        both *= by_row[2:]
        np.tanh(both, out=both)
        both *= half_weights
        rise, fall = both
        rise -= fall
        fall += half_weights
        return rise, fall, gains

    def _by_row(self, values: Floats) -> Floats:
        if len(self._owners) > self.countries:
            values = values.take(self._owners, axis=-1)
        return values.reshape(*values.shape[:-2], -1)

    def _by_country(self, pairs: list[tuple[Floats, Floats]]) -> Floats:
        sums = np.empty((len(pairs), pairs[0][0].shape[1]), dtype=np.float32)
        for out, (left, right) in zip(sums, pairs, strict=True):
            np.einsum("ij,ij->j", left, right, out=out)
        by_row = sums.astype(float).reshape(len(pairs), -1, len(self._owners))
        if len(self._owners) == self.countries:
            return by_row
        return np.add.reduceat(by_row, self._first_rows, axis=2)


def _rows(counts: Ints, width: int) -> Ints:
    return np.asarray(np.maximum(-(-counts // width), 1))
