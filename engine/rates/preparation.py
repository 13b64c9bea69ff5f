"""Cuts a population's rates to the chosen years and ages, and groups its sexes."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from engine.data.location import SEXES, Sex
from engine.data.mortality import Mortality
from engine.errors import LifeGUIError, SettingsError
from engine.rates.settings import RatesSettings
from engine.rates.tables.gate import FEWEST_DATES, FEWEST_PERIODS, admit, cut_years, population_name
from engine.rates.tables.open_group import highest_row_with_deaths, with_open_group

BySex = tuple[Mortality, ...]
"""The death rates of all the sexes known of one location."""

_FEWEST_AGES = 3
_PAIR: tuple[Sex, ...] = ("female", "male")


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


def prepare_groups(
    population: Sequence[Mortality], sexes: Sequence[Sex], settings: RatesSettings, fewest: int
) -> list[list[Mortality]]:
    """The prepared data, in the groups that are fitted together."""
    by_sex = {data.sex: data for data in population}
    for sex in sexes:
        if sex not in by_sex:
            raise SettingsError(
                f"{population[0].location.name}: there are no rates for the sex “{sex}”, only for "
                f"{' and '.join(by_sex)}."
            )
    origins = [(data.built_in, data.lender) for data in population if data.sex in _PAIR]
    is_pair = len(origins) == 2 and origins[0] == origins[1]
    if not (settings.variant.joint and is_pair and set(_PAIR) & set(sexes)):
        return [[prepare(by_sex[sex], settings, fewest)] for sex in sexes]
    apart = [prepare(by_sex[sex], settings, fewest) for sex in _PAIR]
    common = replace(settings, open_age=max(min(int(data.ages[-1]) for data in apart), 10))
    start = max(data.timeline.start for data in apart)
    female, male = (
        cut_years(prepare(by_sex[sex], common, fewest), start, None, fewest) for sex in _PAIR
    )
    matching = female.timeline == male.timeline and np.array_equal(female.ages, male.ages)
    groups = [[female, male]] if matching else [[data] for data in apart]
    return groups + [[prepare(by_sex[sex], settings, fewest)] for sex in sexes if sex not in _PAIR]


def partners_of(
    groups: Sequence[Sequence[Mortality]], population: Sequence[Mortality], settings: RatesSettings
) -> list[Mortality]:
    """The other sex, if only one is fitted.

    It steadies the graduation, so that a result is the same whether or not both are asked for.
    """
    fitted = [data for group in groups for data in group if data.sex in _PAIR]
    for data in population:
        if len(fitted) == 1 and data.sex in _PAIR and data.sex != fitted[0].sex:
            with suppress(LifeGUIError):  # a fault in the other sex is none of this one's
                partner = prepare(data, settings, FEWEST_DATES)
                return [partner] * (partner.timeline == fitted[0].timeline)
    return []
