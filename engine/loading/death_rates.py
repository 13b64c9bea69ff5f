"""Death rates from whatever a file gives by age."""

import numpy as np

from engine.arrays import Floats
from engine.data.mortality import Mortality
from engine.data.observed.age_tables import AgeTable
from engine.data.observed.findings import Finding
from engine.data.observed.observations import Observations, Pooling
from engine.messages import Message
from engine.rates.tables.life_table import rates_from_probabilities
from engine.reading.layout.questions import ask_pooling

_FROM_POPULATION = "The population is taken for the exposure: it should be that of mid-year."
_FROM_PROBABILITIES = "Death rates were derived from probabilities of dying."
_FROM_AGES_REACHED = (
    "The probabilities go by the age reached during the year. Neighbouring ages were averaged to "
    "give those between exact ages."
)
_POOLINGS: dict[Pooling, str] = {
    "sum": "The deaths are taken as sums over {years} years, and the population as that of one.",
    "mean": "The deaths are taken as yearly means, and count {years} times in each period.",
    "all-sums": "Both deaths and population are taken as sums over {years} years.",
}


def mortality_of(table: AgeTable, observations: Observations, findings: list[Finding]) -> Mortality:
    """Its deaths and exposures are those of each whole period."""
    given, notes = table.matrices, []
    deaths, exposures = _of_whole_periods(table, observations, findings)
    findings += table.findings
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


def _of_whole_periods(
    table: AgeTable, observations: Observations, findings: list[Finding]
) -> tuple[Floats | None, Floats | None]:
    """Deaths and person-years. Only beside a population can the rates be wrong by a factor."""
    given, years = table.matrices, table.years
    deaths, people = given.get("deaths"), given.get("population")
    exposures = given.get("exposure", people)
    if deaths is None or years == 1:
        return deaths, exposures
    said = {observations.pooling.get(sheet) for sheet in table.sheets}
    pooling = said.pop() if len(said) == 1 else None
    if pooling is None and people is not None:
        records = observations.of("deaths").records
        sheets = np.unique(records["sheet"][records["end"] > records["start"]]).tolist()
        unsaid = [sheet for sheet in sheets if sheet not in observations.pooling]
        ask_pooling(observations.source, table.timeline[0], years, {*unsaid, *table.sheets})
    if pooling == "mean" or (pooling and people is not None):
        findings.append(Finding("note", Message(_POOLINGS[pooling], years=years), kind="counts"))
    if people is not None and pooling != "all-sums":
        exposures = people * years
    return deaths * years if pooling == "mean" else deaths, exposures


def _ratio(above: Floats, below: Floats) -> Floats:
    return above / np.where(below > 0, below, np.nan)


def _between_exact_ages(by_age_reached: Floats) -> Floats:
    """Those who reach age x in a year are at risk, on average, from x - 1/2 to x + 1/2."""
    hazards = -np.log1p(-np.minimum(by_age_reached, 1 - 1e-9))
    shifted = hazards.copy()
    shifted[:-1] = (hazards[:-1] + hazards[1:]) / 2
    shifted[0] += hazards[0] / 2  # the newborn are at risk for half a year only
    return -np.expm1(-shifted)
