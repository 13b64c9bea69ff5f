"""Smooths log death rates over age, one period at a time (Hyndman and Ullah 2007)."""

import numpy as np
from scipy.linalg import eigh, null_space
from scipy.optimize import nnls

from engine.arrays import Floats, Ints

_AGE_POWER = 0.4
_RISING_FROM = 65
_BASIS_SIZE = 30
_PENALTIES = np.logspace(-7, 7, 141)


def smooth_log_rates(log_rates: Floats, weights: Floats, ages: Ints) -> Floats:
    """Penalised splines in age^0.4 that rise from age 65. Both arrays are (ages, periods).

    Generalised cross-validation sets the smoothness of each period.
    """
    basis, penalty = _thin_plate_basis(ages**_AGE_POWER)
    rises = np.diff(basis[ages >= _RISING_FROM], axis=0)
    return np.column_stack(
        [
            basis @ _coefficients(values, weight / weight.mean(), basis, penalty, rises)
            for values, weight in zip(log_rates.T, weights.T, strict=True)
        ]
    )


def _thin_plate_basis(x: Floats) -> tuple[Floats, Floats]:
    """A cubic smoothing spline cut to its smoothest directions (Wood 2003), and its penalty."""
    distances = np.abs(x[:, None] - x) ** 3
    values, vectors = np.linalg.eigh(distances)
    kept = np.argsort(-np.abs(values))[: min(_BASIS_SIZE, len(x))]
    line = np.column_stack([np.ones_like(x), x])
    directions = vectors[:, kept] @ null_space(line.T @ vectors[:, kept])
    basis, triangle = np.linalg.qr(np.column_stack([line, distances @ directions]))
    penalty = np.zeros_like(triangle)
    penalty[2:, 2:] = directions.T @ distances @ directions
    inverse = np.linalg.inv(triangle)
    penalty = inverse.T @ penalty @ inverse
    return basis, penalty / np.median(penalty.diagonal()[2:])


def _coefficients(
    values: Floats, weights: Floats, basis: Floats, penalty: Floats, rises: Floats
) -> Floats:
    gram = basis.T @ (weights[:, None] * basis)
    # In these coordinates the fit and the penalty are both diagonal.
    shares, rotation = eigh(gram, gram + penalty)
    shares = shares.clip(1e-12, 1)
    rotated = basis @ rotation
    moments = rotated.T @ (weights * values)
    curvatures = shares + np.outer(_PENALTIES, 1 - shares)
    errors = (values - (moments / curvatures) @ rotated.T) ** 2 @ weights
    freedom = np.maximum(len(values) - (shares / curvatures).sum(axis=1), 1e-6)
    curvature = curvatures[np.argmin(errors / freedom**2)]

    scaled = rotation / np.sqrt(curvature)
    free = moments / np.sqrt(curvature)
    if len(rises):
        # The nearest point of the cone of rising curves, found through its dual.
        constraints = (rises @ scaled).T
        free = free + constraints @ nnls(constraints, -free, maxiter=100 * len(rises))[0]
    coefficients: Floats = scaled @ free
    return coefficients
