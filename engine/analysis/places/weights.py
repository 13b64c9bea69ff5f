"""How much each member counts in a region: a population or any other weight, by sex and year."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.data.built_in import world
from engine.data.location import Location, Sex
from engine.data.observed.age_structures import AgeStructures
from engine.data.observed.headcounts import Headcounts
from engine.errors import DataError

_BUILT_IN_YEARS = np.arange(1950.0, 2101.0)


@dataclass(frozen=True, eq=False)
class Weights:
    """`values[sex]` is (locations, years), NaN where unknown. With one year, they are fixed.

    `by_age` is there if they came from a population by age.
    """

    locations: tuple[Location, ...]
    years: Floats
    values: Mapping[Sex, Floats]
    source: str
    by_age: AgeStructures | None = None
    is_built_in: bool = False

    def __post_init__(self) -> None:
        for values in self.values.values():
            for row, column in np.argwhere((values < 0) | np.isinf(values)):
                raise DataError(
                    f"{self.source}: {values[row, column]:g} cannot be the weight of "
                    f"{self.locations[row].name}. Give a number of 0 or more."
                )

    @property
    def varies(self) -> bool:
        return len(self.years) > 1

    def sex_used(self, sex: Sex) -> Sex:
        """Whose numbers weigh a projection of `sex`: its own, else everyone's, else the other's."""
        if sex in self.values:
            return sex
        return "both" if "both" in self.values or len(self.values) > 1 else next(iter(self.values))

    def row(self, key: str) -> int | None:
        return next((i for i, place in enumerate(self.locations) if place.key == key), None)

    def at(self, key: str, sex: Sex, years: Floats) -> Floats | None:
        """Straight between the known years, and held outside them. None if there is no weight."""
        if (row := self.row(key)) is None:
            return None
        used = self.sex_used(sex)
        if used in self.values:
            values = self.values[used][row]
        else:
            values = self.values["female"][row] + self.values["male"][row]
        known = ~np.isnan(values)
        return (
            np.asarray(np.interp(years, self.years[known], values[known])) if known.any() else None
        )


def fixed_weights(weights: Mapping[Location, float], source: str) -> Weights:
    """One number a location, for all years and both sexes."""
    values = np.array(list(weights.values()), dtype=float).reshape(-1, 1)
    return Weights(tuple(weights), np.zeros(1), {"both": values}, source)


def imported_weights(population: Headcounts) -> Weights:
    years = population.years.astype(float) if len(population.years) else np.zeros(1)
    return Weights(
        population.locations, years, population.counts, population.source, population.by_age
    )


def built_in_weights(members: Sequence[Location]) -> Weights:
    """The population that ships with the program, for those members that it holds."""
    known = {
        m: m.code for m in members if m.code is not None and m.code in world.population_codes()
    }
    sexes: tuple[Sex, ...] = ("female", "male")
    values = {
        sex: np.array(
            [world.population(code, sex, _BUILT_IN_YEARS) for code in known.values()], dtype=float
        ).reshape(-1, len(_BUILT_IN_YEARS))
        for sex in sexes
    }
    source = world.population_source(known.values())
    return Weights(tuple(known), _BUILT_IN_YEARS, values, source, is_built_in=True)
