"""log m(x, t) = a(x) + b(x) k(t): the estimate and the walk of k(t) that several models share."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.cautions import Caution
from engine.errors import ModelError
from engine.rates.estimation.index_refit import Refit, Refitted, refit_index
from engine.rates.estimation.random_walk import Walk, fit_walk
from engine.rates.tables.surface import Surface


class Parameters(NamedTuple):
    """b(x) sums to 1."""

    ax: Floats
    bx: Floats
    kt: Floats

    def log_rates(self) -> Floats:
        return self.ax[:, None] + np.outer(self.bx, self.kt)


def decompose(log_rates: Floats) -> Parameters:
    """The least-squares fit, in which k(t) sums to 0."""
    ax = log_rates.mean(axis=1)
    centred = log_rates - ax[:, None]
    if np.abs(centred).max() < 1e-12:
        raise ModelError("The rates are the same in every period, so they have no trend to fit.")
    # Several times faster than a full singular value decomposition.
    time_pattern = np.linalg.eigh(centred.T @ centred).eigenvectors[:, -1]
    bx = centred @ time_pattern
    return Parameters(ax, bx / bx.sum(), time_pattern * bx.sum())


def first_estimate(surfaces: Sequence[Surface]) -> Parameters:
    """One k(t) for these surfaces, whose ages follow one another in a(x) and b(x).

    Graduated rates bring their own b(x), and a(x) is then set to meet their last period.
    """
    log_rates = np.vstack([surface.log_rates for surface in surfaces])
    observed = np.logical_or.reduce([surface.observed for surface in surfaces])
    paces = [surface.graduated.pace for surface in surfaces if surface.graduated]
    if not paces:
        ax, bx, _ = decompose(log_rates[:, observed])
        return Parameters(ax, bx, bx @ (log_rates - ax[:, None]) / (bx @ bx))
    bx = np.concatenate(paces) / np.concatenate(paces).sum()
    weights = np.concatenate([surface.level_weights for surface in surfaces])
    kt = weights @ log_rates / (weights @ bx)
    kt -= kt.mean()
    return Parameters(log_rates[:, -1] - bx * kt[-1], bx, kt)


def refitted_parameters(surface: Surface, target: Refit | None) -> tuple[Parameters, list[str]]:
    """With a caution, if k(t) could not match the `target` in one way only."""
    first = first_estimate([surface])
    if target is None:
        return first, []
    refitted = refit_index(surface, *first, target)
    return first._replace(kt=refitted.kt), _refit_cautions(refitted, target.value)


def index_walk(kt: Floats, surfaces: Sequence[Surface]) -> Walk:
    """Of a k(t) whose b(x) sums to 1 on average. A short series takes the graduated pace."""
    walk = fit_walk(kt, surfaces[0].observed)
    if not is_short(surfaces):
        return walk
    return walk._replace(
        drift=-float(np.mean([s.graduated.pace.sum() for s in surfaces if s.graduated]))
    )


def drift_note(walk: Walk) -> str:
    return (
        f"k(t) is a random walk with a drift of {walk.drift:.3f} a period, and a standard "
        f"deviation of {walk.sd:.3f}."
    )


def poisson_deviance(deaths: Floats, expected: Floats) -> float:
    died = deaths > 0
    log_ratio = np.log(deaths[died] / expected[died])
    return float(2 * (deaths[died] @ log_ratio - deaths.sum() + expected.sum()))


def is_short(surfaces: Sequence[Surface]) -> bool:
    return any(surface.graduated and surface.graduated.is_short for surface in surfaces)


def _refit_cautions(refitted: Refitted, target: str) -> list[str]:
    findings = []
    if refitted.unsolved:
        findings.append(
            f"in {refitted.unsolved} periods no k(t) matches {target}, and the closest was taken"
        )
    if refitted.ambiguous:
        findings.append(
            f"in {refitted.ambiguous} periods two values of k(t) match {target}, and the one "
            "nearer the first estimate was taken"
        )
    if not findings:
        return []
    return [
        Caution(
            f"Mortality rose at some ages and fell at others: {'; '.join(findings)}.",
            short="Mortality rose at some ages and fell at others.",
            cure="Fit to more recent years, or choose Hyndman-Ullah.",
        )
    ]
