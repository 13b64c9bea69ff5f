"""Turns the names and codes in a table into locations."""

import re
from dataclasses import replace
from typing import NamedTuple

from engine.data.built_in import locations, subdivisions
from engine.data.location import Location
from engine.data.text import plain, tidied
from engine.reading.labels import vocabulary as v
from engine.reading.labels.numbers import is_missing
from engine.reading.records import areas

UNNAMED = "Unnamed location"
NOT_STATED = "Location not stated"

_NUTS = re.compile(r"[A-Za-z]{2}[0-9A-Za-z]{1,3}")


class Label(NamedTuple):
    """All that a row says of its place. `codes` has an entry for each column of codes."""

    name: str = ""
    codes: tuple[str, ...] = ()
    area: str = ""
    area_code: str = ""
    kind: str = ""


def identify(labels: list[Label], hints: areas.Hints) -> list[Location]:
    """A location for each label."""
    labels = _without_false_codes(labels)
    trusted = _trusted_codes(labels, hints)
    places = _with_stand_ins([_place(label, trusted, hints) for label in labels])
    if any(label.area for label in labels):
        named = hints.country or subdivisions.country_of(sorted({x.area for x in labels}))
        return _within(labels, [named if named and p.code is None else p for p in places], hints)
    places = _with_nuts_areas(labels, places)
    own = [label.name or next(iter(label.codes), "") for label in labels]
    names = list(dict.fromkeys(filter(None, own)))
    is_settled = any(p.kind == "area" for p in places) or (trusted and not labels[0].name)
    is_matched = all(plain(name) in hints.matches or locations.find(name) for name in names)
    is_matched = is_matched and not areas.are_area_codes(names, hints)
    has_codes = (
        len({p.code for p in places if p.code and not locations.find(p.name)}) > len(names) / 2
    )
    if not names or is_settled or hints.are_countries or (is_matched and len(names) > 1):
        return places
    if not (has_codes and not subdivisions.country_of(names)) and areas.are_areas(names, hints):
        country = areas.country_holding(names, hints) or Location(UNNAMED)
        as_areas = [Label(area=name) for name in own]
        return _within(as_areas, [country] * len(labels), hints)
    is_lone = len(names) == 1 and places[0].code is None and plain(names[0]) not in hints.matches
    if is_lone and (hints.is_said or v.NATIONAL.fullmatch(plain(names[0]))):
        return [_place(Label(), [], hints)] * len(labels)
    return places


def _without_false_codes(labels: list[Label]) -> list[Label]:
    """`NA` is Namibia only where the name agrees or, without names, among codes of two letters."""
    cleaned = []
    for label in labels:
        codes = list(label.codes)
        for index in (i for i, code in enumerate(codes) if code and is_missing(code)):
            named = locations.find(label.name)
            is_agreed = named is not None and named == locations.find(codes[index])
            codes[index] = codes[index] if is_agreed or not label.name else ""
        cleaned.append(label._replace(codes=tuple(codes)))
    others = [label.name for label in labels if label.name and label.name != "NA"]
    if others and sum(len(name) == 2 for name in others) < len(others) / 2:
        return [x._replace(name=NOT_STATED) if x.name == "NA" else x for x in cleaned]
    return cleaned


def _code_of(text: str) -> int | None:
    if text.isdecimal():
        return int(text) if len(text) < 8 else None
    place = locations.find(text)
    return place.code if place else None


def _trusted_codes(labels: list[Label], hints: areas.Hints) -> list[int]:
    """Codes count if they agree with the names. Ranks and a publisher's own numbers do not."""
    named = [(locations.find(label.name), label.codes) for label in labels]
    trusted = []
    for index, heading in enumerate(hints.code_headings):
        agree = [
            place.code == code or locations.by_code(code) == place
            for place, codes in named
            if place and place.kind == "country" and (code := _code_of(codes[index])) is not None
        ]
        codes = {label.codes[index] for label in labels} - {""}
        # A country's own numbers for its areas start low, and some hit M49's by chance.
        are_low = all(code.isdecimal() and len(code.lstrip("0")) < 3 for code in codes)
        are_known = sum(map(_is_known, codes)) >= 0.9 * len(codes) and not are_low
        stand_alone = not any(label.name for label in labels) and not v.AREA_HEADING.search(heading)
        is_promised = v.M49_HEADING.search(heading) or (stand_alone and are_known)
        if sum(agree) >= 0.8 * len(agree) and (agree or is_promised):
            trusted.append(index)
    return trusted


def _is_known(code: str) -> bool:
    is_group = code.isdecimal() and 900 <= int(code[:5]) < 6000
    return bool(locations.find(code) or locations.looks_like_aggregate(code) or is_group)


def _place(label: Label, trusted: list[int], hints: areas.Hints) -> Location:
    codes = [label.codes[index] for index in trusted if label.codes[index]]
    own_code = next(filter(None, (*codes, *label.codes)), "")
    name = tidied(label.name or own_code or hints.place or UNNAMED)
    match = hints.matches.get(plain(name))
    if isinstance(match, str):
        return Location(name, kind=match)
    if match is not None and (matched := locations.by_code(match)):
        return matched
    known = None if name.isdecimal() and not codes and label.codes else locations.find(name)
    number = next((_code_of(code) for code in codes if code.isdecimal()), None)
    if number is not None:
        # In bayesLife's column a bare 2 is some country, and not M49's Africa.
        if (
            name == str(number)
            and known
            and known.code != number
            and "country code" in hints.code_headings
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
    part = locations.find_part(name)
    is_its_region = listed and part and listed == locations.region_of(part.country, level=2)
    if listed and (listed == known or is_its_region):
        return replace(listed, name=name) if is_its_region else listed
    kind = (known or listed or locations.resolve(name)).kind
    is_named_so = kind == "aggregate" and (known or locations.looks_like_aggregate(name))
    is_group = number >= locations.FIRST_AGGREGATE_CODE or is_named_so
    return Location(name, number, "aggregate" if is_group else "country")


def _with_stand_ins(places: list[Location]) -> list[Location]:
    """Metropolitan France is France, in a table that has no other France.

    Micronesia is the region in a table that has the Federated States too.
    """
    present = {place.code for place in places}
    settled = []
    for place in places:
        part = locations.find_part(place.name) if place.code is None else None
        stands_in = part and part.stands_in and part.country not in present
        region = part and not stands_in and locations.find(f"{part.name} (region)")
        settled.append((part and stands_in and locations.by_code(part.country)) or region or place)
    return settled


def _within(labels: list[Label], countries: list[Location], hints: areas.Hints) -> list[Location]:
    """Each label's area, or its country where the label stands for all of that."""
    names: dict[Location, dict[str, None]] = {}
    for label, country in zip(labels, countries, strict=True):
        names.setdefault(country, {}).update({label.area: None} if label.area else {})
    national = {
        country: areas.national_names(list(own), country if country.code else None, hints)
        for country, own in names.items()
    }
    return [
        country
        if not label.area or label.area in national[country]
        else Location(
            tidied(label.area),
            _code_of(label.area_code) if label.area_code.isdecimal() else None,
            "area",
            country.code,
        )
        for label, country in zip(labels, countries, strict=True)
    ]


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
