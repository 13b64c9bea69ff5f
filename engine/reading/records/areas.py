"""Places in their context: whether a list is one of provinces, of which country, and its total."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NoReturn

from engine.data.built_in import locations, subdivisions
from engine.data.location import Location
from engine.data.text import plain
from engine.reading.choices import Match
from engine.reading.labels import vocabulary as v


@dataclass(frozen=True)
class Hints:
    """The headings of the columns of names and of codes, and the `place` that `is_said` by the user
    or else named by the title. `ask_whole` asks whether a name is the country's or an area's.
    """

    name_heading: str
    are_countries: bool
    code_headings: tuple[str, ...]
    place: str
    is_said: bool
    matches: Mapping[str, Match]
    expects_areas: bool
    ask_whole: Callable[[str, Location], NoReturn]

    @property
    def heading(self) -> str:
        return self.name_heading or " ".join(self.code_headings)

    @property
    def country(self) -> Location | None:
        part = locations.find_part(self.place)
        return locations.find(self.place) or (locations.by_code(part.country) if part else None)


def are_areas(names: list[str], hints: Hints) -> bool:
    """They are if hardly any is a country, and something speaks for one country holding them."""
    known = {place for name in names if (place := _country(name))}
    unknown = [
        name
        for name in names
        if not (locations.find(name) or locations.looks_like_aggregate(name) or _is_national(name))
    ]
    is_promised = bool(v.COUNTRY_HEADING.search(hints.heading))
    if are_area_codes(names, hints):
        return True
    country = subdivisions.country_of(names)
    if country and unknown and _are_codes(names):
        return not is_promised
    if country and unknown:
        foreign = [p for p in known - {country} if not _is_also_an_area(p.name, country)]
        return len(foreign) <= (1 if is_promised else len(names) / 5)
    if _are_codes(names) and len(unknown) > max(2, len(names) / 4):
        return not is_promised
    namesakes = [place for place in known if _is_also_an_area(place.name)]
    if v.AREA_HEADING.search(hints.heading) and len(namesakes) == len(names):
        return not is_promised
    # A few countries among many unknown names are a coincidence. More make it a list of countries.
    if len(known) - len(namesakes) > 1 + len(unknown) // 8:
        return False
    is_named_so = v.AREA_HEADING.search(hints.heading) or v.REGION_HEADING.search(hints.heading)
    if hints.expects_areas or (is_named_so and not is_promised):
        return bool(unknown) or (len(known) == 1 and any(not locations.find(n) for n in names))
    has_total = known or any(map(_is_national, names))
    has_parent = len(unknown) > 1 and hints.country
    return not is_promised and bool(has_parent or (len(unknown) > 2 and has_total))


def are_area_codes(names: list[str], hints: Hints) -> bool:
    """AL, AR and CA are states under a heading that says so, although each is a country too."""
    is_named_so = v.AREA_HEADING.search(hints.heading) and not v.COUNTRY_HEADING.search(
        hints.heading
    )
    return bool(is_named_so and subdivisions.are_codes_of_one_country(names))


def country_holding(names: list[str], hints: Hints) -> Location | None:
    """A lone country is the total of the areas only if it heads or closes the list out of turn."""
    ends = (_country(name) for name in (names[0], names[-1]) if not _are_codes([name]))
    listed = [place for place in ends if place]
    is_sorted = len(names) > 4 and list(map(plain, names)) == sorted(map(plain, names))
    in_list = next((p for p in listed if not (is_sorted or _is_foreign_area(p))), None)
    said = hints.country if hints.is_said else None
    return said or subdivisions.country_of(names) or hints.country or in_list


def national_names(names: list[str], country: Location | None, hints: Hints) -> set[str]:
    """Those that stand for the whole country. Its name may be that of a province too."""
    totals = {name for name in names if _is_national(name, country)}
    own = [name for name in names if country and _country(name) == country]
    if country is None or not own:
        return totals
    namesakes = [name for name in names if _is_named_after(name, country)]
    sure = [name for name in own if name not in namesakes]
    if totals or sure:
        at_an_end = [name for name in sure if name in (names[0], names[-1])]
        return totals | set(at_an_end or sure)
    if len(namesakes) > 1 or len(names) == 1:  # `México` beside `Estado de México`
        return {own[0]}
    if own[0] in (names[0], names[-1]):
        hints.ask_whole(own[0], country)
    return set()


def _country(name: str) -> Location | None:
    place = locations.find(name)
    return place if place and place.kind == "country" else None


def _are_codes(names: list[str]) -> bool:
    return sum((len(n) <= 3 and n.isascii()) or n.isdecimal() for n in names) > 0.8 * len(names)


def _is_national(name: str, country: Location | None = None) -> bool:
    """`Total`, `Whole country`, or `Total Spain`."""
    words = plain(name).lstrip("0123456789 ")
    rest = v.NATIONAL.sub("", words).strip()
    return rest != words and (not rest or (country is not None and _country(rest) == country))


def _is_also_an_area(name: str, within: Location | None = None) -> bool:
    holders = subdivisions.countries_with_area(name)
    return within.code in holders if within else bool(holders)


def _is_named_after(name: str, country: Location) -> bool:
    """An area such as `México` or `Estado de México`, but not the country's official name."""
    is_official = _country(name) == country and not _is_also_an_area(name, country)
    is_area = country.code in subdivisions.countries_with_area(name, extra_words=2)
    return is_area and not is_official and locations.mentioned(name) == [country.name]


def _is_foreign_area(place: Location) -> bool:
    """Georgia is a state too."""
    return bool(subdivisions.countries_with_area(place.name) - {place.code})
