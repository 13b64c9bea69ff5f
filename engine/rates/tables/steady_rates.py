"""A few periods' death rates as one schedule, freed of the noise that few deaths bring."""

import numpy as np

from engine.arrays import Bools, Floats
from engine.data.mortality import Mortality
from engine.rates.patterns.world_pattern import WorldPattern, middle_ages, world_pattern
from engine.rates.tables.gate import FEWEST_DATES
from engine.rates.tables.graduation import Graduator
from engine.rates.tables.life_table import life_expectancy
from engine.rates.tables.old_ages import OLD_AGE
from engine.rates.tables.sampling_noise import effective_deaths, effective_exposures
from engine.rates.tables.single_ages import regrouped_log_rates
from engine.rates.tables.surface import surfaces_of

# How far a population's log rates are expected to lie from the usual ones: a common level, a
# broad and a narrow wave over age, each as (standard deviation, years of age that it spans).
_DEPARTURES = ((0.5, np.inf), (0.3, 25.0), (0.12, 5.0), (0.02, 0.1))
_INFANT_DEPARTURE = 0.3
_AREA_SHARE = 0.5  # of those waves: how far an area's log rates lie from its nation's
_FIRM_DEATHS = 30  # in each group below the old ages, whose rates are then good to a fifth
_MIDDLING_E0 = 70
_NEWTON_STEPS = 15
_EXTENDED_DEATHS = 1000


def steady_log_rates(data: Mortality, periods: Bools, world: WorldPattern) -> Floats:
    """The most probable log rates of those periods together. Zeros count as data.

    Many deaths leave the observed rates as they are; few pull them to the shape of its nation, or
    else to the usual one.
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
    if data.nation is None:
        e0 = float(life_expectancy(np.exp(rough), data.ages, data.sex))
        usual, share = world.log_rates(data.sex, e0, data.ages), 1.0
    else:
        usual, share = _of_nation(data, data.nation, periods, world), _AREA_SHARE
    log_rates, precision = rough, np.linalg.inv(_covariance(middle_ages(data.ages), share))
    for _ in range(_NEWTON_STEPS):
        expected = exposed * np.exp(log_rates)
        slope = died - expected - precision @ (log_rates - usual)
        log_rates = log_rates + np.linalg.solve(precision + np.diag(expected), slope).clip(-1, 1)
    steady: Floats = log_rates
    return steady


def is_firm(data: Mortality, column: int) -> bool:
    """Whether that period's life table is free enough of chance to be taken as it is.

    One or two tables without counts are, unless they have zeros: nothing else tells their noise.
    """
    if data.built_in or not (data.rates[:, column] > 0).all():
        return False
    if data.exposures is None and data.observed_periods.sum() < FEWEST_DATES:
        return True
    exposures = effective_exposures(data)
    counted = (data.ages < OLD_AGE) & (exposures[:, column] > 0)
    return bool((effective_deaths(data, exposures)[counted, column] >= _FIRM_DEATHS).all())


def starting_log_rates(data: Mortality, periods: Bools, world: WorldPattern) -> Floats:
    """The last life table of those periods if it is firm, and else all of them, steadied."""
    last = int(np.flatnonzero(periods)[-1])
    if is_firm(data, last):
        return np.log(data.rates[:, last])
    return steady_log_rates(data, periods, world)


def past_log_rates(data: Mortality, graduator: Graduator | None = None) -> Floats:
    """(ages, observed periods): as observed, or smoothed if zeros and noise would mislead."""
    observed = data.observed_periods
    if observed.sum() >= FEWEST_DATES:
        return surfaces_of([data], "auto", graduator)[0].log_rates[:, observed]
    world, columns = world_pattern(data.timeline[-1].end), np.arange(len(observed))
    return np.column_stack(
        [starting_log_rates(data, columns == n, world) for n in columns[observed]]
    )


def _of_nation(data: Mortality, nation: Mortality, periods: Bools, world: WorldPattern) -> Floats:
    """Its log rates at the area's ages, in those periods or else the nearest."""
    apart = np.abs(nation.timeline.middles[:, None] - data.timeline.middles[periods]).min(axis=1)
    apart[~nation.observed_periods] = np.inf
    log_rates = steady_log_rates(nation, apart == apart.min(), world)
    return regrouped_log_rates(log_rates, nation.ages, data.sex, data.ages)


def _covariance(ages: Floats, share: float) -> Floats:
    distances = np.abs(ages[:, None] - ages)
    level, *waves = (sd**2 * np.exp(-((distances / n) ** 2)) for sd, n in _DEPARTURES)
    shape = np.sum(waves, axis=0)
    shape[0, 0] += _INFANT_DEPARTURE**2
    return np.asarray(level + share**2 * shape)
