"""A few periods' death rates as one schedule, freed of the noise that few deaths bring."""

import numpy as np

from engine.arrays import Bools, Floats
from engine.data.mortality import Mortality
from engine.rates.patterns.world_pattern import WorldPattern, middle_ages, world_pattern
from engine.rates.tables.gate import FEWEST_DATES
from engine.rates.tables.graduation import Graduator
from engine.rates.tables.life_table import life_expectancy
from engine.rates.tables.sampling_noise import effective_deaths, effective_exposures
from engine.rates.tables.surface import surfaces_of

# How far a population's log rates are expected to lie from the usual ones: a common level, a
# broad and a narrow wave over age, each as (standard deviation, years of age that it spans).
_DEPARTURES = ((0.5, np.inf), (0.3, 25.0), (0.12, 5.0), (0.02, 0.1))
_INFANT_DEPARTURE = 0.3
_MIDDLING_E0 = 70
_NEWTON_STEPS = 15
_EXTENDED_DEATHS = 1000


def steady_log_rates(data: Mortality, periods: Bools, world: WorldPattern) -> Floats:
    """The most probable log rates of those periods together. Zeros count as data.

    Many deaths leave the observed rates as they are; few pull them to the usual shape.
    """
    middling = world.log_rates(data.sex, _MIDDLING_E0, data.ages)
    exposures = effective_exposures(data) * periods
    exposed, died = exposures.sum(axis=1), effective_deaths(data, exposures).sum(axis=1)
    # Old ages that were extended have rates, but no counts.
    last = data.rates[:, np.flatnonzero(periods)[-1]]
    extended = (exposed == 0) & (last > 0)
    died[extended], exposed[extended] = _EXTENDED_DEATHS, _EXTENDED_DEATHS / last[extended]
    # One death at the usual rate keeps the first guess finite.
    rough = np.log((died + 1) / (exposed + np.exp(-middling)))
    e0 = float(life_expectancy(np.exp(rough), data.ages, data.sex))
    usual = world.log_rates(data.sex, e0, data.ages)
    log_rates, precision = rough, np.linalg.inv(_covariance(middle_ages(data.ages)))
    for _ in range(_NEWTON_STEPS):
        expected = exposed * np.exp(log_rates)
        slope = died - expected - precision @ (log_rates - usual)
        log_rates = log_rates + np.linalg.solve(precision + np.diag(expected), slope).clip(-1, 1)
    steady: Floats = log_rates
    return steady


def past_log_rates(data: Mortality, graduator: Graduator | None = None) -> Floats:
    """(ages, observed periods): as observed, or smoothed if zeros and noise would mislead."""
    observed = data.observed_periods
    if observed.sum() >= FEWEST_DATES:
        return surfaces_of([data], "auto", graduator)[0].log_rates[:, observed]
    world, columns = world_pattern(data.timeline[-1].end), np.arange(len(observed))
    return np.column_stack([steady_log_rates(data, columns == n, world) for n in columns[observed]])


def _covariance(ages: Floats) -> Floats:
    distances = np.abs(ages[:, None] - ages)
    covariance: Floats = np.sum(
        [sd**2 * np.exp(-((distances / n) ** 2)) for sd, n in _DEPARTURES], 0
    )
    covariance[0, 0] += _INFANT_DEPARTURE**2
    return covariance
