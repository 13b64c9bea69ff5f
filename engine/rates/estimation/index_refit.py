"""Refits Lee-Carter's k(t), period by period, to what was observed."""

from collections.abc import Callable
from enum import Enum
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.rates.tables.life_table import bounded_rates, life_expectancy
from engine.rates.tables.surface import Surface

# Where roots are sought, in ranges of k(t) from its first estimate: dense nearby, sparse far off.
_OFFSETS = np.sinh(np.linspace(-1, 1, 121) * np.arcsinh(5 / 0.005)) * 0.005
_RIVAL_DISTANCE = 1.0
_HALVINGS = 32
_NEWTON_STEPS = 60

_Mismatch = Callable[[Floats], Floats]
"""Takes candidates for k(t), shaped (candidates, periods)."""


class Refit(Enum):
    """What k(t) is made to match."""

    TOTAL_DEATHS = "total deaths"
    LIFE_EXPECTANCY = "life expectancy"
    DEATHS_BY_AGE = "deaths by age"


class Refitted(NamedTuple):
    """`unsolved` and `ambiguous` count the periods with no solution, and with two."""

    kt: Floats
    unsolved: int = 0
    ambiguous: int = 0


def refit_index(surface: Surface, ax: Floats, bx: Floats, kt: Floats, target: Refit) -> Refitted:
    if not np.ptp(kt):
        return Refitted(kt)
    if target is Refit.DEATHS_BY_AGE:
        return Refitted(_most_likely_index(surface, ax, bx, kt))

    def summary(rates: Floats) -> Floats:
        if target is Refit.TOTAL_DEATHS:
            deaths: Floats = np.einsum("xct,xt->ct", rates, exposures)
            return np.log(deaths)
        return life_expectancy(rates, data.ages, data.sex, int(data.ages[0]))

    def mismatch(candidates: Floats) -> Floats:
        log_rates = ax[:, None, None] + bx[:, None, None] * candidates
        return summary(bounded_rates(log_rates)) - observed

    data = surface.data
    exposures = surface.exposures if target is Refit.TOTAL_DEATHS else np.empty(0)
    observed = summary(surface.rates[:, None, :])
    return _nearest_roots(mismatch, kt)


def _nearest_roots(mismatch: _Mismatch, kt: Floats) -> Refitted:
    """Where b(x) changes sign, Newton's steps run away; a scan finds every root nearby."""
    grid = kt + _OFFSETS[:, None] * np.ptp(kt)
    values = mismatch(grid)
    # Two roots may lie between neighbouring points. The closest fit then lies between them.
    closest = _closest_fit(mismatch, grid, values)
    grid = np.vstack([grid, closest])
    order = grid.argsort(axis=0)
    values = np.take_along_axis(np.vstack([values, mismatch(closest[None])]), order, axis=0)
    grid = np.take_along_axis(grid, order, axis=0)

    crossing = (values[:-1] > 0) != (values[1:] > 0)
    distance = np.where(crossing, np.abs((grid[:-1] + grid[1:]) / 2 - kt), np.inf)
    rows = distance.argsort(axis=0)[:2]
    low, high = (np.take_along_axis(grid, rows + side, axis=0) for side in (0, 1))
    starts_positive = np.take_along_axis(values, rows, axis=0) > 0
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        beyond = (mismatch(middle) > 0) == starts_positive
        low, high = np.where(beyond, middle, low), np.where(beyond, high, middle)

    away = np.where(np.take_along_axis(crossing, rows, axis=0), np.abs(low - kt), np.inf)
    nearest = np.take_along_axis(low, away.argmin(axis=0)[None], axis=0)[0]
    solved = crossing.any(axis=0)
    ambiguous = away.max(axis=0) < _RIVAL_DISTANCE * np.ptp(kt)
    return Refitted(np.where(solved, nearest, closest), int((~solved).sum()), int(ambiguous.sum()))


def _closest_fit(mismatch: _Mismatch, grid: Floats, values: Floats) -> Floats:
    """The turning point of the mismatch beside the grid's best point."""
    best = np.abs(values).argmin(axis=0)[None]
    sign = np.sign(np.take_along_axis(values, best, axis=0))
    low, high = (
        np.take_along_axis(grid, (best + side).clip(0, len(grid) - 1), axis=0)[0]
        for side in (-1, 1)
    )
    for _ in range(_HALVINGS // 2):
        probes = low + np.array([[0.49], [0.51]]) * (high - low)
        left, right = sign * mismatch(probes)
        low, high = np.where(left < right, low, probes[0]), np.where(left < right, probes[1], high)
    middle: Floats = (low + high) / 2
    return middle


def _most_likely_index(surface: Surface, ax: Floats, bx: Floats, kt: Floats) -> Floats:
    """The Poisson fit to deaths by age, without the cells in which less than one is expected."""
    exposures = surface.exposures
    expected = exposures * np.exp(ax)[:, None]
    counted = expected >= 1
    # A period in which no cell is large enough keeps them all.
    counted |= ~counted.any(axis=0)
    expected, deaths = expected * counted, exposures * surface.rates * counted
    longest_step = 1 / np.abs(bx).max()
    for _ in range(_NEWTON_STEPS):
        fitted = expected * np.exp(np.outer(bx, kt))
        step = bx @ (deaths - fitted) / (bx**2 @ fitted)
        kt = kt + step.clip(-longest_step, longest_step)
        if np.abs(step).max() < 1e-9 * longest_step:
            break
    return kt
