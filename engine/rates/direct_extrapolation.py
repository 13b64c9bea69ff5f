"""Ediev's direct extrapolation of death rates, for the sexes together."""

from collections.abc import Sequence

import numpy as np

from engine.data.mortality import Mortality
from engine.progress import Progress
from engine.rates.fitted_forms import Fitted, Trends, random_stream
from engine.rates.linear_trends import (
    autocorrelation,
    fit_lines_by_span,
    optimal_spans,
    shortest_span,
)
from engine.rates.long_run_slopes import deviation_model, estimation_errors, long_run_slopes
from engine.rates.settings import Convergence, RatesSettings
from engine.rates.surface import complete

_CONVERGENCE_NOTES: dict[Convergence, str] = {
    "gradual": "Slopes converge gradually to their long-run values",
    "instant": "Slopes take their long-run values at once",
    "none": "Slopes do not converge to their long-run values",
}
_NARROW_INTERVALS = (
    "The intervals for life expectancy are far too narrow: Ediev's stochastic model lets each age "
    "fluctuate on its own. A backtest shows by how much."
)


def fit_direct(
    sexes: Sequence[Mortality], settings: RatesSettings, steps: int, progress: Progress
) -> list[Fitted]:
    """`sexes` is females and then males, on the same ages and periods, or one sex alone."""
    surfaces, ages = [complete(data) for data in sexes], sexes[0].ages
    log_rates = np.vstack([surface.log_rates for surface in surfaces])
    rho = autocorrelation(log_rates, shortest_span(sexes[0]))
    spans = np.array([optimal_spans(surface.log_rates, surface.data) for surface in surfaces])
    level, slopes, slope_variance, noise = (
        values.reshape(spans.shape) for values in fit_lines_by_span(log_rates, spans.ravel(), rho)
    )
    schedule = long_run_slopes(slopes, slope_variance, ages)
    deviation_sd, factor = deviation_model(slopes - schedule)
    normals = random_stream(settings.seed, "errors").standard_normal(
        (schedule.size, settings.error_rounds)
    )
    errors = estimation_errors(schedule, slope_variance, ages, factor @ normals, progress)
    last = log_rates[:, -1].reshape(spans.shape)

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
        )
        for row in range(len(sexes))
    ]
    notes = _notes(fits[0], settings, sexes)
    return [
        Fitted(fit, (*notes, *surface.notes), (_NARROW_INTERVALS, *surface.cautions))
        for fit, surface in zip(fits, surfaces, strict=True)
    ]


def optimal_first_year(sexes: Sequence[Mortality]) -> int:
    """The mean, over ages and sexes, of the years in which the trends start."""
    span = np.mean([optimal_spans(complete(data).log_rates, data) for data in sexes])
    return sexes[0].timeline[-1 - round(float(span))].start


def _notes(fit: Trends, settings: RatesSettings, sexes: Sequence[Mortality]) -> list[str]:
    source = "females and males together" if len(sexes) > 1 else "this sex alone"
    years = sexes[0].timeline.step / fit.change_probability
    rounds = settings.error_rounds
    return [
        f"{_CONVERGENCE_NOTES[settings.convergence]}, which come from {source}.",
        f"Trends have lasted {years:.0f} years on average; ρ is {fit.rho:.2f}.",
        f"Intervals include the long-run slopes' estimation error, from {rounds:,} simulations."
        if rounds
        else "Intervals leave out the long-run slopes' estimation error.",
    ]
