"""Own series from life expectancies at birth, with every date that the files give."""

from collections import defaultdict
from dataclasses import replace

from engine.data.calendar import Period
from engine.data.location import SEXES, Location, Sex
from engine.data.observed.findings import Finding
from engine.data.observed.observations import Observations
from engine.data.panel import Inclusion
from engine.data.population import Population
from engine.data.text import listing


def own_series_of(at_birth: Observations, findings: list[Finding]) -> tuple[Population, ...]:
    """One for each location that is not left out. Of two periods about one year, the shorter."""
    by_location: dict[int, dict[Sex, dict[Period, float]]] = defaultdict(lambda: defaultdict(dict))
    taken, doubles = set(), set()
    records = at_birth.records[["location", "sex", "start", "end", "value"]].tolist()
    for location, sex, start, end, value in sorted(records, key=lambda r: (r[0], r[3] - r[2])):
        period = Period(start, end)
        if (location, sex, period.row_year) in taken:
            doubles.add(period)
        else:
            taken.add((location, sex, period.row_year))
            by_location[location][SEXES[sex]][period] = value
    if doubles:
        labels = listing([period.label for period in sorted(doubles)])
        text = f"{at_birth.source}: a shorter period stands at the same year as {labels}, and is "
        findings.append(Finding("warning", f"{text}used instead."))
    return tuple(
        Population.of(place, values, at_birth.source)
        for index, values in by_location.items()
        if at_birth.inclusions.get((place := at_birth.locations[index]).key) != Inclusion.LEAVE_OUT
    )


def as_own(observations: Observations) -> Observations:
    """A file of nothing but aggregates, given as an own series, is meant to be projected."""
    if len(observations.without_aggregates()):
        return observations
    return replace(observations, locations=tuple(Location(p.name) for p in observations.locations))
