"""The data sets that come with the program. `resources/CREDITS.md` credits them."""

import csv
from dataclasses import dataclass

import numpy as np

from engine.data.calendar import Timeline
from engine.data.location import SEXES, Location
from engine.data.mortality import Mortality
from engine.data.panel import Inclusion, Panel
from engine.errors import DataError
from engine.resources import resource_path


@dataclass(frozen=True)
class Example:
    """A world data set of life expectancy at birth. `source` and `notes` go into its panel."""

    key: str
    title: str
    description: str
    source: str
    notes: tuple[str, ...]


EXAMPLES = (
    Example(
        key="wpp2024",
        title="World, UN 2024 (every tenth year)",
        description="Females and males in 187 countries, every tenth year from 1950 to 2020.",
        source="United Nations, World Population Prospects 2024 (example: every tenth year)",
        notes=(
            "This example holds snapshots of every tenth year, and 2020 is a pandemic year. "
            "For results that you will publish, use the UN's full series.",
            "Life expectancy was computed from the UN's abridged death rates, so it differs "
            "slightly from the UN's published figures.",
        ),
    ),
    Example(
        key="gapminder",
        title="World, Gapminder (every fifth year)",
        description="Both sexes together in 142 countries, every fifth year from 1952 to 2007.",
        source="Gapminder (example: every fifth year)",
        notes=("This example is for both sexes together, and ends in 2007.",),
    ),
)


def load_example(key: str = EXAMPLES[0].key) -> Panel:
    """The example with that `Example.key`."""
    example = next((example for example in EXAMPLES if example.key == key), None)
    if example is None:
        keys = " or ".join(example.key for example in EXAMPLES)
        raise DataError(f"There is no example “{key}”. Choose {keys}.")
    timeline, rows = _read(key)
    names = {int(code): name for code, name, *_ in rows}
    series = {(int(code), sex): values for code, _, sex, *values in rows}
    sexes = {sex for _, sex in series}
    return Panel(
        locations=tuple(Location(name, code) for code, name in names.items()),
        timeline=timeline,
        values={
            sex: np.array([series[code, sex] for code in names], dtype=float)
            for sex in SEXES
            if sex in sexes
        },
        inclusions=(Inclusion.DEFAULT,) * len(names),
        source=example.source,
        notes=example.notes,
    )


def load_mortality_example() -> tuple[Mortality, ...]:
    """Danish females, then males: deaths and person-years at ages 0 to 98 and 99+."""
    timeline, rows = _read("denmark")
    populations = []
    for sex in SEXES[:2]:
        deaths, exposures = (
            np.array([row[3:] for row in rows if row[:2] == [measure, sex]], dtype=float)
            for measure in ("deaths", "exposure")
        )
        populations.append(
            Mortality(
                location=Location("Denmark", 208),
                sex=sex,
                timeline=timeline,
                ages=np.arange(len(deaths)),
                rates=deaths / exposures,
                deaths=deaths,
                exposures=exposures,
                source="Statistics Denmark (example)",
            )
        )
    return tuple(populations)


def _read(name: str) -> tuple[Timeline, list[list[str]]]:
    """Each file has three columns of labels, then a column for each year."""
    with resource_path("examples", f"{name}.csv").open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    years = [int(year) for year in header[3:]]
    return Timeline(years[0], years[1] - years[0], len(years)), rows
