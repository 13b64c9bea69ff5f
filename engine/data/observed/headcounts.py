"""Population by location, sex and year, for weights."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints
from engine.data.location import SEX_LABELS, SEXES, Location, Sex
from engine.data.observed.age_spans import spans_of
from engine.data.observed.age_structures import AgeStructures, age_structures_of
from engine.data.observed.findings import Finding
from engine.data.observed.observations import (
    NONE,
    Observations,
    mid_years,
    period_of,
    rows_by_population,
)
from engine.data.text import listing

_TELLING_AGES = 80  # too few are older to change a weight


@dataclass(frozen=True, eq=False)
class Headcounts:
    """`counts[sex]` is (locations, years), NaN where unknown; one column if `years` is empty."""

    locations: tuple[Location, ...]
    years: Ints
    counts: Mapping[Sex, Floats]
    source: str
    notes: tuple[str, ...] = ()
    by_age: AgeStructures | None = None


def headcounts_of(population: Observations) -> Headcounts:
    """All ages together: the file's own total where it has one, and otherwise the sum."""
    records = population.records
    used, rows = np.unique(records["location"], return_inverse=True)
    middles = mid_years(records).astype(int)
    years, columns = np.unique(middles, return_inverse=True)
    counts = {}
    for sex in population.sexes:
        table = np.full((len(used), len(years)), np.nan)
        of_sex, is_total = records["sex"] == SEXES.index(sex), records["age"] == NONE
        by_age, totals = of_sex & ~is_total, of_sex & is_total
        table[rows[by_age], columns[by_age]] = 0
        np.add.at(table, (rows[by_age], columns[by_age]), records["value"][by_age])
        table[rows[totals], columns[totals]] = records["value"][totals]
        counts[sex] = table
    places = tuple(population.locations[index] for index in used)
    dated = years[:0] if years[0] == NONE else years
    return Headcounts(
        places, dated, counts, population.source, by_age=age_structures_of(records, rows, middles)
    )


def incomplete_sums(population: Observations) -> list[Finding]:
    """Warns of sums over ages that lack an age which the file gives elsewhere."""
    records = population.records
    ages, oldest = np.arange(_TELLING_AGES), min(int(records["age"].max()), _TELLING_AGES)
    covered, given = {}, np.zeros(_TELLING_AGES, dtype=bool)
    for rows in rows_by_population(records):
        own = records[rows]
        own = own[~np.isin(own["start"], own["start"][own["age"] == NONE])]
        if not len(own):
            continue
        # Of a single unmarked age, nothing tells whether it is open.
        own, ends = spans_of(own, oldest if len(np.unique(own["age"])) > 1 else 0)
        firsts = np.flatnonzero(np.diff(own["start"], prepend=NONE - 1))
        held = np.logical_or.reduceat(
            (own["age"][:, None] <= ages) & (ages < ends[:, None]), firsts
        )
        covered[int(own["location"][0]), int(own["sex"][0])] = own[firsts], held
        given |= held.any(axis=0)
    given = np.logical_or.accumulate(given) & np.logical_or.accumulate(given[::-1])[::-1]
    lacking = []
    for (place, sex), (dates, held) in covered.items():
        for row, age in np.argwhere(given & ~held)[:1]:
            when = "" if dates[row]["start"] == NONE else f", {period_of(dates[row]).label}"
            name = population.locations[place].name
            lacking.append(f"{name} ({SEX_LABELS[SEXES[sex]].lower()}{when}, age {age})")
    text = (
        f"{population.source}: ages are missing for {listing(lacking)}, so the sums are too low. "
        "Add them, with 0 where there is nobody, or give the totals."
    )
    return [Finding("warning", text)] if lacking else []
