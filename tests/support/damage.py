"""The ways in which real data by age fall short, done to complete data."""

from dataclasses import replace

import numpy as np


def with_counts(data, deaths, exposures, ages=None):
    rates = deaths / np.where(exposures > 0, exposures, np.nan)
    ages = data.ages if ages is None else np.asarray(ages)
    return replace(data, ages=ages, rates=rates, deaths=deaths, exposures=exposures)


def blanked(data, cells):
    def blank(values):
        values = None if values is None else values.copy()
        if values is not None:
            values[cells] = np.nan
        return values

    return replace(data, **{n: blank(getattr(data, n)) for n in ("rates", "deaths", "exposures")})


def stopping_at(data, age):
    """As a file that stops short is loaded: its open group has no values."""
    rows = data.ages <= age
    arrays = {name: getattr(data, name) for name in ("ages", "rates", "deaths", "exposures")}
    cut = replace(data, **{name: v[rows] for name, v in arrays.items() if v is not None})
    return blanked(cut, -1)


def regrouped(data, ages):
    rows = np.searchsorted(data.ages, ages)
    sums = (np.add.reduceat(np.nan_to_num(v), rows) for v in (data.deaths, data.exposures))
    return with_counts(data, *sums, ages)


def thinned(data, people, seed):
    """Each death is kept with the chance that leaves `people` of this sex in the last period."""
    share = people / np.nansum(data.exposures[:, -1])
    random = np.random.default_rng([seed, data.sex == "male"])
    deaths = random.binomial(np.rint(np.nan_to_num(data.deaths)).astype(int), share)
    exposures = data.exposures * share
    return with_counts(data, deaths * (exposures > 0).astype(float), exposures)


def only_years(data, years):
    return blanked(data, np.s_[:, ~np.isin(data.timeline.starts, years)])


def shocked(data, excess=0.2, periods=1):
    """Adult deaths rise in the last periods."""
    deaths = data.deaths.copy()
    deaths[data.ages >= 15, -periods:] *= 1 + excess
    return with_counts(data, deaths, data.exposures)


def rates_only(data):
    return replace(data, deaths=None, exposures=None)
