"""The life expectancy that death rates give, as a series with the error that chance gives it."""

import math
from dataclasses import replace

import numpy as np

from engine.arrays import Floats
from engine.data.mortality import Mortality
from engine.data.panel import HIGHEST_LIFE_EXPECTANCY
from engine.data.population import LARGEST_ERROR
from engine.data.series import Series
from engine.rates.patterns.world_pattern import world_pattern
from engine.rates.tables.life_table import life_table, years_lost
from engine.rates.tables.open_group import with_open_group
from engine.rates.tables.sampling_noise import effective_deaths, effective_exposures
from engine.rates.tables.steady_rates import steady_log_rates

_FEW_DEATHS = 1000  # in a period: e0 then has a standard error of about half a year
_FEW_OPEN_DEATHS = 25  # in a period: with more, the excess is below a twentieth of a year
_YEARS_POOLED = 10
_OLDEST_APART = 90  # older ages have too few deaths to be weighed one by one


def measured(data: Mortality, e0: Floats) -> Series:
    """`e0` is what the gate gave for each period. Rates without counts are exact, unless noisy.

    A period is weighed by the error expected from smooth rates: one with few deaths by chance has
    both a high e0 and a misleading error of its own.
    """
    e0 = e0 - open_group_excess(data, e0)
    data = with_open_group(data, int(np.searchsorted(data.ages, _OLDEST_APART, side="right")) - 1)
    known = np.flatnonzero((e0 > 0) & (e0 <= HIGHEST_LIFE_EXPECTANCY))
    series = Series.on(data.location, data.sex, data.timeline, np.nan_to_num(e0)).where(known)
    exposures = effective_exposures(data)
    deaths = effective_deaths(data, exposures)
    is_few = deaths[:, known].sum() < _FEW_DEATHS * len(known)
    if not len(known) or not (is_few or data.exposures is not None):
        return series
    se = np.zeros(len(e0))
    span = series.dates[-1] - series.dates[0] + 1
    for block in np.array_split(known, min(math.ceil(span / _YEARS_POOLED), len(known))):
        exposed = exposures[:, block]
        periods = np.isin(np.arange(len(e0)), block)
        smooth = np.exp(steady_log_rates(data, periods, world_pattern(data.timeline[-1].end)))
        lost = years_lost(smooth, data.ages, data.sex)[:, np.newaxis]
        expected = np.where(exposed > 0, exposed * smooth[:, np.newaxis], np.inf)
        se[block] = np.minimum(np.sqrt((lost**2 / expected).sum(axis=0)), LARGEST_ERROR)
    return replace(series, se=se[known])


def open_group_excess(data: Mortality, e0: Floats) -> Floats:
    """By period, what a life table overstates because its open group has few deaths.

    Its people over D deaths are too many years on average; over D + 1 they are not. That matters
    to a projection, in which chance cancels and this does not. It is 0 where the gate mended e0.
    """
    if data.exposures is None:
        return np.zeros(len(e0))
    deaths = effective_deaths(data, effective_exposures(data))[-1]
    table = life_table(data.rates, data.ages, data.sex)
    is_few = deaths[data.observed_periods].mean() < _FEW_OPEN_DEATHS
    return np.where(is_few & np.isclose(table.ex[0], e0), table.Tx[-1] / (deaths + 1), 0)
