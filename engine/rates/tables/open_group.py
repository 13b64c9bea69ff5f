"""Joins the oldest ages into one open group, without changing how long people live."""

from dataclasses import replace

import numpy as np

from engine.arrays import Floats
from engine.data.mortality import Mortality
from engine.rates.tables.life_table import life_expectancy
from engine.rates.tables.old_ages import CLOSING_AGE

LARGEST_POOLING_ERROR = 0.25  # years of life expectancy
_AVERAGED_PERIODS = 5


def with_open_group(data: Mortality, row: int) -> Mortality:
    """The ages from `row` up as one group.

    Its deaths over its exposure depend on the population's age structure. Where that would move
    life expectancy, or there are no counts, it gets the rate that leaves life expectancy as it is.
    """
    rates = np.where(np.isfinite(data.rates), data.rates, np.nan)[: row + 1]
    pooled = replace(data, ages=data.ages[: row + 1], rates=rates)
    is_last = row == len(data.ages) - 1
    if data.exposures is None:
        rates[-1] = rates[-1] if is_last else _life_table_rate(data, row)
        return pooled
    counted = data.rates * data.exposures if data.deaths is None else data.deaths
    # A count without its partner would bias the open group's rate.
    paired = np.isfinite(counted) & np.isfinite(data.exposures)
    deaths, exposures = (
        _summed_from(np.where(paired, counts, np.nan), row) for counts in (counted, data.exposures)
    )
    if is_last:
        return replace(pooled, deaths=deaths, exposures=exposures)
    rates[-1] = deaths[-1] / np.where(exposures[-1] > 0, exposures[-1], np.nan)
    if data.ages[row] >= CLOSING_AGE:
        return replace(pooled, deaths=deaths, exposures=exposures)
    exact = _life_table_rate(data, row)
    misleads = open_group_error(pooled, exact) > LARGEST_POOLING_ERROR
    rates[-1] = np.where(np.isfinite(exact) & (misleads | ~(rates[-1] > 0)), exact, rates[-1])
    exposures[-1] = np.where(deaths[-1] > 0, deaths[-1] / rates[-1], exposures[-1])
    note = (
        f"Many live beyond {data.ages[row]}, so the open group's rate is that of its life table, "
        "and not its deaths over its exposure."
    )
    notes = (*data.notes, *[note] * misleads)
    return replace(pooled, deaths=deaths, exposures=exposures, notes=notes)


def open_group_error(data: Mortality, true_rates: Floats) -> float:
    """By how many years the open group's rate moves life expectancy, where it does so most."""
    hazards = np.nansum(data.rates[:-1] * np.diff(data.ages)[:, None], axis=0)
    own = np.where(data.rates[-1] > 0, data.rates[-1], np.nan)
    errors = np.exp(-hazards) * (1 / own - 1 / true_rates)
    errors = errors[np.isfinite(errors)]
    run = min(_AVERAGED_PERIODS, errors.size)
    return float(np.abs(np.convolve(errors, np.ones(run) / run, "valid")).max()) if run else 0.0


def highest_row_with_deaths(data: Mortality) -> int:
    """The oldest group that, with all above it, has deaths in at least half of the periods."""
    died = data.rates[:, data.observed_periods] > 0
    at_or_above = np.logical_or.accumulate(died[::-1], axis=0)[::-1]
    return int(np.count_nonzero(at_or_above.mean(axis=1) >= 0.5)) - 1


def _summed_from(counts: Floats, row: int) -> Floats:
    above = counts[row:]
    total = np.where(np.isfinite(above).any(axis=0), np.nansum(above, axis=0), np.nan)
    return np.vstack([counts[:row], total])


def _life_table_rate(data: Mortality, row: int) -> Floats:
    """By period, 1 / e(x) at that row, from the ages up to the last one that has deaths."""
    rates, ages = data.rates[row:], data.ages[row:]
    usable = np.logical_and.accumulate(np.isfinite(rates), axis=0) & (rates > 0)
    counts = np.where(usable, np.arange(len(ages))[:, None] + 1, 0).max(axis=0)
    found = np.full(len(counts), np.nan)
    for count in np.unique(counts[counts > 0]):
        own = rates[:count, counts == count]
        found[counts == count] = 1 / life_expectancy(own, ages[:count], data.sex, int(ages[0]))
    return found
