"""Rebuilds resources/death_rates.csv and resources/population.csv."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from registries import write_resource
from un_series import Series, population_2022, revision_2024, unpack_revision_2024

from engine.arrays import Floats
from engine.data.built_in import locations
from engine.data.location import SEXES, Location, Sex

# The first projected year is kept to bridge the pandemic year 2020.
LAST_YEAR_OF_RATES = 2030
# Below this, counts that were rounded to a thousand at each age say little.
FEWEST_PERSONS = 20_000
ROUNDED_TO_NONE = 499

Counts = dict[tuple[Location, Sex], Floats]


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        data = unpack_revision_2024(Path(name))
        rates, persons = revision_2024(data, "deaths"), revision_2024(data, "population")
        older = _missing_countries(persons, population_2022(Path(name), persons.years))
    write_resource(
        "death_rates.csv",
        ["code", "sex", "year", *rates.ages],
        (row for row in _rows(rates, "{:.5g}") if int(row[2]) <= LAST_YEAR_OF_RATES),
    )
    write_resource(
        "population.csv",
        ["code", "sex", "year", *persons.ages, "revision"],
        [
            *([*row, 2024] for row in _rows(persons, "{:.0f}")),
            *([*row, 2022] for row in _rows(persons._replace(values=older), "{:.0f}")),
        ],
    )


def _missing_countries(newer: Series, older: dict[Location, Floats]) -> Counts:
    """Split by sex as their continent is at each age. So are the counts that were rounded away."""
    known = {place for place, _ in newer.values}
    present = int(np.flatnonzero(newer.years == 2020)[0])
    found: Counts = {}
    for place, both in older.items():
        if place in known or both[:, present].sum() < FEWEST_PERSONS:
            continue
        continent = locations.region_of(place.code)
        neighbours = [other for other in known if locations.region_of(other.code) == continent]
        by_sex = np.array([sum(newer.values[n, sex] for n in neighbours) for sex in SEXES[:2]]) + 1
        usual = by_sex.sum(axis=0) / by_sex.sum(axis=(0, 1)) * both.sum(axis=0).clip(1000)
        filled = np.where(both > 0, both, usual.clip(max=ROUNDED_TO_NONE))
        for sex, share in zip(SEXES[:2], by_sex / by_sex.sum(axis=0), strict=True):
            found[place, sex] = filled * share
    return found


def _rows(series: Series, number: str) -> Iterator[list[str]]:
    for place, sex in sorted(series.values, key=lambda key: (key[0].code, key[1])):
        for year, column in zip(series.years, series.values[place, sex].T, strict=True):
            yield [str(place.code), sex, str(year), *map(number.format, column)]


if __name__ == "__main__":
    main()
