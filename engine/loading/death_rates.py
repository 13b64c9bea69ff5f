"""Death rates from whatever a file gives by age."""

import numpy as np

from engine.arrays import Floats
from engine.data.mortality import Mortality
from engine.data.observed.age_tables import AgeTable
from engine.data.observed.observations import Observations
from engine.rates.tables.life_table import rates_from_probabilities

_FROM_POPULATION = "The population is taken for the exposure: it should be that of mid-year."
_FROM_PROBABILITIES = "Death rates were derived from probabilities of dying."
_FROM_AGES_REACHED = (
    "The probabilities go by the age reached during the year. Neighbouring ages were averaged to "
    "give those between exact ages."
)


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


def _ratio(above: Floats, below: Floats) -> Floats:
    return above / np.where(below > 0, below, np.nan)


def _between_exact_ages(by_age_reached: Floats) -> Floats:
    """Those who reach age x in a year are at risk, on average, from x - 1/2 to x + 1/2."""
    hazards = -np.log1p(-np.minimum(by_age_reached, 1 - 1e-9))
    shifted = hazards.copy()
    shifted[:-1] = (hazards[:-1] + hazards[1:]) / 2
    shifted[0] += hazards[0] / 2  # the newborn are at risk for half a year only
    return -np.expm1(-shifted)
