"""ARIMA models chosen by the stepwise search of Hyndman and Khandakar (2008).

A fit of Hyndman-Ullah tries about 80 models. A general state-space library takes several seconds
over them; on series this short, the exact likelihood by a Cholesky factor takes a fraction of that.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats

_KPSS_CRITICAL = 0.463  # at 5%
_MOST_DIFFERENCES = 2
_HIGHEST_ORDER = 5
_NEAREST_ROOT = 1.01
_FREQUENCIES = 1024


class Order(NamedTuple):
    p: int
    q: int
    constant: bool


@dataclass(frozen=True, eq=False)
class Arima:
    """`coefficients` holds the autoregressive ones, then those of the moving average."""

    series: Floats
    differences: int
    order: Order
    coefficients: Floats
    mean: float
    variance: float
    aicc: float

    @property
    def label(self) -> str:
        constant = (" with drift" if self.differences else " with mean") * self.order.constant
        return f"ARIMA({self.order.p},{self.differences},{self.order.q}){constant}"

    def forecast(self, normals: Floats) -> Floats:
        """(steps, paths) from (1 + steps, paths) standard normals. Zeros give the central path.

        The first row sets the error of the mean or drift.
        """
        past = np.diff(self.series, self.differences)
        known = len(past)
        factor = _covariance_factor(self.coefficients, self.order.p, known + len(normals) - 1)
        whitening = np.linalg.inv(factor[:known, :known])
        sd = np.sqrt(self.variance)
        mean_sd = sd / np.linalg.norm(whitening.sum(axis=1)) * self.order.constant
        means = self.mean + mean_sd * normals[0]
        innovations = np.vstack([whitening @ (past[:, None] - means), sd * normals[1:]])
        paths: Floats = means + factor[known:] @ innovations
        for level in reversed(range(self.differences)):
            paths = np.diff(self.series, level)[-1] + paths.cumsum(axis=0)
        return paths


def choose_arima(series: Floats) -> Arima:
    """Differences until the KPSS test passes, then tries neighbouring orders while AICc falls."""
    differences = 0
    while differences < _MOST_DIFFERENCES and kpss(np.diff(series, differences)) > _KPSS_CRITICAL:
        differences += 1
    may_drift = differences < _MOST_DIFFERENCES
    highest = min(_HIGHEST_ORDER, len(series) // 3)
    tried: set[Order] = set()

    def untried(orders: list[Order]) -> list[Order]:
        allowed = (o for o in orders if may_drift or not o.constant)
        return [o for o in allowed if 0 <= min(o[:2]) <= max(o[:2]) <= highest and o not in tried]

    def attempt(order: Order) -> Arima:
        tried.add(order)
        return fit_arima(series, differences, order)

    first = [Order(p, q, may_drift) for p, q in ((0, 0), (2, 2), (1, 0), (0, 1))]
    best = min(map(attempt, untried([*first, Order(0, 0, False)])), key=lambda model: model.aicc)
    while True:
        candidates = map(attempt, untried(_neighbours(best.order)))
        better = next((model for model in candidates if model.aicc < best.aicc), None)
        if better is None:
            return best
        best = better


def fit_arima(series: Floats, differences: int, order: Order) -> Arima:
    """By exact maximum likelihood. A model too close to a unit root gets an infinite AICc."""
    from scipy.optimize import leastsq  # slow to import, and listing the models must be quick

    values = np.diff(series, differences)
    count, terms = len(values), order.p + order.q
    estimated = terms + order.constant
    coefficients = np.zeros(terms)
    usable = count > estimated + 2
    if terms and usable:
        coefficients = leastsq(
            lambda trial, *_: _whitened(values, order, trial).scaled,
            coefficients,
            ftol=1e-7,
            xtol=1e-5,
            factor=0.5,
            maxfev=40 * (terms + 1),
            full_output=True,
        )[0]
    innovations, scaled, mean = _whitened(values, order, coefficients)
    aicc = np.inf
    if usable and _clear_of_unit_roots(coefficients, order.p):
        deviance = count * (np.log(2 * np.pi * max(float(scaled @ scaled) / count, 1e-300)) + 1)
        aicc = deviance + 2 * (estimated + 1) * count / (count - estimated - 2)
    variance = float(innovations @ innovations) / max(count - estimated, 1)
    return Arima(series, differences, order, coefficients, mean, variance, aicc)


def kpss(series: Floats) -> float:
    """The statistic of the test that the series is stationary around a level."""
    count, centred = len(series), series - series.mean()
    lags = int(3 * np.sqrt(count) / 13)
    long_run = centred @ centred + 2 * sum(
        (1 - lag / (lags + 1)) * (centred[lag:] @ centred[:-lag]) for lag in range(1, lags + 1)
    )
    return float((centred.cumsum() ** 2).sum() / count / long_run) if long_run > 0 else 0.0


def _neighbours(order: Order) -> list[Order]:
    moves = ((-1, 0), (0, -1), (1, 0), (0, 1), (-1, -1), (-1, 1), (1, -1), (1, 1))
    shifted = [Order(order.p + p, order.q + q, order.constant) for p, q in moves]
    return [*shifted, order._replace(constant=not order.constant)]


class _Whitened(NamedTuple):
    """The least sum of squares of `scaled` marks the highest likelihood."""

    innovations: Floats
    scaled: Floats
    mean: float


def _whitened(values: Floats, order: Order, coefficients: Floats) -> _Whitened:
    from scipy.linalg import lapack

    factor = _covariance_factor(coefficients, order.p, len(values))
    columns = np.array([values, np.ones_like(values)]).T
    innovations, ones = lapack.dtrtrs(factor, columns, lower=1)[0].T
    mean = float(innovations @ ones / (ones @ ones)) if order.constant else 0.0
    innovations = innovations - mean * ones
    return _Whitened(innovations, innovations * np.exp(np.log(factor.diagonal()).mean()), mean)


def _covariance_factor(coefficients: Floats, p: int, count: int) -> Floats:
    """From the spectrum, which is valid for any coefficients, so the search needs no bounds."""
    from scipy.linalg import lapack, toeplitz

    polynomials = np.zeros((2, _FREQUENCIES * (1 + 3 * count // _FREQUENCIES)))
    polynomials[:, 0] = 1
    polynomials[0, 1 : 1 + p] = -coefficients[:p]
    polynomials[1, 1 : 1 + len(coefficients) - p] = coefficients[p:]
    autoregressive, moving = np.abs(np.fft.rfft(polynomials)) ** 2 + 1e-10
    covariances = np.fft.irfft(moving / autoregressive)[:count]
    factor: Floats = lapack.dpotrf(toeplitz(covariances), lower=1)[0]
    return factor


def _clear_of_unit_roots(coefficients: Floats, p: int) -> bool:
    """A root inside the unit circle gives the same process as its mirror image outside."""
    sizes = np.abs([*np.roots([1, *-coefficients[:p]]), *np.roots([1, *coefficients[p:]])])
    return not ((sizes > 1 / _NEAREST_ROOT) & (sizes < _NEAREST_ROOT)).any()
