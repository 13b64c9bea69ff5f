"""Changing the user's populations, so that all that belongs to a place goes with it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from engine.analysis.analyses import Analyses
from engine.analysis.chart_texts import ChartTexts
from engine.analysis.places.regions import Region
from engine.bayes.settings import Settings
from engine.data.location import Location
from engine.data.population import Population, joined
from engine.data.text import plain, quoted
from engine.errors import DataError
from engine.messages import Message

Own = tuple[Population, ...]
Moves = Mapping[str, Location]
"""By the `Location.key` that a place had, what it has become."""


def with_population(own: Sequence[Population], changed: Population) -> Own:
    """In the place of all that its location had. `joined` would keep what it lacks."""
    by_key = {each.location.key: each for each in (*own, changed)}
    return joined(by_key.values(), ())


def with_every_area(own: Sequence[Population], nation: Location, **changes: Any) -> Own:
    return tuple(replace(each, **changes) if each.lies_in(nation) else each for each in own)


def renamed(own: Sequence[Population], old: Location, new: Location) -> tuple[Own, Moves]:
    """A nation takes its areas along. Refuses a name that another of its kind has."""
    found = next((each for each in own if each.location.key == old.key), None)
    within = found.within if found else None
    for other in (each for each in own if each is not found):
        is_beside = within is not None and other.lies_in(within)
        is_taken = other.location.key == new.key or (other.lies_in(new) and new.key != old.key)
        if is_taken or (is_beside and plain(other.location.name) == plain(new.name)):
            text = "The name {name} is taken by another of your places. Choose a different one."
            raise DataError(Message(text, name=quoted(new.name)))
    placed = joined((each.at(new) if each is found else each for each in own), ())
    code = new.code or next((each.code for each in placed if each.location == new), None)
    areas = {p.location.key: replace(p.location, parent=code) for p in own if p.lies_in(old)}
    moved = (
        replace(each.at(areas[each.location.key]), within=new) if each.lies_in(old) else each
        for each in placed
    )
    return tuple(moved), {old.key: new, **areas}


def moved_analyses(analyses: Analyses, moves: Moves) -> Analyses:
    adjustments = tuple(
        each
        if (place := moves.get(each.location.key, each.location)) == each.location
        else replace(each, location=place)
        for each in analyses.adjustments
    )
    return Analyses(adjustments, tuple(_moved_region(each, moves) for each in analyses.regions))


def moved_texts(texts: ChartTexts, moves: Moves) -> ChartTexts:
    """The titles that the user gave to a place's charts go with it."""
    headings = {
        tuple(
            moves[part].key if n == 1 and part in moves else part for n, part in enumerate(key)
        ): h
        for key, h in texts.headings.items()
    }
    return replace(texts, headings=headings)


def moved_settings(settings: Settings, moves: Moves) -> Settings:
    """A place's crisis years go with it."""
    for key, place in moves.items():
        if key != place.key and (years := settings.local_crisis_years(key)):
            settings = settings.with_local_crisis(key, ()).with_local_crisis(place.key, years)
    return settings


def _moved_region(region: Region, moves: Moves) -> Region:
    """A country of the world stays a member, whatever becomes of the user's series of it."""

    def moved(places: Sequence[Location]) -> tuple[Location, ...]:
        return tuple(p if p.kind == "country" and p.code else moves.get(p.key, p) for p in places)

    if (members := moved(region.members)) == region.members:
        return region
    once = tuple({member.key: member for member in members}.values())
    weights = region.weights and replace(region.weights, locations=moved(region.weights.locations))
    return replace(region, weights=weights).with_members(region.name, once)
