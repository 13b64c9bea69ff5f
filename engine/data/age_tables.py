"""Observations by age, as a matrix for each measure of each population."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce

import numpy as np

from engine.arrays import Bools, Floats, Ints
from engine.data.findings import Finding
from engine.data.grid import columns_on, timeline_of
from engine.data.observations import MEASURES, OPEN_END, Measure, Observations, Records, is_measure
from engine.data.periods import Timeline
from engine.data.population import SEXES, Location, Sex

# In order of preference: what a population's rates can come from.
_SOURCES: tuple[tuple[Measure, ...], ...] = (
    ("deaths", "exposure"),
    ("mx", "exposure"),
    ("mx", "deaths"),
    ("mx",),
    ("deaths", "population"),
    ("qx",),
)


@dataclass(frozen=True, eq=False)
class AgeTable:
    """Matrices are (ages, periods). `open_ages` has, by period, the age labelled open, or -1."""

    location: Location
    sex: Sex
    timeline: Timeline
    ages: Ints
    open_ages: Ints
    matrices: dict[Measure, Floats]
    findings: list[Finding]


def age_tables(observations: Observations) -> Iterator[AgeTable]:
    """One for each location and sex that has enough to give death rates."""
    records = observations.records
    records = records[(records["age"] >= 0) & ~is_measure(records, "ex")]
    keys = records["location"].astype(int) * len(SEXES) + records["sex"]
    order = np.argsort(keys, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1) if len(keys) else ():
        own = records[rows]
        present = {MEASURES[index] for index in np.unique(own["measure"])}
        source = next((source for source in _SOURCES if present >= set(source)), None)
        if source and (table := _table(observations, own[is_measure(own, *source)], source)):
            yield table


def _table(
    observations: Observations, records: Records, source: tuple[Measure, ...]
) -> AgeTable | None:
    parts = [records[is_measure(records, measure)] for measure in source]
    are_counts = source[0] == "deaths"
    if are_counts:
        years = np.intersect1d(parts[0]["start"], parts[1]["start"])
        parts = [part[np.isin(part["start"], years)] for part in parts]
    if not len(parts[0]):
        return None
    timeline, _, findings = timeline_of(parts[0], observations.source)
    parts = [part[_lie_on(timeline, part)] for part in parts]
    ages = np.unique(parts[0]["age"]).astype(int)
    if are_counts:
        # Counts add up, so they are summed into the groups that all periods and both files share.
        ages = reduce(np.intersect1d, (part["age"] for part in parts), ages)
        opens = [part["age"][part["last_age"] == OPEN_END] for part in parts]
        ages = ages[ages <= np.concatenate(opens).min(initial=OPEN_END)]
    elif len(parts) > 1 and not np.array_equal(ages, np.unique(parts[1]["age"])):
        parts = parts[:1]
    if len(ages) < 2:
        return None
    open_ages = np.full(len(timeline), -1)
    is_open = parts[0][parts[0]["last_age"] == OPEN_END]
    open_ages[columns_on(timeline, is_open)] = np.minimum(is_open["age"], ages[-1])
    matrices = {
        measure: _matrix(part, ages, timeline) for measure, part in zip(source, parts, strict=False)
    }
    place, sex = observations.locations[records["location"][0]], SEXES[records["sex"][0]]
    return AgeTable(place, sex, timeline, ages, open_ages, matrices, findings)


def _lie_on(timeline: Timeline, records: Records) -> Bools:
    fits: Bools = records["end"] - records["start"] == timeline.width
    return fits & np.isin(records["start"], timeline.starts)


def _matrix(records: Records, ages: Ints, timeline: Timeline) -> Floats:
    records = records[records["age"] >= ages[0]]
    cells = (np.searchsorted(ages, records["age"], side="right") - 1, columns_on(timeline, records))
    matrix = np.full((len(ages), len(timeline)), np.nan)
    matrix[cells] = 0
    np.add.at(matrix, cells, records["value"])
    return matrix
