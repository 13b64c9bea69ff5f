"""Adding populations to those that a user has, as nations or as the areas of one."""

from collections.abc import Sequence
from dataclasses import replace

from engine.analysis.places.areas import as_areas
from engine.data.built_in import locations
from engine.data.location import Location
from engine.data.population import Population, areas_by_nation, joined
from engine.data.text import listing, plain, quoted
from engine.errors import DataError
from engine.messages import Message

Own = tuple[Population, ...]


def nation_called(name: str, own: Sequence[Population], countries: Sequence[Location]) -> Location:
    """By its name or code. The user's own come before the world's `countries`."""
    nations, known = [each for each in own if each.within is None], locations.find(name)
    codes = {each.location: each.code for each in nations}
    for place in (*codes, *countries):
        is_known = known is not None and known.key == place.key
        if is_known or plain(name) in (plain(place.name), str(place.code or codes.get(place))):
            return place
    text = Message(
        "Neither the run's countries nor your own populations{own} have one called {name}, so no "
        "areas can lie within it. Check the name, or add the nation first.",
        own=f" ({listing([place.name for place in codes])})" if codes else "",
        name=quoted(name),
    )
    raise DataError(text)


def with_areas(
    own: Sequence[Population], found: Sequence[Population], nation: Location, scale: bool = False
) -> Own:
    """They join its earlier areas, and follow it as those do. Its own rows are passed over."""
    own = joined(own, ())
    code = next((each.code for each in own if each.location.key == nation.key), None)
    earlier = areas_by_nation(own).get(nation.key, ())
    places = {plain(each.location.name): each.location for each in earlier}
    areas = [
        each.at(places.get(plain(each.location.name), each.location))
        for each in as_areas(found, nation, code)
    ]
    follows = earlier[0].follows if earlier else areas[0].follows
    scaled = scale or any(each.scaled for each in earlier)
    return tuple(
        replace(each, follows=follows, scaled=scaled, yearly=True) if each.lies_in(nation) else each
        for each in joined(own, areas)
    )
