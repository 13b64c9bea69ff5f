"""Ediev's direct extrapolation of death rates, for the sexes together."""

from collections.abc import Sequence

import numpy as np

from engine.cautions import Caution
from engine.progress import Progress
from engine.rates.models.fitted_forms import Fitted, Trends, random_stream
from engine.rates.models.linear_trends import (
    autocorrelation,
    fit_lines_by_span,
    optimal_spans,
    shortest_span,
)
from engine.rates.models.long_run_slopes import deviation_model, estimation_errors, long_run_slopes
from engine.rates.models.random_walk import Walk, fit_walk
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


def fit_direct(
    surfaces: Sequence[Surface], settings: RatesSettings, steps: int, progress: Progress
) -> list[Fitted]:
    """`surfaces` are females and then males, on the same ages and periods, or one sex alone."""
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


def optimal_first_year(surfaces: Sequence[Surface]) -> int:
    """The mean, over ages and sexes, of the years in which the trends start."""
    span = np.mean([optimal_spans(surface.log_rates, surface.data) for surface in surfaces])
    timeline = surfaces[0].data.timeline
    third_last = timeline.starts[surfaces[0].observed][-3]
    return int(min(timeline[-1 - round(float(span))].start, third_last))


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
