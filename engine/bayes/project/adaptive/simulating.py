"""Carries a trend, its momentum and its deviations into the future."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from engine.arrays import Bools, Floats, Ints
from engine.bayes.project.adaptive.constants import Constants
from engine.bayes.project.adaptive.filtering import Filtered, Gain, Scale

POOL_SIZE = 4096
_POOL_RANGE = (-20.0, 4.0)
_NORMAL_ERRORS = 20  # added to those observed, which may be few or none


@dataclass(frozen=True, eq=False)
class Pool:
    """The errors that futures are drawn from, by rising size, and the countries' usual volatility.

    Each error is held as what it adds to the trend, to the deviation and to the momentum. So that
    errors add no drift, the first and last have a mean of zero, and the second keeps deviations at
    their mean in the past: as present crises end, new ones begin.
    """

    to_trend: Floats
    to_deviation: Floats
    to_momentum: Floats
    volatility: float

    @classmethod
    def of(cls, filtered: Filtered, rows: Bools, constants: Constants) -> "Pool":
        seen = filtered.errors[rows]
        seen = np.concatenate([seen[np.isfinite(seen)], ndtri(_middles(_NORMAL_ERRORS))])
        errors = np.interp(_middles(POOL_SIZE), _middles(len(seen)), np.sort(seen))
        errors = np.clip(errors, *_POOL_RANGE)
        ordinary = np.clip(errors, -constants.threshold, constants.threshold)
        passing = np.minimum(errors - ordinary, 0) + (1 - constants.lasting) * ordinary
        to_trend, to_deviation, to_momentum = (
            (part - part.mean()).astype(np.float32)
            for part in (
                constants.spread * (errors - passing),
                constants.spread * passing,
                constants.momentum_spread * constants.momentum_gain * ordinary,
            )
        )
        if (known := np.isfinite(filtered.errors) & rows[:, np.newaxis]).any():
            past = filtered.deviations[known].sum() / filtered.usual_errors[known].sum()
            to_deviation += (1 - constants.persistence) * past
        volatility = float(np.median(filtered.volatility[rows])) if rows.any() else 1.0
        return cls(to_trend, to_deviation, to_momentum, volatility)


@dataclass(frozen=True, eq=False)
class Start:
    """`level` is (series, trajectories). The others are (series, 1)."""

    level: Floats
    momentum: Floats
    volatility: Floats


def picks_of(normal: Floats) -> Ints:
    """Places in the pool, which are as correlated as these standard normal errors are."""
    return np.minimum((ndtr(normal) * POOL_SIZE).astype(np.intp), POOL_SIZE - 1)


def simulate_series(
    start: Start,
    gain: Gain,
    scale: Scale,
    bounds: tuple[np.float32, Floats | None],
    pool: Pool,
    picks: Ints,
    constants: Constants,
) -> tuple[Floats, Floats]:
    """The trend and the values, (1 + steps, series, trajectories), beginning with the start.

    `picks` is (steps, series, trajectories). The deviation at the start is left out.
    The trend stops at the lower of `bounds`, and is reflected at the upper.
    """
    trend, deviation = np.zeros((2, len(picks) + 1, *picks.shape[1:]), dtype=np.float32)
    trend[0], (lowest, highest) = start.level, bounds
    momentum = np.broadcast_to(start.momentum, picks.shape[1:]).astype(np.float32)
    unsettled = (1 - constants.volatility_gain / 2) ** np.arange(len(picks))[:, None, None]
    volatility = pool.volatility + (start.volatility - pool.volatility) * unsettled
    for step, (pick, usual) in enumerate(zip(picks, volatility.astype(np.float32), strict=True)):
        level = trend[step]
        plain = scale(level)
        size = plain * usual
        moved = level + gain(level, step) + momentum + size * pool.to_trend.take(pick)
        if highest is not None:
            moved = np.minimum(moved, 2 * highest - moved)
        np.maximum(moved, lowest, out=trend[step + 1])
        deviation[step + 1] = constants.persistence * deviation[step]
        deviation[step + 1] += size * pool.to_deviation.take(pick)
        momentum *= constants.momentum_kept
        momentum += plain * pool.to_momentum.take(pick)
    return trend, np.add(trend, deviation, out=deviation)


def _middles(count: int) -> Floats:
    return (np.arange(count) + 0.5) / count
