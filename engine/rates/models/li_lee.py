"""Coherent sexes (Li and Lee 2005): one common trend, and for each sex a remainder that fades."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.arrays import Floats
from engine.rates.catalogue import Extrapolation, Task
from engine.rates.estimation.index_refit import Refit
from engine.rates.estimation.mortality_index import drift_note, index_walk, refitted_parameters
from engine.rates.estimation.random_walk import fit_walk
from engine.rates.forms import Components, Fitted, random_stream
from engine.rates.models.lee_carter import LATE_START, REFITTING
from engine.rates.tables.surface import Surface

_HIGHEST_PERSISTENCE = 0.98  # in a year: the remainder must return to its mean


def _fit(task: Task) -> list[Fitted]:
    """The first component is the common B(x) K(t), and the second the sex's own b(x) k(t)."""
    surfaces, settings, steps, _ = task
    together = _together(surfaces)
    target = Refit.LIFE_EXPECTANCY if settings.refit_index else None
    common, cautions = refitted_parameters(together, target)
    walk = index_walk(common.kt, [together])
    shape = (1 + steps, settings.trajectories)
    common_paths = walk.forecast(random_stream(settings.seed, "index").standard_normal(shape))
    common_future = walk.forecast(np.zeros((1 + steps, 1)))[:, 0]
    whose = "is common to females and males" if len(surfaces) > 1 else "comes from this sex alone"
    fitted = []
    for surface in surfaces:
        left = surface.log_rates - np.outer(common.bx, common.kt)
        ax = left[:, surface.observed].mean(axis=1)
        bx = np.linalg.svd((left - ax[:, None])[:, surface.observed], full_matrices=False).U[:, 0]
        bx *= -1 if bx.sum() < 0 else 1
        kt = bx @ (left - ax[:, None])
        if surface.graduated is not None:
            ax = left[:, -1] - bx * kt[-1]
        persistence = _persistence(kt, surface.data.timeline.step)
        random = random_stream(settings.seed, "remainder", surface.data.sex)
        shocks = fit_walk(kt, surface.observed).sd * random.standard_normal(shape)[1:]
        future, paths = (_fading(kt[-1], persistence, each) for each in (0 * shocks[:, 0], shocks))
        fit = Components(
            ax,
            np.column_stack([common.bx, bx]),
            np.array([common.kt, kt]),
            left[:, -1] - bx * kt[-1] if settings.start == "observed" else ax,
            np.array([common_future, future]),
            np.array([common_paths.T, paths.T]),
            np.zeros_like(ax),
        )
        notes = (
            f"The first component {whose}. {drift_note(walk)}",
            f"The second is this sex's remainder, and keeps {persistence:.0%} of itself a period.",
            *surface.notes,
        )
        fitted.append(Fitted(fit, notes, (*cautions, *surface.cautions)))
    return fitted


def _together(surfaces: Sequence[Surface]) -> Surface:
    """The sexes' rates, weighted by their exposures where they have any."""
    first = surfaces[0]
    if len(surfaces) == 1:
        return first
    weights = np.ones((len(surfaces), *first.rates.shape))
    if all(surface.data.exposures is not None for surface in surfaces):
        exposures = np.array([surface.exposures for surface in surfaces])
        weights = np.where((exposures > 0).all(axis=0), exposures, 1)
    rates = np.average([surface.rates for surface in surfaces], axis=0, weights=weights)
    paces = [surface.graduated.pace for surface in surfaces if surface.graduated]
    graduated = first.graduated and replace(first.graduated, pace=np.mean(paces, axis=0))
    return replace(first, data=replace(first.data, sex="both"), rates=rates, graduated=graduated)


def _persistence(kt: Floats, step: int) -> float:
    slope = kt[1:] @ kt[:-1] / (kt[:-1] @ kt[:-1] + 1e-20)
    return float(np.clip(slope, 0, _HIGHEST_PERSISTENCE**step))


def _fading(last: float, persistence: float, shocks: Floats) -> Floats:
    values = np.empty_like(shocks)
    for step, shock in enumerate(shocks):
        values[step] = persistence * (values[step - 1] if step else last) + shock
    return values


LI_LEE = Extrapolation(
    "Li-Lee",
    "Females and males follow one common trend, and their differences from it fade, so that the "
    "sexes never drift apart. Needs no exposures.",
    "Li and Lee 2005",
    fit=_fit,
    jump_off="observed",
    joint=True,
    steadiness=1,
    options=REFITTING | LATE_START,
)
