"""Ediev's direct extrapolation of death rates, for the sexes together."""

from collections.abc import Sequence

import numpy as np

from engine.cautions import Caution
from engine.rates.catalogue import Extrapolation, Task
from engine.rates.estimation.linear_trends import (
    autocorrelation,
    fit_lines_by_span,
    optimal_spans,
    shortest_span,
)
from engine.rates.estimation.long_run_slopes import (
    deviation_model,
    estimation_errors,
    long_run_slopes,
)
from engine.rates.estimation.random_walk import Walk, fit_walk
from engine.rates.forms import Fitted, Trends, random_stream
from engine.rates.options import Option
from engine.rates.settings import Convergence, RatesSettings
from engine.rates.tables.life_table import life_table
from engine.rates.tables.surface import FEW_DATES, Surface

_CONVERGENCE_NOTES: dict[Convergence, str] = {
    "gradual": "Slopes converge gradually to their long-run values",
    "instant": "Slopes take their long-run values at once",
    "none": "Slopes do not converge to their long-run values",
}
_NARROW_INTERVALS = Caution(
    "The paper's intervals for life expectancy are far too narrow: each age fluctuates on its own.",
    short="The intervals are far too narrow.",
    cure="Use the intervals with the common random walk.",
    scope="future",
)


def _fit(task: Task) -> list[Fitted]:
    surfaces, settings, steps, progress = task
    sexes, ages = [surface.data for surface in surfaces], surfaces[0].data.ages
    log_rates = np.vstack([surface.log_rates for surface in surfaces])
    rho = autocorrelation(log_rates, shortest_span(sexes[0]))
    spans = np.array([optimal_spans(surface.log_rates, surface.data) for surface in surfaces])
    level, slopes, slope_variance, noise = (
        values.reshape(spans.shape) for values in fit_lines_by_span(log_rates, spans.ravel(), rho)
    )
    for row, surface in enumerate(surfaces):
        if surface.graduated is not None and surface.graduated.is_short:
            level[row], slopes[row] = surface.log_rates[:, -1], -surface.graduated.pace
    schedule = long_run_slopes(slopes, slope_variance, ages)
    deviation_sd, factor = deviation_model(slopes - schedule)
    normals = random_stream(settings.seed, "errors").standard_normal(
        (schedule.size, settings.error_rounds)
    )
    errors = estimation_errors(schedule, slope_variance, ages, factor @ normals, progress)
    last = log_rates[:, -1].reshape(spans.shape)
    walks = [_common_walk(surface, int(spans.mean())) for surface in surfaces]

    fits = [
        Trends(
            spans=spans[row],
            level=level[row],
            slopes=slopes[row],
            long_run_slopes=schedule[row],
            origin=(last if settings.start == "observed" else level)[row],
            jump=(last - level)[row] * (settings.start == "fading"),
            first_slopes=(schedule if settings.convergence == "instant" else slopes)[row],
            final_slopes=(slopes if settings.convergence == "none" else schedule)[row],
            noise=noise[row],
            rho=rho,
            change_probability=float(1 / spans.mean()),
            deviation_sd=deviation_sd,
            deviation_factor=np.split(factor, len(sexes))[row],
            slope_errors=errors[row],
            steps=steps,
            trajectories=settings.trajectories,
            walk_sd=0.0 if settings.paper_intervals else walks[row].sd,
            drift_sd=0.0 if settings.paper_intervals else walks[row].drift_sd,
        )
        for row in range(len(sexes))
    ]
    notes = _notes(fits[0], settings, surfaces)
    narrow = [_NARROW_INTERVALS] * settings.paper_intervals
    return [
        Fitted(fit, (*notes, *surface.notes), (*narrow, *surface.cautions))
        for fit, surface in zip(fits, surfaces, strict=True)
    ]


def _common_walk(surface: Surface, span: int) -> Walk:
    """That of the death-weighted mean log rate. Its variance is that of the last `span` periods."""
    deaths = life_table(surface.rates[:, -1], surface.data.ages, surface.data.sex).dx
    observed = surface.observed.copy()
    observed[: min(len(observed) - 1 - span, np.flatnonzero(observed)[-FEW_DATES:][0])] = False
    return fit_walk(deaths @ surface.log_rates, observed)._replace(span=len(observed) - 1)


def _notes(fit: Trends, settings: RatesSettings, surfaces: Sequence[Surface]) -> list[str]:
    source = "females and males together" if len(surfaces) > 1 else "this sex alone"
    years = surfaces[0].data.timeline.step / fit.change_probability
    rounds = settings.error_rounds
    return [
        f"{_CONVERGENCE_NOTES[settings.convergence]}, which come from {source}.",
        f"Trends have lasted {years:.0f} years on average; ρ is {fit.rho:.2f}.",
        f"Intervals include the long-run slopes' estimation error, from {rounds:,} simulations."
        if rounds
        else "Intervals leave out the long-run slopes' estimation error.",
        *["They also include a random walk common to all ages."] * (not settings.paper_intervals),
    ]


DIRECT = Extrapolation(
    "Direct extrapolation",
    "Each age follows its own recent trend, and converges to a plausible pattern of decline by age "
    "and sex.",
    "Ediev 2008",
    fit=_fit,
    jump_off="fading",
    joint=True,
    usual=True,
    steadiness=2,
    options={
        "convergence": Option(
            "Convergence",
            "Direct extrapolation: how soon each age's pace of decline approaches the plausible "
            "long-run pattern.",
            {"gradual": "Gradual", "instant": "Instant", "none": "None"},
            in_title={"instant": "instant convergence", "none": "no convergence"},
        ),
        "error_rounds": Option(
            "Error simulations",
            "Direct extrapolation: how often the long-run slopes are estimated anew from simulated "
            "data, to measure their error. 0 leaves that error out.",
        ),
        "paper_intervals": Option(
            "Ediev's own, narrow intervals",
            "Direct extrapolation: the intervals of the paper, without a random walk common to all "
            "ages. They are far too narrow for life expectancy.",
        ),
    },
)
