"""The number of people in each place, by sex and date."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.data.location import SEXES
from engine.data.observed.findings import Finding
from engine.data.observed.headcounts import incomplete_sums
from engine.data.observed.observations import (
    NONE,
    Observations,
    Records,
    period_of,
    rows_by_key,
    rows_by_population,
)
from engine.data.population import Population
from engine.data.series import Series
from engine.data.text import listing, plain
from engine.messages import Message

_LOWEST_LAST_AGE = 60  # groups that stop sooner are those of the young, and not of everybody


def sizes_in(
    observations: Observations, findings: list[Finding], exposed: Sequence[Series] = ()
) -> list[Series]:
    """`exposed` are those behind death rates, which come first. A total comes before a sum."""
    sizes = {(each.location, each.sex): each for each in exposed if len(each)}
    population = observations.of("population")
    records = population.records
    is_unchecked = np.zeros(len(records), dtype=bool)
    for rows in rows_by_population(records):
        own = records[rows]
        key = population.locations[own["location"][0]], SEXES[own["sex"][0]]
        dates = (own[at] for at in rows_by_key(own["start"].astype(int) * 4096 + own["end"]))
        people = {period_of(date[0]): count for date in dates if (count := _people(date)) > 0}
        is_unchecked[rows] = key not in sizes and bool(people)
        if people:
            counted = Series.of(*key, people)
            sizes[key] = sizes[key].over(counted) if key in sizes else counted
    if is_unchecked.any():
        findings += incomplete_sums(population.where(is_unchecked))
    return list(sizes.values())


def resized(
    known: Sequence[Population], sizes: Sequence[Series], source: str, findings: list[Finding]
) -> tuple[Population, ...]:
    """Those of the `known` that the sizes are of. A name is enough, if only one has it."""
    changed: dict[str, Population] = {}
    strangers: dict[str, None] = {}
    for size in sizes:
        place = size.location
        same = [each for each in known if each.location.key == place.key]
        same = same or [each for each in known if plain(each.location.name) == plain(place.name)]
        if len(same) != 1:
            strangers[place.name] = None
            continue
        own = changed.get(same[0].location.key, replace(same[0], size=()))
        given = (*own.size, replace(size, location=own.location))
        changed[own.location.key] = replace(own, size=given)
    if changed:
        names = listing([each.location.name for each in changed.values()])
        text = Message("{source} gives the size of {names}.", source=source, names=names)
        findings.append(Finding("note", text))
    if strangers:
        text = Message(
            "{source} gives a population but no life expectancy for {names}, which is not used.",
            source=source,
            names=listing(list(strangers)),
        )
        findings.append(Finding("warning", text, kind="unmatched"))
    return tuple(changed.values())


def _people(date: Records) -> float:
    """0 if the ages are only some of all."""
    is_total = date["age"] == NONE
    if is_total.any():
        return float(date["value"][is_total][0])
    is_everybody = date["age"].min() == 0 and date["last_age"].max() >= _LOWEST_LAST_AGE
    return float(date["value"].sum()) if is_everybody else 0.0
