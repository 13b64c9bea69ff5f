"""Population by location, sex and year, for weights."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints
from engine.data.observations import NONE, Observations
from engine.data.population import SEXES, Location, Sex


@dataclass(frozen=True, eq=False)
class Headcounts:
    """`counts[sex]` is (locations, years), NaN where unknown; one column if `years` is empty."""

    locations: tuple[Location, ...]
    years: Ints
    counts: Mapping[Sex, Floats]
    source: str
    notes: tuple[str, ...] = ()


def headcounts_of(population: Observations) -> Headcounts:
    """All ages together: the file's own total where it has one, and otherwise the sum."""
    records = population.records
    used, rows = np.unique(records["location"], return_inverse=True)
    middles = records["start"].astype(int) + (records["end"] - records["start"] + 1) // 2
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
    return Headcounts(places, years[:0] if years[0] == NONE else years, counts, population.source)
