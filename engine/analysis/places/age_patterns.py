"""Whose death rates give a place its age pattern. Every tab, command and report asks here."""

from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from engine.analysis.places.member_ages import age_structure
from engine.analysis.places.own_members import own_weights
from engine.analysis.places.regions import Region
from engine.arrays import Floats
from engine.data.built_in.world_by_age import ABRIDGED_AGES, between_years
from engine.data.calendar import Timeline
from engine.data.location import SEXES, Location, Sex
from engine.data.mortality import Mortality
from engine.data.population import Population
from engine.errors import DataError
from engine.messages import Message, join
from engine.rates.patterns.built_in import built_in_rates, lent, pooled_rates, usual_lender
from engine.rates.patterns.world_pattern import world_pattern
from engine.rates.preparation import BySex
from engine.rates.tables.gate import admit
from engine.rates.tables.shocks import last_shock
from engine.rates.tables.single_ages import regrouped_log_rates
from engine.rates.tables.steady_rates import starting_log_rates

_BOYS_A_GIRL = 1.05
_POOLED_YEARS = 5


def age_pattern(
    place: Location,
    sexes: Collection[Sex],
    own: Sequence[Population],
    regions: Iterable[Region] = (),
    saved: BySex = (),
) -> BySex:
    """Its own rates; else its nation's own; else the UN's. A region pools its members'.

    Each of `sexes` comes from the first of those that has it, and own rates are listed first.
    `saved` are what its last results were made from: they come after its own rates, if the user
    chose them.
    """
    by_key = {each.location.key: each for each in own}
    population = by_key.get(place.key)
    nation = population.within if population else None
    region = next((each for each in regions if each.location.key == place.key), None)
    national = _own_rates(by_key.get(nation.key)) if nation else ()

    def usual() -> BySex:
        if region:
            return _of_members(region, sexes, own)
        theirs = built_in_rates(place, usual_lender(nation or place))
        return _completed(lent(national, place), sexes, lambda: theirs)

    def chosen() -> BySex:
        if not _from_birth(saved):
            return usual()
        unasked = {data.lender for data in (*usual(), *built_in_rates(place))} | {""}
        is_chosen = not saved[0].is_stand_in or saved[0].lender not in unasked
        return _completed(saved * is_chosen, sexes, usual)

    rates = _own_rates(population)
    if rates and nation:
        steadying = {data.sex: data for data in age_pattern(nation, SEXES, own) if not data.lender}
        rates = tuple(_within(data, steadying.get(data.sex)) for data in rates)
    return _completed(rates, sexes, chosen)


def pattern_of(place: Location, sex: Sex, own: Sequence[Population]) -> Mortality:
    """That of one sex of a country or an area."""
    return next(data for data in age_pattern(place, [sex], own) if data.sex == sex)


def credited_rates(population: Population) -> BySex:
    """Its rates under its source, which the user may have reworded."""
    return tuple(replace(data, source=population.source) for data in population.rates)


def abridged_log_rates(data: Mortality, dates: Floats) -> Floats:
    """(`ABRIDGED_AGES`, dates). Of a user's rates, the last before any shock serve all dates."""
    if data.built_in:
        return between_years(np.log(data.rates), data.timeline.middles, dates)
    data = admit(data)
    shock, ends = last_shock(data), data.timeline.ends
    usable = data.observed_periods & (ends <= (shock.last_year if shock else np.inf))
    last = ends[usable][-1]
    recent = usable & (ends > last - _POOLED_YEARS)
    log_rates = starting_log_rates(data, recent, world_pattern(last))
    log_rates = regrouped_log_rates(log_rates, data.ages, data.sex, ABRIDGED_AGES)
    return np.tile(log_rates[:, np.newaxis], len(dates))


def _own_rates(population: Population | None) -> BySex:
    return _from_birth(credited_rates(population)) if population else ()


def _from_birth(rates: BySex) -> BySex:
    return tuple(data for data in rates if data.ages[0] == 0)


def _within(data: Mortality, nation: Mortality | None) -> Mortality:
    with suppress(DataError):  # a fault in the nation's rates is none of the area's
        return replace(data, nation=nation and admit(nation))
    return data


def _completed(found: BySex, sexes: Collection[Sex], otherwise: Callable[[], BySex]) -> BySex:
    """With the sexes that it lacks from `otherwise`, or all from there if it has none."""
    by_sex = {data.sex: data for data in found}
    if "both" in sexes and by_sex.keys() == {"female", "male"}:
        by_sex |= _together(by_sex["female"], by_sex["male"])
    if not found:
        return otherwise()
    lacking = set(sexes) - by_sex.keys()
    return (*by_sex.values(), *(d for d in (otherwise() if lacking else ()) if d.sex in lacking))


def _together(female: Mortality, male: Mortality) -> dict[Sex, Mortality]:
    """Weighted by their people, or by the survivors of their life tables. Empty if they differ."""
    if female.timeline != male.timeline or not np.array_equal(female.ages, male.ages):
        return {}
    pair, both = (female, male), replace(female, sex="both", deaths=None, nation=None)
    if female.exposures is not None and male.exposures is not None:
        weights = np.array([female.exposures, male.exposures])
        both = replace(both, exposures=weights.sum(axis=0))
    else:
        widths = np.diff(female.ages, append=female.ages[-1] + 5)[:, np.newaxis]
        hazards = np.nan_to_num([data.rates * widths for data in pair])
        weights = np.exp(hazards / 2 - hazards.cumsum(axis=1)) * [[[1]], [[_BOYS_A_GIRL]]]
        both = replace(both, exposures=None)
    deaths = np.where(weights == 0, 0, weights * [data.rates for data in pair]).sum(axis=0)
    people = weights.sum(axis=0)
    return {"both": replace(both, rates=deaths / np.where(people > 0, people, np.nan))}


def _of_members(region: Region, sexes: Collection[Sex], own: Sequence[Population]) -> BySex:
    keys = {member.key for member in region.members}
    sized = own_weights(region, [each for each in own if each.location.key in keys])
    region = replace(region, weights=sized or region.weights)
    patterns = [[pattern_of(member, sex, own) for member in region.members] for sex in sexes]
    if all(data.built_in for members in patterns for data in members):
        return pooled_rates(region.location, region.members)
    return tuple(_pooled(region, members) for members in patterns)


def _pooled(region: Region, members: Sequence[Mortality]) -> Mortality:
    """One life table, at the last date of the user's rates."""
    first, place = members[0], region.location
    if all(data.lender and data.rates is first.rates for data in members):
        return replace(first, location=place)
    year = max(data.timeline[-1].end for data in members if not data.built_in)
    dates, people = np.array([float(year)]), []
    for data in members:
        weight = region.weight(data.location, data.sex, dates)
        by_age = age_structure(data.location, data.sex, dates, region.weights)
        people.append(by_age * (0 if weight is None else weight))
    rates = [np.exp(abridged_log_rates(data, dates)) for data in members]
    return Mortality(
        place,
        first.sex,
        Timeline(year, 1, 1),
        ABRIDGED_AGES,
        np.average(rates, axis=0, weights=people if np.any(people) else None),
        source=join(dict.fromkeys(data.source for data in members), "; "),
        lender=Message("its members"),
    )
