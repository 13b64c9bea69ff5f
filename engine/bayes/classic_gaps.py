"""Future gaps between the sexes, under the classic method."""

from functools import lru_cache

import numpy as np
from scipy.special import ndtri, stdtr

from engine.arrays import Floats, Ints
from engine.bayes.gap import RANDOM_WALK_FROM, WIDEST_GAP, bounded_student, gap_intercept
from engine.bayes.run import GapModel
from engine.bayes.sampler.truncated import draw

_QUANTILES = 2**15
_FEWEST_QUANTILES = 500  # between the bounds; with fewer, the table is too coarse
_APART = 1e8  # more than any error


def simulate_gaps(
    model: GapModel, first: float, start: Floats, females: Floats, rng: np.random.Generator
) -> Floats:
    """Gaps for `females` (periods, trajectories), from the gaps `start` of the period before."""
    table, gap = _error_table(model), start.astype(np.float32)
    low = females <= RANDOM_WALK_FROM
    picks = rng.integers(2**16, size=females.shape, dtype=np.uint16) >> 1
    picks |= ~low * np.uint16(_QUANTILES)
    errors, regressed = table.errors.take(picks), low.astype(np.float32)
    gaps: Floats = gap_intercept(model, first, females.astype(np.float32, copy=False))
    gaps *= regressed
    gaps += errors
    kept = 1 + np.float32(model.coefficients[2] - 1) * regressed
    males_lead = bool(gap.min() < 0)
    for new, error, share, pick in zip(gaps, errors, kept, picks, strict=True):
        new += share * gap
        floor = np.minimum(gap, 0) if males_lead else 0
        outside = ((new < floor) | (new > WIDEST_GAP)).nonzero()[0]
        if outside.size:
            lowest = np.minimum(gap[outside], 0)
            new[outside] = table.redraw(new[outside] - error[outside], lowest, pick[outside], rng)
        gap = new
    return gaps


class _ErrorTable:
    """Evenly spaced quantiles of the regression's error, and then of the random walk's.

    Picking from them is many times quicker than drawing from the distributions.
    """

    def __init__(self, model: GapModel) -> None:
        self._model, shares = model, (np.arange(_QUANTILES) + 0.5) / _QUANTILES
        grid = np.sinh(np.linspace(-12, 12, 8001))  # stdtrit would be far slower
        student = np.interp(shares, stdtr(model.degrees_of_freedom, grid), grid)
        both = [model.scale * student, model.high_level_sd * ndtri(shares)]
        self.errors = np.concatenate(both, dtype=np.float32)
        self._offsets = np.repeat([0, _APART], _QUANTILES)
        self._rising = self.errors + self._offsets

    def redraw(self, centre: Floats, floor: Floats, pick: Ints, rng: np.random.Generator) -> Floats:
        """Gaps between `floor` and the widest, from the distribution that `pick` belongs to."""
        zero = self._offsets.take(pick) - centre
        first = self._rising.searchsorted(zero + floor)
        count = self._rising.searchsorted(zero + WIDEST_GAP) - first
        first += (rng.random(len(centre)) * count).astype(np.intp)
        values: Floats = np.maximum(centre + self.errors.take(first, mode="clip"), floor)
        if count.min() < _FEWEST_QUANTILES:
            model, far = self._model, count < _FEWEST_QUANTILES
            middle, lowest = centre[far].astype(float), floor[far].astype(float)
            walked = draw(rng, middle, np.array(model.high_level_sd), lowest, np.array(WIDEST_GAP))
            regressed = bounded_student(model, middle, lowest, rng)
            values[far] = np.where(pick[far] < _QUANTILES, regressed, walked)
        return values


_error_table = lru_cache(maxsize=4)(_ErrorTable)
