"""One list of locations for all tables, and what must be said of it."""

from collections.abc import Sequence

import numpy as np

from engine.data.built_in import locations
from engine.data.location import Location
from engine.data.observed.findings import Finding
from engine.data.observed.observations import Observations, Records
from engine.data.panel import Inclusion
from engine.data.text import counted, listing, plain
from engine.messages import Message, flag
from engine.reading.choices import Choices
from engine.reading.records.extraction import Extract
from engine.reading.records.place_matching import UNNAMED

_COUNTRIES_NAMED = 5


def on_common_locations(
    extracts: Sequence[Extract],
) -> tuple[list[Location], dict[str, list[Records]]]:
    places: dict[str, tuple[int, Location]] = {}
    files: dict[str, list[Records]] = {}
    for extract, own in zip(extracts, _as_one_kind(extracts), strict=True):
        # Letter case makes no second location.
        found = [places.setdefault(p.key.casefold(), (len(places), p)) for p in own]
        records = extract.records
        records["location"] = np.array([position for position, _ in found])[records["location"]]
        files.setdefault(extract.layout.sheet.file, []).append(records)
    return [place for _, place in places.values()], files


def _as_one_kind(extracts: Sequence[Extract]) -> list[list[Location]]:
    """A name that one table shows to be that of a country's area is that area in all tables."""
    areas: dict[str, dict[int | None, Location]] = {}
    for place in (p for extract in extracts for p in extract.locations if p.kind == "area"):
        areas.setdefault(plain(place.name), {}).setdefault(place.parent, place)

    def settled(place: Location, beside: set[Location]) -> Location:
        namesakes = areas.get(plain(place.name), {})
        known = [area for parent, area in namesakes.items() if parent] or [*namesakes.values()]
        is_open = is_unmatched(place) or (place.kind == "area" and place.parent is None)
        return known[0] if len(known) == 1 and is_open and known[0] not in beside else place

    tables = [(extract.locations, set(extract.locations)) for extract in extracts]
    return [[settled(p, beside) for p in own] if areas else own for own, beside in tables]


def inclusions_of(extracts: Sequence[Extract], places: Sequence[Location]) -> dict[str, Inclusion]:
    """A part of a country that is here itself would count twice, so it is only projected."""
    codes = {place.code for place in places}
    inclusions = {
        place.key: Inclusion.PROJECT_ONLY
        for place in places
        if place.code is None
        and place.kind != "area"
        and (part := locations.find_part(place.name))
        and part.country in codes
    }
    for extract in extracts:
        inclusions |= {
            k: code for k, code in extract.inclusions.items() if code != Inclusion.DEFAULT
        }
    return inclusions


def is_unmatched(place: Location) -> bool:
    return place.code is None and place.kind == "country" and not locations.find_part(place.name)


def about_locations(observations: Observations, choices: Choices) -> list[Finding]:
    places = observations.present_locations
    groups = [place.name for place in places if place.kind == "aggregate"]
    unknown = [p.name for p in places if is_unmatched(p) and plain(p.name) not in choices.matches]
    parts = [p.name for p in places if p.code is None and p.key in observations.inclusions]
    texts = []
    if groups:
        texts.append(f"Set aside {counted(len(groups), 'aggregate')}: {listing(groups)}.")
    if parts := [name for name in parts if locations.find_part(name)]:
        texts.append(
            f"Parts of countries are projected, but do not inform the model: {listing(parts)}."
        )
    for parent in dict.fromkeys(place.parent for place in places if place.parent):
        own, country = [p.name for p in places if p.parent == parent], locations.by_code(parent)
        if country and len(texts) < _COUNTRIES_NAMED:
            texts.append(f"Read as areas of {country.name}: {listing(own)}.")
    findings = [Finding("note", text) for text in texts]
    is_parentless = any(place.kind == "area" and place.parent is None for place in places)
    is_unnamed, unknown = UNNAMED in unknown, [name for name in unknown if name != UNNAMED]
    if is_unnamed and not is_parentless:
        text = "The file does not say which country it is for. Name one{flag} if you wish."
        findings.append(Finding("note", Message(text, flag=flag("--country"))))
    if unknown:
        text = Message(
            "Not matched to a known country, and kept under their own names: {names}.",
            names=listing(unknown),
        )
        findings.append(Finding("warning", text, kind="unmatched"))
    if is_parentless:
        text = "The locations are read as areas, but of which country? Name it{flag}."
        findings.append(Finding("warning", Message(text, flag=flag("--country")), kind="unmatched"))
    return findings
