"""What the program knows of the world without a file: populations and map outlines."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from engine.arrays import Floats
from engine.data.built_in.world_by_age import between_years, populations
from engine.data.location import SEXES, Sex
from engine.resources import resource_path

POPULATION_SOURCE = (
    "United Nations, World Population Prospects 2024 (medium variant; every tenth year, "
    "interpolated)"
)
_REVISION = 2024
MAP_SOURCE = "Natural Earth. Boundaries imply no opinion on the status of any territory."


@dataclass(frozen=True, eq=False)
class Outline:
    """A country on the map, by M49 code; `code` is None for land that has none.

    Each ring is a closed (points, 2) array of longitude and latitude; fill them by the even-odd
    rule, as some are holes. Land across the date line runs on past 180° east. `centre` is that of
    the largest ring, where a marker can stand for a country too small to see. `area` is in km².
    """

    code: int | None
    name: str
    rings: tuple[Floats, ...]
    centre: tuple[float, float]
    area: float


@cache
def outlines() -> tuple[Outline, ...]:
    """All land but Antarctica, one outline a code."""
    countries = json.loads(resource_path("outlines.json").read_text(encoding="utf-8"))
    return tuple(
        Outline(
            code=country["code"],
            name=country["name"],
            rings=tuple(np.reshape(ring, (-1, 2)).astype(float) for ring in country["rings"]),
            centre=tuple(country["centre"]),
            area=country["area"],
        )
        for country in countries
    )


def population_codes() -> frozenset[int]:
    """The M49 codes for which `population` has an answer."""
    return frozenset(populations().values)


def population(code: int, sex: Sex, years: Sequence[float] | Floats) -> Floats | None:
    """Persons at mid-year, or None for a country that is not built in.

    Growth is taken as steady between every tenth year, and as nil before 1950 and after 2100.
    """
    table = populations()
    if code not in table.values:
        return None
    persons = np.exp(between_years(np.log(table.values[code].sum(axis=1)), table.years, years))
    total: Floats = persons.sum(axis=0) if sex == "both" else persons[SEXES.index(sex)]
    return total


def population_source(codes: Iterable[int]) -> str:
    """It names the earlier revision too, if one of these countries comes from there."""
    earlier = sum(populations().revisions[code] < _REVISION for code in codes)
    also = f", and its 2022 revision for {earlier} of the members" if earlier else ""
    return POPULATION_SOURCE + also
