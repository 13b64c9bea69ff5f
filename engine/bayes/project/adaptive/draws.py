"""The random numbers behind adaptive trajectories. Each location has streams of its own."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from engine.arrays import Floats, Ints
from engine.bayes.project.adaptive.recovery import NAMED_DRAWS
from engine.bayes.project.adaptive.simulating import POOL_SIZE, picks_of
from engine.bayes.project.batch import Batch, Shocks
from engine.bayes.seeds import stream
from engine.data.location import Sex


class Draws:
    """For these rows of the panel. `shocks` replace their own errors in the last steps."""

    def __init__(self, batch: Batch, rows: Sequence[int], shocks: Shocks) -> None:
        self.rows = list(rows)
        self._keys = [batch.locations[row].key for row in rows]
        self._seed, self._count, self._shocks = batch.settings.seed, batch.count, shocks
        self._picks: dict[tuple[Sex, int], Ints] = {}

    def picks(self, sex: Sex, steps: int) -> Ints:
        """Places in the pool of errors: (steps, rows, trajectories)."""
        if (sex, steps) not in self._picks:
            own = [self._own_picks(key, sex, steps) for key in self._keys]
            self._picks[sex, steps] = np.stack(own, axis=1)
        return self._picks[sex, steps]

    @cached_property
    def recovery(self) -> tuple[Floats, Floats, Floats]:
        """The `ends`, `swings` and `normal` of a recovery, which the sexes make together."""
        rngs = [self._generator("recovery", key) for key in self._keys]
        ends = np.array([rng.standard_exponential(self._count, np.float32) for rng in rngs])
        shape = (1 + NAMED_DRAWS, self._count)
        normal = np.stack([rng.standard_normal(shape, np.float32) for rng in rngs], axis=1)
        return ends, normal[0], normal[1:]

    def hidden_trend(self, sex: Sex) -> Floats:
        """Standard normal, (rows, trajectories): where a trend lies that a named crisis hides."""
        rngs = (self._generator("hidden", key, sex) for key in self._keys)
        return np.array([rng.standard_normal(self._count, np.float32) for rng in rngs])

    def between_steps(self, sex: Sex) -> np.random.Generator:
        return self._generator("between", *self._keys, sex)

    def _own_picks(self, key: str, sex: Sex, steps: int) -> Ints:
        rng = self._generator("adaptive", key, sex)
        picks = rng.integers(POOL_SIZE, size=(steps, self._count))
        if (key, sex) in self._shocks:
            given = self._shocks[key, sex].T[-steps:]
            picks[-len(given) :] = picks_of(given)
        return picks

    def _generator(self, *purpose: str) -> np.random.Generator:
        return np.random.default_rng(stream(self._seed, *purpose))
