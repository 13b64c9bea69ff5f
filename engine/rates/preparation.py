"""Cuts a population's rates to the chosen years and ages."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from engine.arrays import Floats
from engine.data.mortality import Mortality
from engine.data.population import SEX_LABELS, SEXES, Sex
from engine.errors import DataError, SettingsError
from engine.projection import Forecast
from engine.rates.life_table import age_labels, life_expectancy
from engine.rates.settings import RatesSettings

Population = tuple[Mortality, ...]
"""All the sexes known of one location."""

FEWEST_PERIODS = 4
_FEWEST_AGES = 3
_LARGEST_MISSING_SHARE = 0.25
_HIGHEST_TYPICAL_RATE = 1.5


def by_location(mortality: Iterable[Mortality]) -> list[Population]:
    """Sorted by name."""
    grouped: dict[str, list[Mortality]] = {}
    for data in mortality:
        grouped.setdefault(data.location.key, []).append(data)
    return sorted(map(tuple, grouped.values()), key=lambda own: own[0].location.name.casefold())


def sexes_of(mortality: Iterable[Mortality]) -> tuple[Sex, ...]:
    present = {data.sex for data in mortality}
    return tuple(sex for sex in SEXES if sex in present)


def population_name(data: Mortality | Forecast) -> str:
    return f"{data.location.name}, {SEX_LABELS[data.sex].lower()}"


def prepare(data: Mortality, settings: RatesSettings) -> Mortality:
    """The data that a fit sees. Zeros and gaps are still as observed."""
    chosen = cut_years(data, settings.first_year, settings.last_year)
    _check_values(chosen)
    first = int(np.searchsorted(chosen.ages, settings.first_age))
    wanted = int(np.searchsorted(chosen.ages, settings.open_age, side="right")) - 1
    last = min(wanted, _highest_row_with_deaths(chosen))
    if last - first + 1 < _FEWEST_AGES:
        raise SettingsError(
            f"{population_name(data)}: fewer than {_FEWEST_AGES} age groups with deaths lie "
            f"between the ages {settings.first_age} and {settings.open_age}. Widen the ages, or "
            "open a file with rates by age."
        )
    if last < wanted:
        note = (
            f"Ages from {chosen.ages[last]} up form one group, since most periods have no deaths "
            "above it."
        )
        chosen = replace(chosen, notes=(*chosen.notes, note))
    return _with_ages(chosen, first, last)


def cut_years(data: Mortality, first_year: int | None, last_year: int | None) -> Mortality:
    """The periods within these years, without empty ones at either end."""
    timeline = data.timeline
    known = np.isfinite(data.rates).any(axis=0)
    inside = (timeline.starts >= (first_year or 0)) & (timeline.ends <= (last_year or np.inf))
    columns = np.flatnonzero(known & inside)
    if len(columns) < FEWEST_PERIODS:
        raise SettingsError(
            f"{population_name(data)}: the chosen years hold {len(columns)} periods of data, and "
            f"a fit needs at least {FEWEST_PERIODS}. The data run from {timeline[0].label} to "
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


def _check_values(data: Mortality) -> None:
    name = population_name(data)
    for values in (data.rates, data.deaths, data.exposures):
        if values is not None and (values < 0).any():
            row, column = np.argwhere(values < 0)[0]
            raise DataError(
                f"{name}: the value for age {age_labels(data.ages)[row]} in "
                f"{data.timeline[column].label} is negative. Correct it in the file."
            )
    if np.nanmedian(data.rates[: max(np.searchsorted(data.ages, 100), 1)]) > _HIGHEST_TYPICAL_RATE:
        raise DataError(
            f"{name}: most death rates lie above {_HIGHEST_TYPICAL_RATE} a year. They may be per "
            "1,000, or deaths and exposures may be swapped. Check how the file was read."
        )
    missing = ~np.isfinite(data.rates).any(axis=0)
    if missing.mean() > _LARGEST_MISSING_SHARE:
        raise DataError(
            f"{name}: {missing.sum()} of {missing.size} periods have no rates, the last of them "
            f"{data.timeline[np.flatnonzero(missing)[-1]].label}. Choose a later first year."
        )


def _highest_row_with_deaths(data: Mortality) -> int:
    """The oldest group that, with all above it, has deaths in at least half of the periods."""
    at_or_above = np.logical_or.accumulate((data.rates > 0)[::-1], axis=0)[::-1]
    return int(np.count_nonzero(at_or_above.mean(axis=1) >= 0.5)) - 1


def _with_ages(data: Mortality, first: int, last: int) -> Mortality:
    rates = np.where(np.isfinite(data.rates), data.rates, np.nan)[first : last + 1]
    deaths = exposures = None
    if data.exposures is not None:
        counted = data.rates * data.exposures if data.deaths is None else data.deaths
        # A count without its partner would bias the open group's rate.
        paired = np.isfinite(counted) & np.isfinite(data.exposures)
        deaths, exposures = (
            _summed_from(np.where(paired, counts, np.nan), last)[first:]
            for counts in (counted, data.exposures)
        )
        rates[-1] = deaths[-1] / np.where(exposures[-1] > 0, exposures[-1], np.nan)
    elif last < len(data.ages) - 1:
        rates[-1] = [_open_rate(column[last:], data, last) for column in data.rates.T]
    return replace(
        data, ages=data.ages[first : last + 1], rates=rates, deaths=deaths, exposures=exposures
    )


def _summed_from(counts: Floats, row: int) -> Floats:
    above = counts[row:]
    total = np.where(np.isfinite(above).any(axis=0), np.nansum(above, axis=0), np.nan)
    return np.vstack([counts[:row], total])


def _open_rate(rates: Floats, data: Mortality, row: int) -> float:
    """Without exposures, the one rate that gives the life expectancy of these oldest groups."""
    defined = np.logical_and.accumulate(np.isfinite(rates))
    positive = np.flatnonzero(defined & (rates > 0))
    if not positive.size:
        return np.nan
    count = positive[-1] + 1
    ages = data.ages[row : row + count]
    return float(1 / life_expectancy(rates[:count], ages, data.sex, int(ages[0])))
