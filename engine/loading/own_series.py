"""A `Population` for each place, with all that the files give for it, at every date."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import TypeVar

from engine.data.calendar import Period
from engine.data.location import SEXES, Location
from engine.data.mortality import Mortality
from engine.data.observed.findings import Finding
from engine.data.observed.observations import Observations, is_measure
from engine.data.panel import Inclusion
from engine.data.population import Population
from engine.data.series import Series
from engine.data.text import listing
from engine.loading.by_age import ByAge
from engine.loading.sizes import sizes_in

T = TypeVar("T", Series, Mortality)


def own_series_of(
    observations: Observations, by_age: ByAge, findings: list[Finding]
) -> tuple[tuple[Population, ...], list[Series]]:
    """One for each location that is not left out; and the sizes of those that have no more."""
    observations = observations.without_aggregates()
    stated = _by_place(_stated(observations, findings))
    rates, computed = _by_place(by_age.usable), _by_place(by_age.computed)
    sizes = _by_place(sizes_in(observations, findings, by_age.sizes))
    places = [
        place
        for place in observations.present_locations
        if observations.inclusions.get(place.key) != Inclusion.LEAVE_OUT
    ]
    populations = tuple(
        Population(
            place,
            stated[place],
            observations.source,
            rates=rates[place],
            size=sizes[place],
            computed=computed[place],
        )
        for place in places
        if stated[place] or computed[place]
    )
    return populations, [s for p in places if not (stated[p] or computed[p]) for s in sizes[p]]


def _by_place(parts: Iterable[T]) -> dict[Location, tuple[T, ...]]:
    grouped: dict[Location, tuple[T, ...]] = defaultdict(tuple)
    for part in sorted(parts, key=lambda each: SEXES.index(each.sex)):
        grouped[part.location] += (part,)
    return grouped


def _stated(observations: Observations, findings: list[Finding]) -> list[Series]:
    """Life expectancy at birth. Of two periods about one year, the shorter."""
    values: dict[tuple[int, int], dict[Period, float]] = defaultdict(dict)
    errors: dict[tuple[int, int], dict[Period, float]] = defaultdict(dict)
    taken, doubles, records = set(), set(), observations.records
    at_birth = records[is_measure(records, "ex") & (records["age"] == 0)]
    if len(at_birth):
        observations.require_errors()
    rows = at_birth[["location", "sex", "start", "end", "value", "se"]].tolist()
    for location, sex, start, end, value, se in sorted(rows, key=lambda row: row[3] - row[2]):
        period = Period(start, end)
        if (location, sex, period.row_year) in taken:
            doubles.add(period)
        else:
            taken.add((location, sex, period.row_year))
            values[location, sex][period], errors[location, sex][period] = value, se
    if doubles:
        labels = listing([period.label for period in sorted(doubles)])
        text = f"a shorter period stands at the same year as {labels}, and is used instead."
        findings.append(Finding("warning", f"{observations.source}: {text}"))
    return [
        Series.of(observations.locations[location], SEXES[sex], own, errors[location, sex])
        for (location, sex), own in values.items()
    ]


def as_own(observations: Observations) -> Observations:
    """A file of nothing but aggregates, given as an own series, is meant to be projected."""
    if len(observations.without_aggregates()):
        return observations
    return replace(observations, locations=tuple(Location(p.name) for p in observations.locations))
