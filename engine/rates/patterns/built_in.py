"""Death rates for a population that brings none: the UN's, of its own or of a lender."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache

import numpy as np

from engine.arrays import Floats
from engine.cautions import Caution, Gravity
from engine.data.built_in import locations
from engine.data.built_in.world_by_age import (
    ABRIDGED_AGES,
    RATES_SOURCE,
    death_rates,
    on_abridged_ages,
    persons_by_age,
)
from engine.data.calendar import Timeline
from engine.data.location import SEXES, Location
from engine.data.mortality import Mortality
from engine.errors import SettingsError
from engine.messages import Message, field_of
from engine.rates.tables.life_table import life_expectancy

_NOTICEABLE_LOSS = 0.3  # years of e0
_PANDEMIC_NOTE = (
    "The pandemic marks the UN's rates for 2020, so the mean of its log rates for 2010 and its "
    "projection for 2030 stands in for them."
)


def lenders() -> tuple[Location, ...]:
    """All that have built-in rates: the world and its regions, then the countries."""
    regions = (region.location for region in locations.regions())
    return tuple(place for place in (*regions, *locations.countries()) if countries_in(place))


def usual_lender(place: Location) -> Location:
    """Itself if it can; else its country, the smallest UN region around it, or the world."""
    part = locations.find_part(place.name) if place.code is None else None
    code = place.parent if place.kind == "area" else part.country if part else place.code
    around = (locations.region_of(code, level) for level in (2, 1))
    candidates = (locations.by_code(code or 0), *around, locations.by_code(locations.WORLD))
    return next(found for found in candidates if found and countries_in(found))


def built_in_rates(place: Location, lender: Location | None = None) -> tuple[Mortality, ...]:
    """Females, males and both sexes, under the name of `place`."""
    lender = lender or usual_lender(place)
    codes = countries_in(lender)
    if not codes:
        raise SettingsError(
            f"There are no built-in death rates for {lender.name}. Choose another country, or a "
            f"region such as {usual_lender(lender).name}."
        )
    return lent(_population(lender, codes), place)


def pooled_rates(region: Location, members: Iterable[Location]) -> tuple[Mortality, ...]:
    """Of the members together. If none has rates of its own, of those who would lend them."""
    places = list(members)
    codes = {code for member in places for code in countries_in(member)}
    if not codes:
        return built_in_rates(region, usual_lender(places[0]))
    return _population(region, tuple(sorted(codes)))


def lent(population: Iterable[Mortality], place: Location) -> tuple[Mortality, ...]:
    """Any population's rates as the age pattern of `place`. They say whose they are."""

    def as_its(data: Mortality) -> Mortality:
        if data.location.key == place.key:
            return replace(data, location=place)
        caution = _borrowed(data.location)
        lender, cautions = field_of(caution.finding, "lender"), (*data.cautions, caution)
        return replace(data, location=place, lender=lender, cautions=cautions)

    return tuple(map(as_its, population))


def whose_pattern(data: Mortality) -> Message:
    """For the subtitle of all that is derived from these rates."""
    if data.built_in:
        return Message("the UN's age pattern of {name}", name=data.lender or data.location.name)
    if data.lender:
        return Message("the age pattern of {name}", name=data.lender)
    return Message("its own age pattern")


def _borrowed(lender: Location) -> Caution:
    unspecific = lender.code == locations.WORLD
    name = Message("the world") if unspecific else lender.name
    text = (
        "The age pattern is borrowed from {lender}; only life expectancy at birth is this "
        "population's own."
    )
    return Caution(
        Message(text, lender=name),
        short=Message("The age pattern is borrowed from {lender}.", lender=name),
        cure="Choose a similar country or region to borrow from." * unspecific,
        gravity=Gravity.WARNING if unspecific else Gravity.NOTE,
        kind="borrowed-pattern",
    )


def countries_in(place: Location) -> tuple[int, ...]:
    """Those with built-in rates: the country itself, or the members of a UN region."""
    if place.kind == "area":
        return ()
    regions = {region.location.code: region.members for region in locations.regions()}
    codes = regions.get(place.code) or (place.code or 0,)
    return tuple(code for code in codes if code in death_rates().values)


def _population(place: Location, codes: tuple[int, ...]) -> tuple[Mortality, ...]:
    rates, bridged = _pooled(codes)
    years = death_rates().years
    timeline = Timeline(int(years[0]), int(years[1] - years[0]), len(years) - 1)
    notes = (_PANDEMIC_NOTE,) * bridged
    return tuple(
        Mortality(
            place,
            sex,
            timeline,
            ABRIDGED_AGES,
            own,
            source=RATES_SOURCE,
            notes=notes,
            built_in=True,
        )
        for sex, own in zip(SEXES, rates, strict=True)
    )


@cache
def _pooled(codes: tuple[int, ...]) -> tuple[Floats, bool]:
    """(`SEXES`, ages, estimated years), and whether the last year had to be bridged."""
    table = death_rates()
    persons = np.array(
        [
            [on_abridged_ages(persons_by_age(code, sex, table.years)) for sex in SEXES[:2]]
            for code in codes
        ]
    )
    deaths = (np.array([table.values[code] for code in codes]) * persons).sum(axis=0)
    exposed = persons.sum(axis=0)
    rates = np.concatenate([deaths / exposed, [deaths.sum(axis=0) / exposed.sum(axis=0)]])
    calm = np.sqrt(rates[..., -3] * rates[..., -1])
    e0 = life_expectancy(np.column_stack([calm[-1], rates[-1, :, -2]]), ABRIDGED_AGES, "both")
    bridged = bool(e0[0] - e0[1] > _NOTICEABLE_LOSS)
    if bridged:
        rates[..., -2] = calm
    return rates[..., :-1], bridged
