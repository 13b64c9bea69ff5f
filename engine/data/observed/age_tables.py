"""Observations by age, as a matrix for each measure of each population."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints
from engine.data.calendar import Timeline
from engine.data.location import SEXES, Location, Sex
from engine.data.observed.age_spans import Spans, shared_ages, spans_of
from engine.data.observed.findings import Finding
from engine.data.observed.grid import columns_on, timeline_of
from engine.data.observed.observations import (
    MEASURES,
    OPEN_END,
    Measure,
    Observations,
    Records,
    is_measure,
    rows_by_population,
)
from engine.data.observed.pooled_years import with_pooled_population, years_counted

# In order of preference: what a population's rates can come from.
_SOURCES: tuple[tuple[Measure, ...], ...] = (
    ("deaths", "exposure"),
    ("mx", "exposure"),
    ("mx", "deaths"),
    ("mx",),
    ("deaths", "population"),
    ("qx",),
)
_FEW_LEFT = 100  # years of age


@dataclass(frozen=True, eq=False)
class AgeTable:
    """Matrices are (ages, periods), NaN where the file does not cover all of a group.

    The groups leave no age out, and the last is open. The timeline holds every date, however
    uneven, with NaN between them. `sheets` are those that the deaths stand on.
    """

    location: Location
    sex: Sex
    timeline: Timeline
    ages: Ints
    matrices: dict[Measure, Floats]
    findings: list[Finding]
    sheets: tuple[int, ...] = ()

    @property
    def years(self) -> int:
        """The length of each period."""
        return years_counted(self.timeline)


def age_tables(observations: Observations) -> Iterator[AgeTable]:
    """One for each location and sex that has enough to give death rates."""
    records = observations.records
    records = records[(records["age"] >= 0) & ~is_measure(records, "ex")]
    for rows in rows_by_population(records):
        own = records[rows]
        present = {MEASURES[index] for index in np.unique(own["measure"])}
        if present >= {"deaths", "population"} and not present & {"mx", "exposure"}:
            own = with_pooled_population(own)
        source = next((source for source in _SOURCES if present >= set(source)), None)
        if source and (table := _table(observations, own[is_measure(own, *source)], source)):
            yield table


def _table(
    observations: Observations, records: Records, source: tuple[Measure, ...]
) -> AgeTable | None:
    given = {measure: records[is_measure(records, measure)] for measure in source}
    are_counts = source[0] == "deaths"
    lead = given[source[0]]
    if are_counts:
        lead = lead[np.isin(lead["start"], given[source[1]]["start"])]
    if not len(lead):
        return None
    timeline, _, findings = timeline_of(lead, observations.source, every_date=True)
    given = {measure: _on(timeline, part) for measure, part in given.items()}
    if not are_counts and np.setxor1d(given[source[0]]["age"], given[source[-1]]["age"]).size:
        given = {source[0]: given[source[0]]}
    if not all(map(len, given.values())):
        return None
    oldest = max(int(part["age"].max()) for part in given.values())
    spans = {measure: spans_of(part, oldest) for measure, part in given.items()}
    if not are_counts:
        spans = {measure: _without_lower_open_groups(part) for measure, part in spans.items()}
    ages = shared_ages(list(spans.values()))
    ages = ages[ages >= max(part["age"].min() for part in given.values())]
    if len(ages) < 2:
        return None
    matrices = {measure: _matrix(measure, part, ages, timeline) for measure, part in spans.items()}
    place, sex = observations.locations[records["location"][0]], SEXES[records["sex"][0]]
    sheets = tuple(np.unique(given["deaths"]["sheet"]).tolist()) if "deaths" in given else ()
    return AgeTable(place, sex, timeline, ages, matrices, findings, sheets)


def _on(timeline: Timeline, records: Records) -> Records:
    fits = records["end"] - records["start"] == timeline.width
    kept: Records = records[fits & np.isin(records["start"], timeline.starts)]
    return kept


def _without_lower_open_groups(spans: Spans) -> Spans:
    """Rates do not add up, so a period whose open group starts early is extended in its place."""
    ages = spans.records["age"]
    kept = (spans.ends < OPEN_END) | (ages == ages.max(initial=0))
    return Spans(spans.records[kept], spans.ends[kept])


def _matrix(measure: Measure, spans: Spans, ages: Ints, timeline: Timeline) -> Floats:
    """Values that share a group are combined: counts and hazards add up."""
    kept = spans.records["age"] >= ages[0]
    records, years = spans.records[kept], (spans.ends - spans.records["age"])[kept]
    rows = np.searchsorted(ages, records["age"], side="right") - 1
    cells = rows * len(timeline) + columns_on(timeline, records)
    widths, values = np.diff(ages, append=OPEN_END)[:, None], records["value"]

    def summed(parts: Floats | Ints) -> Floats:
        totals = np.bincount(cells, parts, len(ages) * len(timeline))
        return totals.reshape(len(ages), len(timeline)).astype(float)

    if measure == "qx":
        surviving = np.ones(len(ages) * len(timeline))
        np.multiply.at(surviving, cells, 1 - values)
        alone = summed(np.ones(len(values))) == 1
        matrix = np.where(alone, summed(values), 1 - surviving.reshape(alone.shape))
    else:
        matrix = summed(values * (years / widths[rows, 0]) if measure == "mx" else values)
    covered = summed(years) == widths
    # Nobody is left to count at the last ages, so files often leave them out.
    covered[-1] |= summed(years * (records["age"] == ages[-1]))[-1] * (ages[-1] >= _FEW_LEFT) > 0
    return np.where(covered, matrix, np.nan)
