"""Death rates from whatever a file gives by age, and the life expectancy that they imply."""

import numpy as np

from engine.arrays import Floats
from engine.data.age_tables import AgeTable
from engine.data.mortality import Mortality
from engine.data.observations import Observations
from engine.rates.life_table import life_expectancy, rates_from_probabilities

_CLOSING_AGE = 100
# Rates that stop below this age, without an open group, leave too much of life unknown.
_LOWEST_LAST_AGE = 85
_LOWEST_OPEN_AGE = 60

_FROM_POPULATION = "The population is taken for the exposure: it should be that of mid-year."
_FROM_PROBABILITIES = "Death rates were derived from probabilities of dying."
_FROM_AGES_REACHED = (
    "The probabilities go by the age reached during the year. Neighbouring ages were averaged to "
    "give those between exact ages."
)
_UNEVEN_AGES = "The age groups are of uneven width. Check that no age is missing from the file."


def mortality_of(table: AgeTable, observations: Observations) -> Mortality:
    given, notes = table.matrices, []
    deaths, exposures = given.get("deaths"), given.get("exposure", given.get("population"))
    if "mx" in given:
        rates = given["mx"]
        if exposures is not None:
            deaths = rates * exposures
        elif deaths is not None:
            exposures = _ratio(deaths, rates)
    elif deaths is not None and exposures is not None:
        rates = _ratio(deaths, exposures)
        notes += [_FROM_POPULATION] if "population" in given else []
    else:
        shifted = observations.ages_reached and (np.diff(table.ages) == 1).all()
        chances = _between_exact_ages(given["qx"]) if shifted else given["qx"]
        rates = rates_from_probabilities(chances, table.ages, table.sex)
        notes += [_FROM_PROBABILITIES, *([_FROM_AGES_REACHED] if shifted else [])]
    if len(set(np.diff(table.ages[table.ages >= 5]).tolist())) > 1:
        notes.append(_UNEVEN_AGES)
    return Mortality(
        location=table.location,
        sex=table.sex,
        timeline=table.timeline,
        ages=table.ages,
        rates=rates,
        deaths=deaths,
        exposures=exposures,
        source=observations.source,
        notes=tuple(notes),
    )


def life_expectancy_at_birth(mortality: Mortality, table: AgeTable) -> Floats:
    """By period; NaN where the rates do not cover the ages from birth to old age.

    The table closes at 100, or at the highest age below it that has a rate above zero.
    """
    ages, rates = mortality.ages, mortality.rates
    result = np.full(len(mortality.timeline), np.nan)
    if ages[0] != 0:
        return result
    beyond = rates
    if mortality.deaths is not None and mortality.exposures is not None:
        beyond = _ratio(_from_each_age_up(mortality.deaths), _from_each_age_up(mortality.exposures))
    known_below = np.ones_like(rates, dtype=bool)
    known_below[1:] = np.logical_and.accumulate(np.isfinite(rates[:-1]), axis=0)
    column = ages[:, np.newaxis]
    is_old = (column >= _LOWEST_LAST_AGE) | (
        (column == table.open_ages) & (column >= _LOWEST_OPEN_AGE)
    )
    can_close = known_below & (beyond > 0) & is_old & (column <= _CLOSING_AGE)
    last_rows = np.where(can_close, np.arange(len(ages))[:, np.newaxis], -1).max(axis=0)
    for row in np.unique(last_rows[last_rows >= 0]):
        periods = last_rows == row
        closed = np.vstack([rates[:row, periods], beyond[row, periods]])
        result[periods] = life_expectancy(closed, ages[: row + 1], mortality.sex)
    return result


def _ratio(above: Floats, below: Floats) -> Floats:
    return above / np.where(below > 0, below, np.nan)


def _from_each_age_up(counts: Floats) -> Floats:
    return np.nancumsum(counts[::-1], axis=0)[::-1]


def _between_exact_ages(by_age_reached: Floats) -> Floats:
    """Those who reach age x in a year are at risk, on average, from x - 1/2 to x + 1/2."""
    hazards = -np.log1p(-np.minimum(by_age_reached, 1 - 1e-9))
    shifted = hazards.copy()
    shifted[:-1] = (hazards[:-1] + hazards[1:]) / 2
    shifted[0] += hazards[0] / 2  # the newborn are at risk for half a year only
    return -np.expm1(-shifted)
