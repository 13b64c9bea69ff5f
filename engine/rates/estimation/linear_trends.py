"""Step 1 of Ediev's direct extrapolation: the most recent straight trend at each age.

Log rates are (series, periods). Time counts periods, and is 0 in the last one.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints
from engine.data.mortality import Mortality
from engine.rates.tables.gate import FEWEST_PERIODS
from engine.rates.tables.surface import Surface

_SHORTEST_YEARS = 20
_TEST_LAG_YEARS = 10
_LARGEST_DEVIATION = 2.0
_START_SMOOTHING_YEARS = 5
_HIGHEST_RHO = 0.95


class Lines(NamedTuple):
    level: Floats
    slopes: Floats
    slope_variance: Floats
    noise: Floats


def shortest_span(data: Mortality) -> int:
    """The fewest periods that a trend reaches back from the last one: all, in a short series."""
    span = max(-(-_SHORTEST_YEARS // data.timeline.step), FEWEST_PERIODS)
    return min(span, len(data.timeline) - 1)


def optimal_spans(log_rates: Floats, data: Mortality) -> Ints:
    """Each trend reaches back until an earlier rate no longer fits it: equations (3) to (5)."""
    longest = log_rates.shape[1] - 1
    lag = max(_TEST_LAG_YEARS // data.timeline.step, 1)
    spans = np.full(len(log_rates), longest)
    for span in range(longest - 1, shortest_span(data) - 1, -1):
        tested = min(span + lag, longest)
        level, slopes, slope_variance, noise = fit_lines(log_rates, span, 0.0)
        variance = noise**2 * (1 + 1 / (span + 1)) + slope_variance * (tested - span / 2) ** 2
        deviation = log_rates[:, longest - tested] - (level - slopes * tested)
        spans[np.abs(deviation) > _LARGEST_DEVIATION * np.sqrt(variance) + 1e-9] = span
    smoothed: Floats = moving_average(data.ages, _START_SMOOTHING_YEARS) @ spans
    return np.rint(smoothed).astype(np.int64)


def optimal_first_year(surfaces: Sequence[Surface]) -> int:
    """The mean, over ages and sexes, of the years in which the trends start."""
    span = np.mean([optimal_spans(surface.log_rates, surface.data) for surface in surfaces])
    timeline = surfaces[0].data.timeline
    third_last = timeline.starts[surfaces[0].observed][-3]
    return int(min(timeline[-1 - round(float(span))].start, third_last))


def autocorrelation(log_rates: Floats, span: int) -> float:
    """One ρ for all series, from the residuals of their trends over the last periods."""
    level, slopes, _, _ = fit_lines(log_rates, span, 0.0)
    residuals = log_rates[:, -span - 1 :] - level[:, None] - np.outer(slopes, np.arange(-span, 1))
    products = (residuals[:, 1:] * residuals[:, :-1]).sum(axis=1)
    by_series = products / np.maximum((residuals**2).sum(axis=1), 1e-20)
    return float(np.clip(by_series.mean(), 0, _HIGHEST_RHO))


def fit_lines(log_rates: Floats, span: int, rho: float) -> Lines:
    """Generalised least squares with AR(1) errors, on the last `span` + 1 periods."""

    def whitened(values: Floats) -> Floats:
        return np.vstack([values[:1], (values[1:] - rho * values[:-1]) / np.sqrt(1 - rho**2)])

    design = whitened(np.vander(np.arange(-span, 1.0), 2, increasing=True))
    observed = whitened(log_rates[:, -span - 1 :].T)
    covariance = np.linalg.inv(design.T @ design)
    estimates = covariance @ design.T @ observed
    variance = ((observed - design @ estimates) ** 2).sum(axis=0) / (span - 1)
    return Lines(estimates[0], estimates[1], variance * covariance[1, 1], np.sqrt(variance))


def fit_lines_by_span(log_rates: Floats, spans: Ints, rho: float) -> Lines:
    columns = np.empty((len(Lines._fields), len(log_rates)))
    for span in np.unique(spans):
        columns[:, spans == span] = fit_lines(log_rates[spans == span], int(span), rho)
    return Lines(*columns)


def moving_average(ages: Ints, years: int) -> Floats:
    """The matrix that averages over `years` of age; the frame shortens at either end."""
    within = np.abs(ages[:, None] - ages) <= years // 2
    averaging: Floats = within / within.sum(axis=1, keepdims=True)
    return averaging
