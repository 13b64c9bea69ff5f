"""How many people stand behind each rate, which says how far it can be trusted."""

import numpy as np

from engine.arrays import Floats
from engine.data.mortality import Mortality
from engine.rates.tables.life_table import years_lost

_ADULT_AGE = 30
_OLDEST_COMPARED = 80  # older rates may have been smoothed
# Counts this much smoother than chance allows are thousands, or were smoothed by their publisher.
_SMOOTHED_DISPERSION = 0.1
_LEAST_DISPERSION = 1e-6
_BIRTHS = 100_000  # a year, in the population that stands in where exposures are unknown


def effective_exposures(data: Mortality) -> Floats:
    """The exposures under which the rates' noise is Poisson, and 0 where there is no rate.

    They are the file's own, unless it has none or its counts are far too smooth for their size.
    """
    known = np.isfinite(data.rates)
    if data.exposures is not None and (data.exposures > 0).any():
        exposures = np.where(known, np.nan_to_num(data.exposures), 0)
        dispersion = _dispersion(data, exposures)
        return exposures / (dispersion if dispersion < _SMOOTHED_DISPERSION else 1)
    exposures = _BIRTHS * _years_lived(data)[:, None] * known
    return exposures / _dispersion(data, exposures)


def effective_deaths(data: Mortality, exposures: Floats) -> Floats:
    """From the counts where there are any, since the rates may have been smoothed."""
    if data.deaths is None or data.exposures is None or not (data.exposures > 0).any():
        return np.nan_to_num(data.rates) * exposures
    deaths: Floats = np.nan_to_num(
        data.deaths / np.where(data.exposures > 0, data.exposures, np.nan)
    )
    return deaths * exposures


def life_expectancy_error(data: Mortality) -> float:
    """The standard error of one period's life expectancy at the first age."""
    deaths = effective_deaths(data, effective_exposures(data))[:, data.observed_periods].mean(
        axis=1
    )
    lost = years_lost(_mean_rates(data), data.ages, data.sex)
    return float(np.sqrt((lost[deaths > 0] ** 2 / deaths[deaths > 0]).sum()))


def _mean_rates(data: Mortality) -> Floats:
    means: Floats = np.nansum(data.rates, axis=1) / np.isfinite(data.rates).sum(axis=1).clip(1)
    return means


def _years_lived(data: Mortality) -> Floats:
    """Roughly, in each group, by one person of the first age."""
    rates = _mean_rates(data)
    widths = np.append(np.diff(data.ages), 1 / max(rates[-1], 0.05))
    years: Floats = widths * np.exp(widths * rates / 2 - np.cumsum(widths * rates))
    return years


def _dispersion(data: Mortality, exposures: Floats) -> float:
    """The variance of the rates, as a multiple of the Poisson one; 1 if it cannot be told.

    Differences over time remove the trend, and those between ages what a year does to all ages.
    """
    observed, means = data.observed_periods, _mean_rates(data)
    exposures, rates = exposures[:, observed], data.rates[:, observed]
    usable = (exposures > 0).all(axis=1) & (means > 0)
    usable &= (data.ages >= _ADULT_AGE) & (data.ages < _OLDEST_COMPARED)
    if observed.sum() < 3 or usable.sum() < 4:
        return 1.0
    deaths = means * exposures.mean(axis=1)
    rows = usable & (deaths >= np.median(deaths[usable]))
    # The square root makes the variance of a count the same at every level.
    roots = 2 * np.sqrt(rates[rows].clip(0) / means[rows, None])
    variances = 1 / (exposures[rows] * means[rows, None])
    gaps = np.diff(np.flatnonzero(observed))
    later = gaps[:-1] / (gaps[:-1] + gaps[1:])
    bends = roots[:, 1:-1] - (1 - later) * roots[:, :-2] - later * roots[:, 2:]
    spread = variances[:, 1:-1] + (1 - later) ** 2 * variances[:, :-2] + later**2 * variances[:, 2:]
    ratios = np.diff(bends, axis=0) ** 2 / (spread[1:] + spread[:-1])
    return max(float(ratios.mean()), _LEAST_DISPERSION)
