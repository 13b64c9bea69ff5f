"""The one gate between data by age and a life table. It mends what it can, and refuses the rest."""

from dataclasses import replace

import numpy as np

from engine.arrays import Bools, Floats
from engine.data.location import SEX_LABELS
from engine.data.mortality import Mortality
from engine.data.text import listing
from engine.errors import DataError, SettingsError
from engine.messages import Message
from engine.projection import Forecast
from engine.rates.tables.life_table import age_labels, life_expectancy
from engine.rates.tables.old_age_repair import LOWEST_LAST_AGE, repaired, unknown_rates
from engine.rates.tables.old_ages import CLOSING_AGE, OLD_AGE
from engine.rates.tables.open_group import with_open_group

FEWEST_PERIODS = 4
FEWEST_DATES = 3  # that give a drift and its variance

_HIGHEST_TYPICAL_RATE = 1.5
# A first group with less than this share of the next one's people, year for year, is infants only.
_INFANTS_ONLY = 0.35


def population_name(data: Mortality | Forecast) -> str:
    return f"{data.location.name}, {SEX_LABELS[data.sex].lower()}"


def admit(
    data: Mortality, first_age: int = 0, open_age: int = CLOSING_AGE, smooth: bool = False
) -> Mortality:
    """Rates from `first_age` on that make a life table: no age is missing, and the last is open.

    The open group starts at `open_age` or below. Zeros, single unknown rates and periods without
    data stay as they are. `smooth` smooths the oldest ages even where they have many deaths.
    """
    _check_values(data)
    _check_ages(data, first_age, 0.5)
    closed = _closed_at(repaired(_closed_at(data, max(open_age, CLOSING_AGE)), smooth), open_age)
    return _part(closed, slice(int(np.searchsorted(closed.ages, first_age)), None), slice(None))


def cut_years(
    data: Mortality, first_year: int | None, last_year: int | None, fewest: int = FEWEST_PERIODS
) -> Mortality:
    """The periods within these years, without empty ones at either end."""
    timeline = data.timeline
    inside = (timeline.starts >= (first_year or 0)) & (timeline.ends <= (last_year or np.inf))
    columns = np.flatnonzero(data.observed_periods & inside)
    if len(columns) < fewest:
        text = (
            "{whose}: the chosen years hold {count} periods of data, and a fit needs at least "
            "{fewest}. The data run from {first} to {last}."
            if fewest > 1
            else "{whose}: the chosen years hold no data. Those run from {first} to {last}."
        )
        span = {"first": timeline[0].label, "last": timeline[-1].label}
        whose = population_name(data)
        raise SettingsError(Message(text, whose=whose, count=len(columns), fewest=fewest, **span))
    kept = slice(int(columns[0]), int(columns[-1]) + 1)
    return _part(data, slice(None), kept)


def life_expectancy_at_birth(data: Mortality) -> tuple[Floats, Mortality]:
    """By period, NaN where a rate below the old ages is unknown; and the rates that gave it."""
    if data.ages[0] != 0:
        raise DataError(
            f"{population_name(data)}: the rates do not cover all ages, but start at "
            f"{data.ages[0]}. Life expectancy at birth needs them from age 0."
        )
    _check_values(data)
    _check_ages(data, 0, 1)
    closed = repaired(_closed_at(data, CLOSING_AGE), smooth=False, as_observed=True)
    return life_expectancy(closed.rates, closed.ages, closed.sex), closed


def _part(data: Mortality, rows: slice, columns: slice) -> Mortality:
    return replace(
        data,
        ages=data.ages[rows],
        timeline=data.timeline.part(*columns.indices(len(data.timeline))[:2]),
        rates=data.rates[rows, columns],
        deaths=None if data.deaths is None else data.deaths[rows, columns],
        exposures=None if data.exposures is None else data.exposures[rows, columns],
    )


def _closed_at(data: Mortality, age: int) -> Mortality:
    return with_open_group(data, max(int(np.searchsorted(data.ages, age, side="right")) - 1, 0))


def _check_values(data: Mortality) -> None:
    name = population_name(data)
    for values in (data.rates, data.deaths, data.exposures):
        if values is not None and (values < 0).any():
            row, column = np.argwhere(values < 0)[0]
            raise DataError(
                f"{name}: the value for age {age_labels(data.ages)[row]} in "
                f"{data.timeline[column].label} is negative. Correct it in the file."
            )
    rates = data.rates[: max(np.searchsorted(data.ages, CLOSING_AGE), 1)]
    if not np.isfinite(rates).any():
        raise DataError(f"{name}: no age has a death rate. Check how the file was read.")
    if np.nanmedian(rates) > _HIGHEST_TYPICAL_RATE:
        raise DataError(
            f"{name}: most death rates lie above {_HIGHEST_TYPICAL_RATE} a year. They may be per "
            "1,000, or deaths and exposures may be swapped. Check the units."
        )


def _check_ages(data: Mortality, first_age: int, largest_share: float) -> None:
    """Refuses ages that lack a rate in that share of the periods, and that cannot be extended."""
    name, ages = population_name(data), data.ages
    lacking = unknown_rates(data)[:, data.observed_periods].mean(axis=1) >= largest_share
    reached = int(np.flatnonzero(~lacking[:-1]).max(initial=-1)) + 1
    holes = lacking & (np.arange(len(ages)) < reached) & (ages >= first_age) & (ages < OLD_AGE)
    missing = _spans(data, holes) or _missing_after_infancy(data, first_age)
    if missing:
        has_deaths = data.deaths is not None and np.isfinite(data.deaths[holes]).any()
        has_exposures = data.exposures is not None and np.isfinite(data.exposures[holes]).any()
        what = "rates" if has_deaths == has_exposures else "exposures" if has_deaths else "deaths"
        raise DataError(
            f"{name}: {what} are missing at ages {listing(missing)}, and a life table needs every "
            "age. Add them to the file, with 0 where nobody died."
        )
    if ages[reached] < LOWEST_LAST_AGE:
        raise DataError(
            f"{name}: the rates do not cover all ages: they give no detail from age "
            f"{ages[reached]} up. Old ages can be extended only from {LOWEST_LAST_AGE} or later."
        )


def _spans(data: Mortality, rows: Bools) -> list[str]:
    """Such as `1-4`, for each run of these closed groups."""
    edges = data.ages[np.flatnonzero(np.diff(rows, prepend=False))].reshape(-1, 2).tolist()
    return [f"{first}-{end - 1}" if end > first + 1 else str(first) for first, end in edges]


def _missing_after_infancy(data: Mortality, first_age: int) -> list[str]:
    """Labels 0, 5, 10 may mean 0-4, or have lost 1-4. The number of people tells which."""
    ages, exposures = data.ages, data.exposures
    if exposures is None or len(ages) < 3 or ages[0] != 0 or ages[1] < 5 or first_age:
        return []
    first, second = np.nansum(exposures[:2], axis=1) / np.diff(ages[:3])
    return [f"1-{ages[1] - 1}"] if 0 < first < _INFANTS_ONLY * second else []
