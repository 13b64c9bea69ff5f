"""Lee-Carter by Poisson maximum likelihood (Brouhns, Denuit and Vermunt 2002)."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.data.mortality import Mortality
from engine.rates.fitted_forms import Fitted
from engine.rates.lee_carter import Parameters, decompose, drift_note, poisson_deviance, walk_on
from engine.rates.settings import RatesSettings
from engine.rates.surface import Surface, complete

_MOST_ROUNDS = 2000
_TOLERANCE = 1e-7  # of the changes in log rates
_FEWEST_PERIODS_WITH_DEATHS = 3


class _Optimum(NamedTuple):
    deviance: float
    converged: bool
    parameters: Parameters


def fit_poisson(data: Mortality, settings: RatesSettings, steps: int) -> Fitted:
    surface = complete(data)
    exposures = surface.exposures
    # An age with hardly a death has no finite estimate, and a period without rates has none at all.
    sparse = (~surface.replaced).sum(axis=1) < _FEWEST_PERIODS_WITH_DEATHS
    stands_in = sparse[:, None] | surface.replaced.all(axis=0)
    exposures = np.where(np.isfinite(data.rates) | stands_in, exposures, 0)
    exposures[~exposures.any(axis=1)] = 1
    deaths = exposures * np.where(stands_in, surface.rates, np.nan_to_num(data.rates))
    best = min(
        (_climb(deaths, exposures, surface.log_rates, kt) for kt in _starts(surface, deaths)),
        key=lambda optimum: optimum.deviance,
    )
    notes = [f"The deviance is {best.deviance:,.1f}.", drift_note(best.parameters)]
    if settings.start == "observed":
        notes += surface.notes
    cautions = [] if best.converged else ["The maximum of the likelihood was not reached."]
    if stands_in.any():
        cautions.append(
            f"{stands_in.sum():,} rates, of ages or periods with hardly a death, were taken from "
            "their neighbours."
        )
    return Fitted(walk_on(best.parameters, surface, settings, steps), tuple(notes), tuple(cautions))


def _starts(surface: Surface, deaths: Floats) -> list[Floats]:
    """Guesses at k(t). Where mortality rose and fell, they lead to different optima."""
    least_squares = decompose(surface.log_rates)
    centred = surface.log_rates - least_squares.ax[:, None]
    weighted = centred * np.sqrt(deaths.mean(axis=1, keepdims=True))
    return [least_squares.kt, *np.linalg.svd(weighted, full_matrices=False).Vh[:2]]


def _climb(deaths: Floats, exposures: Floats, log_rates: Floats, kt: Floats) -> _Optimum:
    """Newton steps for a(x) and b(x), and for k(t), in turn. k(t) is kept standardised."""
    kt = (kt - kt.mean()) / kt.std()
    ax, bx = log_rates.mean(axis=1), log_rates @ kt / len(kt)
    largest = np.inf
    for _ in range(_MOST_ROUNDS):
        expected = exposures * np.exp(ax[:, None] + np.outer(bx, kt))
        powers = np.vander(kt, 3, increasing=True)
        (m0, m1, m2), (r0, r1) = (expected @ powers).T, ((deaths - expected) @ powers[:, :2]).T
        step = np.array([m2 * r0 - m1 * r1, m0 * r1 - m1 * r0]) / (m0 * m2 - m1**2 + 1e-12)
        step /= np.maximum(np.abs(step).sum(axis=0), 1)
        ax, bx = ax + step[0], bx + step[1]

        expected = exposures * np.exp(ax[:, None] + np.outer(bx, kt))
        kt = kt + (bx @ (deaths - expected) / (bx**2 @ expected)).clip(-1, 1)
        ax, bx, kt = ax + bx * kt.mean(), bx * kt.std(), (kt - kt.mean()) / kt.std()
        if (largest := np.abs(step).max()) < _TOLERANCE:
            break
    parameters = Parameters(ax, bx / bx.sum(), kt * bx.sum())
    deviance = poisson_deviance(deaths, exposures * np.exp(parameters.log_rates()))
    return _Optimum(deviance, bool(largest < _TOLERANCE), parameters)
