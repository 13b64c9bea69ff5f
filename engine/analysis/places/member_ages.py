"""A member's age structure in any year: the UN's, or that of the region's own population file."""

import numpy as np

from engine.analysis.places.weights import Weights
from engine.arrays import Floats, Ints
from engine.data.built_in.world_by_age import (
    between_years,
    death_rates,
    on_abridged_ages,
    persons_by_age,
    populations,
)
from engine.data.location import SEXES, Location, Sex
from engine.data.observed.age_structures import spread_within
from engine.data.observed.observations import NONE
from engine.rates.patterns.built_in import countries_in, usual_lender

_LEAST_RATIO = 1e-6  # an age without people in any member would have no death rate


def age_structure(place: Location, sex: Sex, years: Floats, weights: Weights | None) -> Floats:
    """(abridged ages, years): the shares of its population.

    A file's structures are met in their own years. Their ratio to the UN's runs straight between
    those, and is held outside them, so that the population goes on ageing.
    """
    persons = _built_in(place, sex, years)
    if own := _own_structures(weights, place, sex):
        persons *= np.mean([_ratios(place, *each, years) for each in own], axis=0)
    return np.asarray(persons / persons.sum(axis=0))


def brings_ages(weights: Weights | None, place: Location, sex: Sex) -> bool:
    return bool(_own_structures(weights, place, sex))


def _own_structures(
    weights: Weights | None, place: Location, sex: Sex
) -> list[tuple[Sex, Ints, Floats]]:
    """The years and shares of that sex, or else of those that the file has."""
    if weights is None or (by_age := weights.by_age) is None:
        return []
    of_place = by_age.locations == weights.row(place.key)
    found = {
        each: (each, by_age.years[rows], by_age.older[rows])
        for number, each in enumerate(SEXES)
        if (rows := of_place & (by_age.sexes == number)).any()
    }
    nearest = found.get(sex) or found.get("both")
    return [nearest] if nearest else list(found.values())


def _ratios(place: Location, sex: Sex, dates: Ints, older: Floats, years: Floats) -> Floats:
    last_estimated = death_rates().years[-2]
    usual = _built_in(place, sex, np.where(dates == NONE, last_estimated, dates).astype(float))
    own = np.column_stack([spread_within(*pair) for pair in zip(older, usual.T, strict=True)])
    return between_years((own / usual).clip(_LEAST_RATIO), dates, years)


def _built_in(place: Location, sex: Sex, years: Floats) -> Floats:
    """Its own, or else its lender's."""
    own = place.kind == "country" and place.code in populations().values
    codes = (place.code or 0,) if own else countries_in(usual_lender(place))
    persons = on_abridged_ages(np.sum([persons_by_age(code, sex, years) for code in codes], axis=0))
    return np.asarray(persons / persons.sum(axis=0))
