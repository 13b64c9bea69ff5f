"""Estimates the variance curve from the residuals of a fit with constant variance."""

import numpy as np

from engine.arrays import Floats
from engine.bayes.model.variance_curve import CONSTANT_VARIANCE, VarianceCurve

_KNOT_QUANTILES = (0.05, 0.35, 0.65, 0.95)
_FEWEST_FOR_A_SPLINE = 100
_GRID_POINTS = 61


def fit_variance_curve(levels: Floats, residuals: Floats) -> VarianceCurve:
    """A natural cubic regression spline of the absolute residuals against the level.

    It is fitted on the log scale (a quasi-Poisson regression), which keeps it positive.
    """
    sizes = np.abs(residuals)
    if np.ptp(levels) < 1 or not sizes.any():
        return CONSTANT_VARIANCE
    knots = np.unique(np.quantile(levels, _KNOT_QUANTILES))
    if len(levels) < _FEWEST_FOR_A_SPLINE or len(knots) < 3:
        knots = np.array([levels.min(), levels.max()])
    design = _natural_spline(levels, knots)
    fitted = np.full_like(sizes, sizes.mean())
    for _ in range(25):
        root = np.sqrt(fitted)
        working = np.log(fitted) + sizes / fitted - 1
        coefficients = np.linalg.lstsq(design * root[:, np.newaxis], working * root)[0]
        fitted = np.maximum(np.exp(design @ coefficients), 1e-3 * sizes.mean())
    grid = np.linspace(levels.min(), levels.max(), _GRID_POINTS)
    values = np.maximum(np.exp(_natural_spline(grid, knots) @ coefficients), 1e-3 * sizes.mean())
    return VarianceCurve(tuple(grid.tolist()), tuple(values.tolist()))


def _natural_spline(levels: Floats, knots: Floats) -> Floats:
    """The truncated-power basis of cubic splines that are straight beyond the outer knots."""
    x, places = ((values - knots[0]) / (knots[-1] - knots[0]) for values in (levels, knots))
    cubes = np.maximum(x[:, np.newaxis] - places, 0) ** 3
    slopes = (cubes[:, :-1] - cubes[:, -1:]) / (1 - places[:-1])
    return np.column_stack([np.ones_like(x), x, slopes[:, :-1] - slopes[:, -1:]])
