"""From files to what the models are given. This is where the reader meets the life table.

Every function refuses, naming the choice, if a file leaves something open that `choices` does not
settle. `sex` selects a sex, or names that of a file which does not say.
"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Literal, TypeVar

from engine.data.location import Sex
from engine.data.mortality import Mortality
from engine.data.observed.headcounts import Headcounts
from engine.data.observed.observations import Observations
from engine.data.panel import Panel
from engine.data.population import Population
from engine.loading.assembly import Loaded, assemble, of_sex
from engine.progress import Progress, ignore_progress, part_of
from engine.reading.choices import Choices, Wanted
from engine.reading.files.containers import open_sheets
from engine.reading.pipeline import Reading, interpret

__all__ = [
    "Loaded",
    "assemble",
    "load_mortality",
    "load_own_series",
    "load_panel",
    "load_population",
    "read_files",
]

T = TypeVar("T")


def read_files(
    paths: Sequence[Path],
    sex: Sex | None = None,
    progress: Progress = ignore_progress,
    choices: Choices | None = None,
    wanted: Wanted = "anything",
) -> tuple[Observations, Reading]:
    """All values of that sex, and the reading with its findings."""
    choices = choices or Choices()
    choices = replace(choices, general=replace(choices.general, sex=sex or choices.general.sex))
    sheets = open_sheets(paths, part_of(progress, 0, 0.5))
    reading = interpret(sheets, choices, wanted, part_of(progress, 0.5, 1))
    return of_sex(reading.settled(), sex), reading


def load_panel(
    paths: Sequence[Path],
    sex: Sex | None = None,
    progress: Progress = ignore_progress,
    choices: Choices | None = None,
    wanted: Literal["life expectancy", "areas", "projection"] = "life expectancy",
) -> Panel:
    """Observed life expectancy at birth, as given or by life table. Aggregates are set aside.

    "areas" takes unknown names for areas; "projection" keeps projected periods and aggregates.
    """
    return _given(_load(paths, sex, progress, choices, wanted, with_series=False).panel)


def load_own_series(
    paths: Sequence[Path],
    sex: Sex | None = None,
    progress: Progress = ignore_progress,
    choices: Choices | None = None,
    areas: bool = False,
    known: Sequence[Population] = (),
) -> Loaded:
    """Its `series` hold all that was observed of each location, at every date.

    `areas` takes unknown names for areas. For a `known` population, a size is enough.
    """
    return _load(paths, sex, progress, choices, "areas" if areas else "own series", known)


def load_mortality(
    paths: Sequence[Path],
    sex: Sex | None = None,
    progress: Progress = ignore_progress,
    choices: Choices | None = None,
) -> tuple[Mortality, ...]:
    """Observed death rates by age, for each location and sex."""
    return _load(paths, sex, progress, choices, "mortality").mortality


def load_population(
    paths: Sequence[Path],
    sex: Sex | None = None,
    progress: Progress = ignore_progress,
    choices: Choices | None = None,
) -> Headcounts:
    """Population or other weights, projections included."""
    return _given(_load(paths, sex, progress, choices, "population").population)


def _load(
    paths: Sequence[Path],
    sex: Sex | None,
    progress: Progress,
    choices: Choices | None,
    wanted: Wanted,
    known: Sequence[Population] = (),
    with_series: bool = True,
) -> Loaded:
    observations, reading = read_files(paths, sex, part_of(progress, 0, 0.9), choices, wanted)
    rest = part_of(progress, 0.9, 1)
    return assemble(observations, reading.findings, wanted, rest, known, with_series)


def _given(value: T | None) -> T:
    assert value is not None, "`assemble` refuses what does not hold the wanted kind"
    return value
