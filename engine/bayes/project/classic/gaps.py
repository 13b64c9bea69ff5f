"""Future gaps between the sexes, under the classic method."""

from functools import lru_cache

import numpy as np
from scipy.special import ndtri, stdtr

from engine.arrays import Floats
from engine.bayes.model.gap import RANDOM_WALK_FROM, WIDEST_GAP, regressed_gap
from engine.bayes.project.classic import plain_draws
from engine.bayes.run import GapModel

_QUANTILES = 2**15
_LOWEST_CENTRE, _HIGHEST_CENTRE = -10, 30
_CENTRES_A_YEAR = 500
_CENTRES = (_HIGHEST_CENTRE - _LOWEST_CENTRE) * _CENTRES_A_YEAR


def simulate_gaps(
    model: GapModel, first: float, start: Floats, females: Floats, rng: np.random.Generator
) -> Floats:
    """Gaps for `females` (periods, trajectories), from the gaps `start` of the period before.

    Each error is picked among those quantiles of its distribution that keep the gap within its
    bounds, which is many times quicker than drawing until one does.
    """
    if start.min() < 0 or start.max() > WIDEST_GAP:  # the tables are for the usual bounds
        return plain_draws.simulate_gaps(model, first, start, females, rng)
    errors, firsts, counts = _tables(model)
    regressed = (females <= RANDOM_WALK_FROM).astype(np.float32)
    gaps: Floats = regressed_gap(model, first, 0.0, females.astype(np.float32, copy=False))
    gaps *= regressed
    kept = 1 + np.float32(model.coefficients[2] - 1) * regressed
    zeros = (1 - regressed) * _CENTRES - _LOWEST_CENTRE * _CENTRES_A_YEAR
    shares = rng.integers(2**16, size=females.shape, dtype=np.uint16) * np.float32(2**-16)
    gap = start.astype(np.float32)
    for new, keep, zero, share in zip(gaps, kept, zeros, shares, strict=True):
        new += keep * gap
        np.minimum(new, _HIGHEST_CENTRE - 1, out=new)
        centre = (new * _CENTRES_A_YEAR + zero).astype(np.intp)
        share *= counts.take(centre, mode="clip")
        share += firsts.take(centre, mode="clip")
        new += errors.take(share.astype(np.intp), mode="clip")
        gap = np.minimum(np.maximum(new, 0, out=new), WIDEST_GAP, out=new)
    return gaps


@lru_cache(maxsize=4)
def _tables(model: GapModel) -> tuple[Floats, Floats, Floats]:
    """Evenly spaced quantiles; and for each centre, the first that is allowed, and how many are.

    The first half of each is for the regression, and the second for the random walk.
    """
    shares = (np.arange(_QUANTILES) + 0.5) / _QUANTILES
    grid = np.sinh(np.linspace(-12, 12, 8001))  # stdtrit would be far slower
    student = model.scale * np.interp(shares, stdtr(model.degrees_of_freedom, grid), grid)
    errors = np.array([student, model.high_level_sd * ndtri(shares)])
    centres = _LOWEST_CENTRE + (np.arange(_CENTRES) + 0.5) / _CENTRES_A_YEAR
    firsts, stops = (
        np.array([half.searchsorted(bound - centres) for half in errors])
        for bound in (0, WIDEST_GAP)
    )
    counts = stops - firsts
    firsts = np.minimum(firsts, _QUANTILES - 1) + np.array([[0], [_QUANTILES]])
    return (
        errors.astype(np.float32).ravel(),
        firsts.astype(np.float32).ravel(),
        counts.astype(np.float32).ravel(),
    )
