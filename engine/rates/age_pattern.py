"""Death rates for a projection of e0 alone: the Lee-Carter level that gives each e0."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from engine.arrays import Floats
from engine.data.mortality import Mortality
from engine.errors import ModelError
from engine.projection import Forecast, Projection
from engine.rates.catalogue import BAYESIAN
from engine.rates.fitted_forms import Components, bounded_rates
from engine.rates.index_refit import refit_index
from engine.rates.lee_carter import decompose
from engine.rates.life_table import life_expectancy
from engine.rates.preparation import population_name
from engine.rates.results import RatesResult
from engine.rates.settings import RatesSettings
from engine.rates.surface import complete

_SMALLEST_SHARE = 0.1  # of the mean size of b(x)
# Changes in the log rate of the slowest age; dense around none.
_SHIFTS = np.sinh(np.linspace(-1, 1, 401) * np.arcsinh(1000)) * 0.008
_TABULATED_E0 = np.arange(1, 150, 0.04)
_REFINEMENTS = 2


def bayesian_forecast(projection: Projection | None, data: Mortality, end_year: int) -> Forecast:
    """That of the same population and sex, through `end_year`, with all its cautions."""
    if projection is None:
        raise ModelError("There is no Bayesian projection yet. The Run tab makes one.")
    found = projection.find(data.location.key, data.sex)
    if found is None:
        raise ModelError(
            f"The Bayesian projection does not include {population_name(data)}. Run it on data "
            "that do, or add them as your own country."
        )
    return replace(_through(found, end_year), cautions=(*projection.cautions, *found.cautions))


def derive_rates(data: Mortality, forecast: Forecast, settings: RatesSettings) -> RatesResult:
    """Rates with the age pattern of `data`, whose e0 is that of `forecast` in every trajectory."""
    if data.ages[0] != 0:
        raise ModelError(
            f"{population_name(data)}: life expectancy at birth needs rates from age 0, and these "
            f"start at {data.ages[0]}."
        )
    surface = complete(data)
    ax, free_bx, kt = decompose(surface.log_rates)
    # With b(x) positive throughout, e0 falls steadily with k, so each e0 has exactly one level.
    bx = np.maximum(free_bx, _SMALLEST_SHARE * np.abs(free_bx).mean())
    raised = int((bx > free_bx).sum())
    bx /= bx.sum()
    kt = refit_index(surface, ax, bx, kt, "life expectancy").kt
    origin = surface.log_rates[:, -1] - bx * kt[-1] if settings.start == "observed" else ax

    level_of = _level_finder(data, origin, bx, float(kt[-1]))
    fit = Components(
        ax,
        bx[:, None],
        kt[None],
        origin,
        level_of(forecast.median)[None],
        level_of(forecast.trajectories)[None],
        np.zeros_like(ax),
    )
    past_rates = bounded_rates(origin[:, None] + np.outer(bx, level_of(forecast.history)))
    history = Mortality(
        data.location, data.sex, forecast.past, data.ages, past_rates, source=data.source
    )
    notes = [
        "Past and future rates are those whose life expectancy at birth is the Bayesian "
        "projection's. The central forecast is its median.",
        "Intervals at other ages reflect the uncertainty of e0 only, not that of the age pattern.",
        *surface.notes,
    ]
    if raised:
        notes.append(f"At {raised} ages mortality hardly fell, or rose: b(x) was raised there.")
    cautions = (*forecast.cautions, *surface.cautions)
    own = replace(settings, model=BAYESIAN.key)
    return RatesResult(own, data, history, fit, tuple(notes), cautions)


def _level_finder(
    data: Mortality, origin: Floats, bx: Floats, last_level: float
) -> Callable[[Floats], Floats]:
    """The inverse of e0(k), from a table that is refined until e0 rises in small, even steps."""

    def falling_e0(levels: Floats) -> Floats:
        rates = bounded_rates(origin[:, None] + np.outer(bx, levels))
        return -life_expectancy(rates, data.ages, data.sex)

    levels = last_level + _SHIFTS / bx.min()
    for _ in range(_REFINEMENTS):
        levels = np.union1d(levels, np.interp(-_TABULATED_E0, falling_e0(levels), levels))
    table = falling_e0(levels)
    return lambda e0: np.interp(-e0, table, levels)


def is_outdated(result: RatesResult, projection: Projection | None) -> bool:
    """Whether `result` was derived from another Bayesian forecast than the one in `projection`."""
    found = projection and projection.find(result.data.location.key, result.data.sex)
    if result.settings.variant is not BAYESIAN or not found:
        return False
    steps = len(result.future)
    same_periods = found.future.part(0, min(steps, len(found.future))) == result.future
    return not (same_periods and np.allclose(found.median[:steps], result.central(), 0, 0.005))


def _through(forecast: Forecast, end_year: int) -> Forecast:
    steps = min(len(forecast.future.through(end_year)), len(forecast.future))
    if not steps:
        raise ModelError(
            f"The Bayesian projection starts with {forecast.future[0].label}, after the end year "
            f"{end_year}. Choose a later end year."
        )
    timeline = forecast.timeline.part(0, len(forecast.history) + steps)
    return replace(forecast, timeline=timeline, trajectories=forecast.trajectories[:, :steps])
