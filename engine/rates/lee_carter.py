"""Lee-Carter, Lee-Miller and Booth-Maindonald-Smith, and the random walk that all share."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats
from engine.data.mortality import Mortality
from engine.errors import ModelError
from engine.rates.catalogue import REGRESSION_LINE, Refit
from engine.rates.fitted_forms import Components, Fitted, random_stream
from engine.rates.index_refit import Refitted, refit_index
from engine.rates.preparation import FEWEST_PERIODS, cut_years, population_name
from engine.rates.settings import RatesSettings
from engine.rates.surface import Surface, complete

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


def fit_lee_carter(data: Mortality, settings: RatesSettings, steps: int) -> Fitted:
    """Lee-Carter or Lee-Miller, which differ in what k(t) is refitted to, and in the jump-off."""
    surface = complete(data)
    target = settings.variant.refit if settings.refit_index else "none"
    parameters, refitted = _refitted(surface, target)
    fit = walk_on(parameters, surface, settings, steps)
    note = "k(t) is not refitted." if target == "none" else f"k(t) is refitted to {target}."
    return Fitted(
        fit,
        (note, drift_note(parameters), *surface.notes),
        (*_refit_cautions(refitted, target), *surface.cautions),
    )


def fit_booth(data: Mortality, settings: RatesSettings, steps: int) -> Fitted:
    """Lee-Carter from the year after which a straight k(t) loses least against the fitted one."""
    timeline = data.timeline
    kept = max(-(-_SHORTEST_SPAN // timeline.step) + 1, FEWEST_PERIODS)
    if len(timeline) < kept:
        raise ModelError(
            f"{population_name(data)}: Booth-Maindonald-Smith needs at least {kept} periods, and "
            f"the chosen years hold {len(timeline)}. Lee-Carter and Lee-Miller need fewer."
        )
    starts = timeline.starts[: len(timeline) - kept + 1]
    candidates = [cut_years(data, int(start), None) for start in starts]
    ratios = [_deviance_ratio(complete(candidate)) for candidate in candidates]
    chosen = candidates[int(np.argmin(ratios))]
    fit, notes, cautions = fit_lee_carter(chosen, settings, steps)
    note = f"The fit starts in {chosen.timeline.start}, from where k(t) is closest to a line."
    return Fitted(fit, (note, *notes), cautions)


def fit_common_index(
    sexes: Sequence[Mortality], settings: RatesSettings, steps: int
) -> list[Fitted]:
    """One k(t) for all the sexes given, not refitted, as in Ediev's comparison."""
    surfaces = [complete(data) for data in sexes]
    ax, bx, kt = decompose(np.vstack([surface.log_rates for surface in surfaces]))
    count = len(sexes)
    whose = "is shared by females and males" if count > 1 else "comes from this sex alone"
    fitted = []
    for surface, own_ax, own_bx in zip(
        surfaces, np.split(ax, count), np.split(bx, count), strict=True
    ):
        parameters = Parameters(own_ax, own_bx * count, kt / count)
        fit = walk_on(parameters, surface, settings, steps)
        notes = (f"k(t) {whose}, and is not refitted.", *surface.notes)
        fitted.append(Fitted(fit, notes, surface.cautions))
    return fitted


def walk_on(
    parameters: Parameters, surface: Surface, settings: RatesSettings, steps: int
) -> Components:
    """Forecasts k(t) as a random walk with drift. Trajectories include the drift's uncertainty."""
    ax, bx, kt = parameters
    changes, ahead = np.diff(kt), np.arange(1, steps + 1)
    start, drift = kt[-1], changes.mean()
    if settings.variant is REGRESSION_LINE:
        drift, start = np.polyfit(np.arange(1 - len(kt), 1), kt, 1)
    sex = None if settings.variant.joint else surface.data.sex
    normals = random_stream(settings.seed, "index", sex).standard_normal(
        (steps + 1, settings.trajectories)
    )
    errors = np.outer(ahead, normals[0]) / np.sqrt(len(changes)) + normals[1:].cumsum(axis=0)
    central = start + drift * ahead
    paths = central + changes.std(ddof=1) * errors.T
    origin = surface.log_rates[:, -1] - bx * start if settings.start == "observed" else ax
    return Components(
        ax, bx[:, None], kt[None], origin, central[None], paths[None], np.zeros_like(ax)
    )


def drift_note(parameters: Parameters) -> str:
    changes = np.diff(parameters.kt)
    return (
        f"k(t) is a random walk with a drift of {changes.mean():.3f} a period, and a standard "
        f"deviation of {changes.std(ddof=1):.3f}."
    )


def poisson_deviance(deaths: Floats, expected: Floats) -> float:
    died = deaths > 0
    log_ratio = np.log(deaths[died] / expected[died])
    return float(2 * (deaths[died] @ log_ratio - deaths.sum() + expected.sum()))


def _refitted(surface: Surface, target: Refit) -> tuple[Parameters, Refitted]:
    first = decompose(surface.log_rates)
    refitted = refit_index(surface, *first, target)
    return first._replace(kt=refitted.kt), refitted


def _deviance_ratio(surface: Surface) -> float:
    """The mean deviances' degrees of freedom have the same ratio for every start, so they drop."""
    fitted, _ = _refitted(surface, "deaths by age")
    times = np.arange(len(fitted.kt))
    line = fitted.kt.mean() + np.diff(fitted.kt).mean() * (times - times.mean())
    exposures = surface.exposures
    straight, free = (
        poisson_deviance(surface.rates * exposures, np.exp(parameters.log_rates()) * exposures)
        for parameters in (fitted._replace(kt=line), fitted)
    )
    return straight / max(free, 1e-9)


def _refit_cautions(refitted: Refitted, target: Refit) -> list[str]:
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
    return [f"Mortality rose at some ages and fell at others: {'; '.join(findings)}."]
