"""How the people in a population file are spread over the ages, as far as its groups tell."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints
from engine.data.built_in.world_by_age import ABRIDGED_AGES
from engine.data.observed.age_spans import spans_of
from engine.data.observed.observations import (
    NONE,
    OPEN_END,
    Records,
    rows_by_key,
    rows_by_population,
)

_YEARS_APART = 5  # a structure changes slowly, and each is saved with every region


@dataclass(frozen=True, eq=False)
class AgeStructures:
    """A row for each location, sex and year, in that order.

    Attributes:
        locations, sexes: Positions among the file's locations, and in `SEXES`.
        years: `NONE` if the file has none.
        older: (rows, `ABRIDGED_AGES`): the share of people at or above each age, and NaN where no
            group starts there.
    """

    locations: Ints
    sexes: Ints
    years: Ints
    older: Floats


def age_structures_of(records: Records, locations: Ints, years: Ints) -> AgeStructures | None:
    """`locations` and `years` are those of the records. None if no year covers all ages."""
    found = []
    for rows in rows_by_population(records):
        by_age = rows[records["age"][rows] != NONE]
        dates, last = [by_age[own] for own in rows_by_key(years[by_age])], -np.inf
        for date in dates:
            year = int(years[date[0]])
            if year < last + _YEARS_APART and date is not dates[-1]:
                continue
            if (older := _shares_older(records[date])) is not None:
                found.append((locations[date[0]], records["sex"][date[0]], year, older))
                last = year
    return AgeStructures(*map(np.array, zip(*found, strict=True))) if found else None


def spread_within(older: Floats, usual: Floats) -> Floats:
    """The abridged groups' shares. Those within a wider group keep the `usual` proportions."""
    known = np.isfinite(older)
    wider = np.cumsum(known) - 1
    shares: Floats = (
        -np.diff(older[known], append=0)[wider] * usual / np.bincount(wider, usual)[wider]
    )
    return shares


def _shares_older(records: Records) -> Floats | None:
    """None unless the groups run from 0 to an open one, without a gap or an overlap."""
    records, ends = spans_of(records, int(records["age"].max()))
    ages, people = records["age"], records["value"]
    follows = np.array_equal(np.append(ages, OPEN_END), np.append(0, ends))
    if len(ages) < 2 or not follows or (records["last_age"] > ends).any() or people.sum() <= 0:
        return None
    older = np.cumsum(people[::-1])[::-1] / people.sum()
    return np.where(np.isin(ABRIDGED_AGES, ages), np.interp(ABRIDGED_AGES, ages, older), np.nan)
