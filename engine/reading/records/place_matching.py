"""Turns the names and codes in a table into locations."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from engine.data import locations
from engine.data.population import Location
from engine.data.text import plain, tidied
from engine.reading.choices import Match
from engine.reading.labels import vocabulary as v

UNNAMED = "Unnamed location"

# Countries that share their name with a state or a province.
_ALSO_AREAS = frozenset({268, 442, 562, 308})
_NUTS = re.compile(r"[A-Za-z]{2}[0-9A-Za-z]{1,3}")


class Label(NamedTuple):
    """All that a row says of its place. `codes` has an entry for each column of codes."""

    name: str = ""
    codes: tuple[str, ...] = ()
    area: str = ""
    area_code: str = ""
    kind: str = ""


@dataclass(frozen=True)
class Setting:
    """The headings of the columns of names and of codes, and the place that the title names."""

    heading: str
    code_headings: tuple[str, ...]
    place: str
    matches: Mapping[str, Match]
    expects_areas: bool = False


def identify(labels: list[Label], setting: Setting) -> list[Location]:
    """A location for each label."""
    trusted = _trusted_codes(labels, setting)
    places = [_place(label, trusted, setting) for label in labels]
    places = _with_stand_ins(places)
    if any(label.area for label in labels):
        named = locations.find(setting.place)
        countries = [named if named and place.code is None else place for place in places]
        return [_area_in(place, label) for label, place in zip(labels, countries, strict=True)]
    places = _with_nuts_areas(labels, places)
    return _as_areas(labels, places, setting) if _are_areas(labels, places, setting) else places


def _code_of(text: str) -> int | None:
    if text.isdecimal():
        return int(text) if len(text) < 8 else None
    place = locations.find(text)
    return place.code if place else None


def _trusted_codes(labels: list[Label], setting: Setting) -> list[int]:
    """Codes count if they agree with the names. Ranks and a publisher's own numbers do not."""
    named = [(locations.find(label.name), label.codes) for label in labels]
    trusted = []
    for index, heading in enumerate(setting.code_headings):
        agree = [
            place.code == code or locations.by_code(code) == place
            for place, codes in named
            if place and place.kind == "country" and (code := _code_of(codes[index])) is not None
        ]
        is_promised = v.M49_HEADING.search(heading) or not any(label.name for label in labels)
        if sum(agree) >= 0.8 * len(agree) and (agree or is_promised):
            trusted.append(index)
    return trusted


def _place(label: Label, trusted: list[int], setting: Setting) -> Location:
    codes = [label.codes[index] for index in trusted if label.codes[index]]
    name = tidied(label.name or next(iter(codes), "") or setting.place or UNNAMED)
    match = setting.matches.get(plain(name))
    if isinstance(match, str):
        return Location(name, kind=match)
    if match is not None and (matched := locations.by_code(match)):
        return matched
    known = locations.find(name)
    number = next((_code_of(code) for code in codes if code.isdecimal()), None)
    if number is not None:
        # In bayesLife's column a bare 2 is some country, and not M49's Africa.
        if (
            name == str(number)
            and known
            and known.code != number
            and "country code" in setting.code_headings
        ):
            known = None
        return _numbered(name, number, known)
    if known and not locations.find_part(name):
        return known
    coded = next(filter(None, map(locations.find, codes)), None)
    if part := locations.find_part(name):
        return Location(part.name)
    if coded:
        return Location(name, coded.code, coded.kind)
    is_other_kind = label.kind and "country" not in label.kind.lower()
    is_group = is_other_kind or any(map(locations.looks_like_aggregate, [name, *codes]))
    return Location(name, kind="aggregate" if is_group else "country")


def _numbered(name: str, number: int, known: Location | None) -> Location:
    """The number decides. A name that we do not know for it is kept."""
    listed = locations.by_code(number)
    if listed and listed == known:
        return listed
    kind = (known or listed or locations.resolve(name)).kind
    is_named_so = kind == "aggregate" and (known or locations.looks_like_aggregate(name))
    is_group = number >= locations.FIRST_AGGREGATE_CODE or is_named_so
    return Location(name, number, "aggregate" if is_group else "country")


def _with_stand_ins(places: list[Location]) -> list[Location]:
    """Metropolitan France is France, in a table that has no other France."""
    present = {place.code for place in places}
    settled = []
    for place in places:
        part = locations.find_part(place.name) if place.code is None else None
        stands_in = part and part.stands_in and part.country not in present
        settled.append((part and stands_in and locations.by_code(part.country)) or place)
    return settled


def _area_in(country: Location, label: Label) -> Location:
    if (
        not label.area
        or locations.find(label.area) == country
        or v.TOTAL.fullmatch(plain(label.area))
    ):
        return country
    code = _code_of(label.area_code) if label.area_code.isdecimal() else None
    return Location(tidied(label.area), code, "area", country.code)


def _with_nuts_areas(labels: list[Label], places: list[Location]) -> list[Location]:
    """Eurostat's regions have codes such as DE1 and ITC, which begin with their country's."""
    parents = [
        locations.find(label.name[:2]) if _NUTS.fullmatch(label.name) else None for label in labels
    ]
    numbered = sum(
        bool(parent) and not label.name.isalpha()
        for label, parent in zip(labels, parents, strict=True)
    )
    return [
        Location(label.name, None, "area", parent.code) if parent and numbered > 2 else place
        for label, place, parent in zip(labels, places, parents, strict=True)
    ]


def _are_areas(labels: list[Label], places: list[Location], setting: Setting) -> bool:
    unknown = {p.name for p in places if p.code is None and p.name != UNNAMED and p.kind != "area"}
    known = {p.code for p in places if p.code is not None and p.kind == "country"}
    if not unknown or len(known - _ALSO_AREAS) > 1 or not any(label.name for label in labels):
        return False
    if setting.expects_areas:
        return True
    if v.COUNTRY_HEADING.search(setting.heading) or all(p.kind == "aggregate" for p in places):
        return False
    has_parent = (len(unknown) > 1 and locations.find(setting.place)) or (
        len(unknown) > 2 and known
    )
    is_named_so = v.AREA_HEADING.search(setting.heading) or v.REGION_HEADING.search(setting.heading)
    return bool(is_named_so or has_parent)


def _as_areas(labels: list[Label], places: list[Location], setting: Setting) -> list[Location]:
    listed = [p for p in places if p.kind == "country" and p.code and p.code not in _ALSO_AREAS]
    country = locations.find(setting.place) or next(iter(listed), None)
    if country is None:
        return [Location(tidied(label.name), None, "area") for label in labels]
    return [_area_in(country, label._replace(area=label.name or country.name)) for label in labels]
