"""Step 2 of Ediev's direct extrapolation: the plausible schedule of decline, and its errors.

Slopes are (sexes, ages): females and then males, or one sex alone.
"""

import numpy as np

from engine.arrays import Floats, Ints
from engine.progress import Progress
from engine.rates.estimation.linear_trends import moving_average

_SMOOTHING_YEARS = 11
_BIAS_CORRECTION = 1.03  # θ of equation (25)
_HIGHEST_CORRELATION = 0.98


def long_run_slopes(slopes: Floats, slope_variance: Floats, ages: Ints) -> Floats:
    """Rises with age, is no lower for males, and is nowhere above 0: equations (13) to (15)."""
    line = np.vander(ages.astype(float), 2)
    around_line = slopes.T - line @ np.linalg.lstsq(line, slopes.T)[0]
    dispersion = (around_line**2).sum(axis=0) / (len(ages) - 2)
    weights = 1 / (slope_variance + dispersion[:, None] + 1e-20)
    return np.minimum(isotonic(slopes, weights), 0) @ moving_average(ages, _SMOOTHING_YEARS).T


def isotonic(values: Floats, weights: Floats) -> Floats:
    """The exact weighted least-squares fit that never falls along a row, or from row to row.

    For one or two rows. A block splits into the upper set that lies furthest above the block's
    mean, and the rest, until no block gains from a split.
    """
    if len(values) == 1:
        return isotonic(np.repeat(values, 2, axis=0), np.repeat(weights, 2, axis=0))[:1]
    fitted = np.empty_like(values)
    blocks = [np.ones(values.shape, dtype=bool)]
    while blocks:
        block = blocks.pop()
        own = weights * block
        mean = np.vdot(own, values) / own.sum()
        # gains[r, i] is the excess over the mean of the last i cells of row r.
        gains = np.zeros((2, values.shape[1] + 1))
        np.cumsum((own * (values - mean))[:, ::-1], axis=1, out=gains[:, 1:])
        second = int((gains[1] + np.maximum.accumulate(gains[0])).argmax())
        first = int(gains[0, : second + 1].argmax())
        lower = block.copy()
        lower[0, values.shape[1] - first :] = lower[1, values.shape[1] - second :] = False
        upper = block & ~lower
        if upper.any() and lower.any():
            blocks += [lower, upper]
        else:
            fitted[block] = mean
    return fitted


def deviation_model(deviations: Floats) -> tuple[float, Floats]:
    """The deviations' standard deviation (25), and a square root of their covariance (30)."""
    sexes, ages = deviations.shape
    by_age = _correlation(deviations[:, 1:], deviations[:, :-1])
    by_sex = _correlation(deviations[0], deviations[-1])
    lags = np.abs(np.arange(ages)[:, None] - np.arange(ages))
    factor = np.linalg.cholesky(np.kron(by_sex ** (1 - np.eye(sexes)), by_age**lags))
    independent = np.linalg.solve(factor, deviations.ravel())
    sd = float(np.sqrt(_BIAS_CORRECTION * (independent**2).mean()))
    return sd, sd * factor


def estimation_errors(
    schedule: Floats, slope_variance: Floats, ages: Ints, deviations: Floats, progress: Progress
) -> Floats:
    """(sexes, ages, rounds): `schedule` estimated anew with each column of deviations added."""
    rounds = deviations.shape[1]
    errors = np.empty((*schedule.shape, rounds))
    for number, deviation in enumerate(deviations.T):
        progress(number / rounds, "Simulating the estimation error")
        simulated = schedule + deviation.reshape(schedule.shape)
        errors[:, :, number] = long_run_slopes(simulated, slope_variance, ages) - schedule
    return errors


def _correlation(first: Floats, second: Floats) -> float:
    first, second = first - first.mean(), second - second.mean()
    scale = np.linalg.norm(first) * np.linalg.norm(second)
    return float(np.clip(np.vdot(first, second) / scale, 0, _HIGHEST_CORRELATION)) if scale else 0.0
