"""Lee-Carter by Poisson maximum likelihood (Brouhns, Denuit and Vermunt 2002)."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.cautions import Caution
from engine.rates.catalogue import Extrapolation, Task
from engine.rates.estimation.index_refit import Refit
from engine.rates.estimation.mortality_index import (
    Parameters,
    decompose,
    drift_note,
    index_walk,
    poisson_deviance,
    refitted_parameters,
)
from engine.rates.forms import Fitted
from engine.rates.models.lee_carter import LATE_START, walk_on
from engine.rates.tables.surface import Surface

_MOST_ROUNDS = 2000
_TOLERANCE = 1e-7  # of the changes in log rates
_FEWEST_PERIODS_WITH_DEATHS = 3
_NOT_REACHED = Caution(
    "The maximum of the likelihood was not reached.",
    cure="Fit to other years, or choose Lee-Carter.",
)


class _Optimum(NamedTuple):
    deviance: float
    converged: bool
    parameters: Parameters


def _fit(task: Task) -> list[Fitted]:
    (surface,) = task.surfaces
    cautions = list(surface.cautions)
    if surface.graduated is None:
        best, notes = _most_likely(surface)
        parameters = best.parameters
        if task.settings.start == "observed" or not surface.observed.all():
            notes += surface.notes
        cautions += [_NOT_REACHED] * (not best.converged)
    else:
        parameters, _ = refitted_parameters(surface, Refit.DEATHS_BY_AGE)
        notes = ["The likelihood is penalised, as in the smoothing of the rates.", *surface.notes]
    walk = index_walk(parameters.kt, [surface])
    fit = walk_on(parameters, walk, surface, task)
    return [Fitted(fit, (*notes, drift_note(walk)), tuple(cautions))]


def _most_likely(surface: Surface) -> tuple[_Optimum, list[str]]:
    """Only counted deaths enter. Ages with hardly any, or none counted, then follow k(t)."""
    data, observed = surface.data, surface.observed
    exposures = np.where(np.isfinite(data.rates), surface.exposures, 0)
    deaths = np.nan_to_num(data.rates * exposures if data.deaths is None else data.deaths)
    deaths = deaths * (exposures > 0)
    counted = (deaths > 0).sum(axis=1) >= _FEWEST_PERIODS_WITH_DEATHS
    cells = np.ix_(counted, observed)
    deaths, exposures, log_rates = deaths[cells], exposures[cells], surface.log_rates[cells]
    best = min(
        (_climb(deaths, exposures, log_rates, kt) for kt in _starts(log_rates, deaths)),
        key=lambda optimum: optimum.deviance,
    )
    bx, ax = np.polyfit(best.parameters.kt, surface.log_rates[:, observed].T, 1)
    ax[counted], bx[counted] = best.parameters.ax, best.parameters.bx
    kt = np.interp(np.arange(len(observed)), np.flatnonzero(observed), best.parameters.kt)
    notes = [f"The deviance is {best.deviance:,.1f}."]
    if not counted.all():
        notes.append(
            f"{(~counted).sum()} ages have hardly a counted death, and are not in the likelihood. "
            "Their rates were fitted to k(t) by least squares."
        )
    return best._replace(parameters=Parameters(ax, bx / bx.sum(), kt * bx.sum())), notes


def _starts(log_rates: Floats, deaths: Floats) -> list[Floats]:
    """Guesses at k(t). Where mortality rose and fell, they lead to different optima."""
    least_squares = decompose(log_rates)
    centred = log_rates - least_squares.ax[:, None]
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


POISSON = Extrapolation(
    "Poisson Lee-Carter",
    "Lee-Carter fitted to the counts of deaths by maximum likelihood. Ages with many deaths count "
    "the most.",
    "Brouhns, Denuit and Vermunt 2002",
    fit=_fit,
    needs_counts=True,
    options=LATE_START,
)
