"""The UN's death rates and populations by age, which come with the program."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from engine.arrays import Floats, Ints
from engine.data.location import SEXES, Sex
from engine.resources import resource_path

ABRIDGED_AGES: Ints = np.array([0, 1, *range(5, 101, 5)])
RATES_SOURCE = "United Nations, World Population Prospects 2024 (built in: every tenth year)"


@dataclass(frozen=True, eq=False)
class WorldTable:
    """`values` has an array of (females and males, ages, `years`) for each M49 code."""

    years: Ints
    values: Mapping[int, Floats]
    revisions: Mapping[int, int]


@cache
def death_rates() -> WorldTable:
    """At `ABRIDGED_AGES`. The last year is the UN's projection, and the others its estimates."""
    return _read("death_rates.csv", len(ABRIDGED_AGES))


@cache
def populations() -> WorldTable:
    """Persons at mid-year, in groups of five years up to 100+."""
    return _read("population.csv", len(ABRIDGED_AGES) - 1)


def persons_by_age(code: int, sex: Sex, years: Sequence[float] | Floats | Ints) -> Floats:
    """(groups of five years, years). Each group grows steadily, and is held outside the table."""
    table = populations()
    # A group with nobody in it would have no logarithm, and a region no death rate there.
    logs = np.log(table.values[code].clip(0.1))
    persons = np.exp(between_years(logs, table.years, years))
    chosen: Floats = persons.sum(axis=0) if sex == "both" else persons[SEXES.index(sex)]
    return chosen


def on_abridged_ages(persons: Floats) -> Floats:
    """Groups of five years as `ABRIDGED_AGES`: a fifth of the youngest group are infants."""
    return np.concatenate([persons[:1] / 5, persons[:1] * 4 / 5, persons[1:]])


def between_years(
    values: Floats, known: Floats | Ints, years: Sequence[float] | Floats | Ints
) -> Floats:
    """Straight lines along the last axis, which has the `known` years. The ends are held."""
    position = np.interp(years, known, np.arange(len(known)))
    before, after = np.floor(position).astype(int), np.ceil(position).astype(int)
    found: Floats = values[..., before] + (position % 1) * (
        values[..., after] - values[..., before]
    )
    return found


def _read(name: str, groups: int) -> WorldTable:
    """A row for each code, sex and year, in that order: three labels, then the ages."""
    lines = resource_path(name).read_text(encoding="utf-8").splitlines()[1:]
    rows = np.loadtxt(
        (line.replace("female", "0").replace("male", "1") for line in lines), delimiter=","
    )
    years = np.unique(rows[:, 2]).astype(int)
    countries = {int(own[0, 0, 0]): own for own in rows.reshape(-1, 2, len(years), rows.shape[1])}
    return WorldTable(
        years,
        {code: own[..., 3 : 3 + groups].transpose(0, 2, 1) for code, own in countries.items()},
        {code: int(own[0, 0, -1]) for code, own in countries.items() if own.shape[2] > 3 + groups},
    )
