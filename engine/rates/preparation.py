"""Cuts a population's rates to the chosen years and ages."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from engine.data.location import SEXES, Sex
from engine.data.mortality import Mortality
from engine.errors import SettingsError
from engine.rates.settings import RatesSettings
from engine.rates.tables.gate import admit
from engine.rates.tables.gate import population_name as population_name
from engine.rates.tables.open_group import highest_row_with_deaths, with_open_group

BySex = tuple[Mortality, ...]
"""The death rates of all the sexes known of one location."""

FEWEST_PERIODS = 4
FEWEST_DATES = 3  # that give a drift and its variance
_FEWEST_AGES = 3


def by_location(mortality: Iterable[Mortality]) -> list[BySex]:
    """Sorted by name."""
    grouped: dict[str, list[Mortality]] = {}
    for data in mortality:
        grouped.setdefault(data.location.key, []).append(data)
    return sorted(map(tuple, grouped.values()), key=lambda own: own[0].location.name.casefold())


def sexes_of(mortality: Iterable[Mortality]) -> tuple[Sex, ...]:
    present = {data.sex for data in mortality}
    return tuple(sex for sex in SEXES if sex in present)


def prepare(data: Mortality, settings: RatesSettings, fewest: int = FEWEST_PERIODS) -> Mortality:
    """The data that a fit sees, through the gate. Zeros and gaps are still as observed."""
    chosen = cut_years(data, settings.first_year, settings.last_year, fewest)
    chosen = admit(chosen, settings.first_age, settings.open_age, settings.smooth_old_ages)
    last = highest_row_with_deaths(chosen) if len(chosen.ages) else -1
    if last + 1 < _FEWEST_AGES:
        raise SettingsError(
            f"{population_name(data)}: fewer than {_FEWEST_AGES} age groups with deaths lie "
            f"between the ages {settings.first_age} and {settings.open_age}. Widen the ages, or "
            "open a file with rates by age."
        )
    if last == len(chosen.ages) - 1:
        return chosen
    note = (
        f"Ages from {chosen.ages[last]} up form one group, since most periods have no deaths "
        "above it."
    )
    return with_open_group(replace(chosen, notes=(*chosen.notes, note)), last)


def cut_years(
    data: Mortality, first_year: int | None, last_year: int | None, fewest: int = FEWEST_PERIODS
) -> Mortality:
    """The periods within these years, without empty ones at either end."""
    timeline = data.timeline
    inside = (timeline.starts >= (first_year or 0)) & (timeline.ends <= (last_year or np.inf))
    columns = np.flatnonzero(data.observed_periods & inside)
    if len(columns) < fewest:
        raise SettingsError(
            f"{population_name(data)}: the chosen years hold {len(columns)} periods of data, and "
            f"a fit needs at least {fewest}. The data run from {timeline[0].label} to "
            f"{timeline[-1].label}."
        )
    kept = slice(int(columns[0]), int(columns[-1]) + 1)
    return replace(
        data,
        timeline=timeline.part(kept.start, kept.stop),
        rates=data.rates[:, kept],
        deaths=None if data.deaths is None else data.deaths[:, kept],
        exposures=None if data.exposures is None else data.exposures[:, kept],
    )
