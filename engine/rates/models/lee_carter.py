"""Lee-Carter, Lee-Miller and Booth-Maindonald-Smith, and one k(t) for both sexes."""

from dataclasses import replace
from functools import partial

import numpy as np

from engine.rates.catalogue import Extrapolation, Task
from engine.rates.estimation.index_refit import Refit
from engine.rates.estimation.mortality_index import (
    Parameters,
    drift_note,
    first_estimate,
    index_walk,
    is_short,
    poisson_deviance,
    refitted_parameters,
)
from engine.rates.estimation.random_walk import Walk
from engine.rates.forms import Components, Fitted, random_stream
from engine.rates.options import Option
from engine.rates.tables.gate import FEWEST_PERIODS
from engine.rates.tables.surface import Surface

_SHORTEST_SPAN = 20  # years from the first to the last period of Booth, Maindonald and Smith
REFITTING = {
    "refit_index": Option(
        "Refit k(t), as each model does",
        "Lee-Carter refits k(t) to total deaths, Lee-Miller to life expectancy, and "
        "Booth-Maindonald-Smith to deaths by age. Otherwise the first estimate is kept.",
        flag="no-refit",
        in_title={False: "k(t) not refitted"},
    )
}
LATE_START = {
    "optimal_period": Option(
        "Lee-Carter from Ediev's start year",
        "Fits the Lee-Carter variants from the mean year in which the recent straight trends "
        "begin, as Ediev does. Booth-Maindonald-Smith still picks its own.",
    )
}


def walk_on(parameters: Parameters, walk: Walk, surface: Surface, task: Task) -> Components:
    """Forecasts k(t) by `walk`. Trajectories include the drift's uncertainty."""
    (ax, bx, kt), settings, steps = parameters, task.settings, task.steps
    sex = None if settings.variant.joint else surface.data.sex
    random = random_stream(settings.seed, "index", sex)
    paths = walk.forecast(random.standard_normal((1 + steps, settings.trajectories))).T
    central = walk.forecast(np.zeros((1 + steps, 1))).T
    origin = surface.log_rates[:, -1] - bx * walk.start if settings.start == "observed" else ax
    return Components(ax, bx[:, None], kt[None], origin, central, paths[None], np.zeros_like(ax))


def _fit_refitted(refit: Refit, task: Task) -> list[Fitted]:
    (surface,), target = task.surfaces, refit if task.settings.refit_index else None
    parameters, cautions = refitted_parameters(surface, target)
    walk = index_walk(parameters.kt, [surface])
    note = f"k(t) is refitted to {target.value}." if target else "k(t) is not refitted."
    fit = walk_on(parameters, walk, surface, task)
    return [Fitted(fit, (note, drift_note(walk), *surface.notes), (*cautions, *surface.cautions))]


def _fit_booth(task: Task) -> list[Fitted]:
    """Lee-Carter from the year after which a straight k(t) loses least against the fitted one."""
    (surface,) = task.surfaces
    starts = surface.data.timeline.starts[surface.observed]
    later = starts[: max(len(starts) - FEWEST_PERIODS + 1, 0)]
    candidates = [surface.since(int(year)) for year in later[later <= starts[-1] - _SHORTEST_SPAN]]
    if candidates:
        surface = min(candidates, key=_deviance_ratio)
        start = surface.data.timeline.start
        note = f"The fit starts in {start}, from where k(t) is closest to a line."
    else:
        note = f"All periods are fitted: a start is chosen only among {_SHORTEST_SPAN + 1} years."
    (fitted,) = _fit_refitted(Refit.DEATHS_BY_AGE, task._replace(surfaces=[surface]))
    return [fitted._replace(notes=(note, *fitted.notes))]


def _fit_common_index(task: Task, *, on_its_line: bool = False) -> list[Fitted]:
    """One k(t) for all the sexes given, not refitted, as in Ediev's comparison."""
    surfaces = task.surfaces
    ax, bx, kt = first_estimate(surfaces)
    count, observed = len(surfaces), surfaces[0].observed
    kt = centre = kt / count
    walk = index_walk(kt, surfaces)
    if on_its_line and not is_short(surfaces):
        times = np.arange(1 - len(kt), 1)
        drift, start = np.polyfit(times[observed], kt[observed], 1)
        walk, centre = walk._replace(start=start, drift=drift), start + drift * times
    whose = "is shared by females and males" if count > 1 else "comes from this sex alone"
    fitted = []
    for surface, own_ax, own_bx in zip(
        surfaces, np.split(ax, count), np.split(bx * count, count), strict=True
    ):
        fit = walk_on(Parameters(own_ax, own_bx, kt), walk, surface, task)
        notes = [f"k(t) {whose}, and is not refitted.", *surface.notes]
        if task.settings.start == "fitted":
            fit = replace(
                fit, jump_off_sd=_jump_off_sd(Parameters(own_ax, own_bx, centre), surface)
            )
            notes.append("Intervals include the error with which the fit meets the last years.")
        fitted.append(Fitted(fit, tuple(notes), surface.cautions))
    return fitted


def _jump_off_sd(parameters: Parameters, surface: Surface) -> float:
    """How far the fit misses the level of mortality: usually, or in the last period if more."""
    misses = (surface.level_weights @ (surface.log_rates - parameters.log_rates()))[
        surface.observed
    ]
    return float(max(np.sqrt((misses**2).mean()), abs(misses[-1])))


def _deviance_ratio(surface: Surface) -> float:
    """The mean deviances' degrees of freedom have the same ratio for every start, so they drop."""
    fitted, _ = refitted_parameters(surface, Refit.DEATHS_BY_AGE)
    times = np.arange(len(fitted.kt))
    line = fitted.kt.mean() + np.diff(fitted.kt).mean() * (times - times.mean())
    exposures = surface.exposures
    straight, free = (
        poisson_deviance(surface.rates * exposures, np.exp(parameters.log_rates()) * exposures)
        for parameters in (fitted._replace(kt=line), fitted)
    )
    return straight / max(free, 1e-9)


LEE_CARTER = Extrapolation(
    "Lee-Carter",
    "One index of the level of mortality, k(t), which goes on falling at its mean pace. The usual "
    "benchmark.",
    "Lee and Carter 1992",
    fit=partial(_fit_refitted, Refit.TOTAL_DEATHS),
    needs_counts="refit_index",
    usual=True,
    options=REFITTING | LATE_START,
)
LEE_MILLER = Extrapolation(
    "Lee-Miller",
    "Lee-Carter that matches each year's life expectancy, and starts from the last observed "
    "rates. Needs no exposures.",
    "Lee and Miller 2001",
    fit=partial(_fit_refitted, Refit.LIFE_EXPECTANCY),
    jump_off="observed",
    usual=True,
    steadiness=3,
    options=REFITTING | LATE_START,
)
BOOTH = Extrapolation(
    "Booth-Maindonald-Smith",
    "Lee-Carter on the recent years over which k(t) is closest to a straight line.",
    "Booth, Maindonald and Smith 2002",
    fit=_fit_booth,
    needs_counts=True,
    usual=True,
    options=REFITTING,
)
COMMON_INDEX = Extrapolation(
    "Lee-Carter, one k(t) for both sexes",
    "Females and males share one index k(t), each with their own age pattern.",
    "Lee and Carter 1992, as compared by Ediev",
    fit=_fit_common_index,
    joint=True,
    options=LATE_START,
)
REGRESSION_LINE = replace(
    COMMON_INDEX,
    title="Lee-Carter, k(t) on its line",
    description="k(t) follows its regression line, not its last value. Females and males share it.",
    fit=partial(_fit_common_index, on_its_line=True),
)
