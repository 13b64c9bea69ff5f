"""Lee-Carter, Lee-Miller and Booth-Maindonald-Smith, and one k(t) for both sexes."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.cautions import Caution
from engine.errors import ModelError
from engine.rates.catalogue import REGRESSION_LINE, Refit
from engine.rates.models.fitted_forms import Components, Fitted, random_stream
from engine.rates.models.index_refit import Refitted, refit_index
from engine.rates.models.random_walk import Walk, fit_walk
from engine.rates.preparation import FEWEST_PERIODS
from engine.rates.settings import RatesSettings
from engine.rates.tables.surface import Surface

_SHORTEST_SPAN = 20  # years from the first to the last period of Booth, Maindonald and Smith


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


def refitted_parameters(surface: Surface, target: Refit) -> tuple[Parameters, Refitted]:
    first = first_estimate([surface])
    refitted = refit_index(surface, *first, target)
    return first._replace(kt=refitted.kt), refitted


def fit_lee_carter(surface: Surface, settings: RatesSettings, steps: int) -> Fitted:
    """Lee-Carter or Lee-Miller, which differ in what k(t) is refitted to, and in the jump-off."""
    target = settings.variant.refit if settings.refit_index else "none"
    parameters, refitted = refitted_parameters(surface, target)
    walk = index_walk(parameters.kt, [surface])
    note = "k(t) is not refitted." if target == "none" else f"k(t) is refitted to {target}."
    return Fitted(
        walk_on(parameters, walk, surface, settings, steps),
        (note, drift_note(walk), *surface.notes),
        (*refit_cautions(refitted, target), *surface.cautions),
    )


def fit_booth(surface: Surface, settings: RatesSettings, steps: int) -> Fitted:
    """Lee-Carter from the year after which a straight k(t) loses least against the fitted one."""
    starts = surface.data.timeline.starts[surface.observed]
    later = starts[: max(len(starts) - FEWEST_PERIODS + 1, 0)]
    candidates = [surface.since(int(year)) for year in later[later <= starts[-1] - _SHORTEST_SPAN]]
    if candidates:
        surface = min(candidates, key=_deviance_ratio)
        start = surface.data.timeline.start
        note = f"The fit starts in {start}, from where k(t) is closest to a line."
    else:
        note = f"All periods are fitted: a start is chosen only among {_SHORTEST_SPAN + 1} years."
    fit, notes, cautions = fit_lee_carter(surface, settings, steps)
    return Fitted(fit, (note, *notes), cautions)


def fit_common_index(
    surfaces: Sequence[Surface], settings: RatesSettings, steps: int
) -> list[Fitted]:
    """One k(t) for all the sexes given, not refitted, as in Ediev's comparison."""
    ax, bx, kt = first_estimate(surfaces)
    count, observed = len(surfaces), surfaces[0].observed
    kt = centre = kt / count
    walk = index_walk(kt, surfaces)
    if settings.variant is REGRESSION_LINE and not _is_short(surfaces):
        times = np.arange(1 - len(kt), 1)
        drift, start = np.polyfit(times[observed], kt[observed], 1)
        walk, centre = walk._replace(start=start, drift=drift), start + drift * times
    whose = "is shared by females and males" if count > 1 else "comes from this sex alone"
    fitted = []
    for surface, own_ax, own_bx in zip(
        surfaces, np.split(ax, count), np.split(bx * count, count), strict=True
    ):
        fit = walk_on(Parameters(own_ax, own_bx, kt), walk, surface, settings, steps)
        notes = [f"k(t) {whose}, and is not refitted.", *surface.notes]
        if settings.start == "fitted":
            fit = replace(
                fit, jump_off_sd=_jump_off_sd(Parameters(own_ax, own_bx, centre), surface)
            )
            notes.append("Intervals include the error with which the fit meets the last years.")
        fitted.append(Fitted(fit, tuple(notes), surface.cautions))
    return fitted


def index_walk(kt: Floats, surfaces: Sequence[Surface]) -> Walk:
    """Of a k(t) whose b(x) sums to 1 on average. A short series takes the graduated pace."""
    walk = fit_walk(kt, surfaces[0].observed)
    if not _is_short(surfaces):
        return walk
    return walk._replace(
        drift=-float(np.mean([s.graduated.pace.sum() for s in surfaces if s.graduated]))
    )


def walk_on(
    parameters: Parameters, walk: Walk, surface: Surface, settings: RatesSettings, steps: int
) -> Components:
    """Forecasts k(t) by `walk`. Trajectories include the drift's uncertainty."""
    ax, bx, kt = parameters
    sex = None if settings.variant.joint else surface.data.sex
    random = random_stream(settings.seed, "index", sex)
    paths = walk.forecast(random.standard_normal((1 + steps, settings.trajectories))).T
    central = walk.forecast(np.zeros((1 + steps, 1))).T
    origin = surface.log_rates[:, -1] - bx * walk.start if settings.start == "observed" else ax
    return Components(ax, bx[:, None], kt[None], origin, central, paths[None], np.zeros_like(ax))


def drift_note(walk: Walk) -> str:
    return (
        f"k(t) is a random walk with a drift of {walk.drift:.3f} a period, and a standard "
        f"deviation of {walk.sd:.3f}."
    )


def poisson_deviance(deaths: Floats, expected: Floats) -> float:
    died = deaths > 0
    log_ratio = np.log(deaths[died] / expected[died])
    return float(2 * (deaths[died] @ log_ratio - deaths.sum() + expected.sum()))


def _is_short(surfaces: Sequence[Surface]) -> bool:
    return any(surface.graduated and surface.graduated.is_short for surface in surfaces)


def _jump_off_sd(parameters: Parameters, surface: Surface) -> float:
    """How far the fit misses the level of mortality: usually, or in the last period if more."""
    misses = (surface.level_weights @ (surface.log_rates - parameters.log_rates()))[
        surface.observed
    ]
    return float(max(np.sqrt((misses**2).mean()), abs(misses[-1])))


def _deviance_ratio(surface: Surface) -> float:
    """The mean deviances' degrees of freedom have the same ratio for every start, so they drop."""
    fitted, _ = refitted_parameters(surface, "deaths by age")
    times = np.arange(len(fitted.kt))
    line = fitted.kt.mean() + np.diff(fitted.kt).mean() * (times - times.mean())
    exposures = surface.exposures
    straight, free = (
        poisson_deviance(surface.rates * exposures, np.exp(parameters.log_rates()) * exposures)
        for parameters in (fitted._replace(kt=line), fitted)
    )
    return straight / max(free, 1e-9)


def refit_cautions(refitted: Refitted, target: Refit) -> list[str]:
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
