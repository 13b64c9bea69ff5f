"""The world's countries and UN regions, found by number, code or name in a major language.

Regions carry the numbers of the UN Population Division (900 is the world), as UN files do.
"""

import json
import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache, lru_cache
from typing import Any

from engine.data.location import Location, LocationKind
from engine.data.text import listing, plain, quoted
from engine.errors import DataError
from engine.messages import Message
from engine.resources import resource_path

WORLD = 900
FIRST_AGGREGATE_CODE = 900

_FILLERS = frozenset({"the", "and"})
_SHORT_FORMS = {"st": "saint", "rep": "republic", "dem": "democratic", "is": "islands"}
_FOOTNOTE = re.compile(r"(?<=[^\W\d]|[).])\s*(\(\w{1,2}\)|\[\w{1,2}\]|\d{1,2}\)?|[¹²³⁴⁵⁶⁷⁸⁹]+)$")
_NUMBERING = re.compile(r"^\d+[.)]? ")
_GROUP_OF_MEMBERS = re.compile(r"(eu|ea|eea|ue) ?\d+\b")
_LONGEST_NAME = 8
# Before a country's name these make it another place: New Mexico, New South Wales.
_QUALIFIERS = frozenset({"new", "north", "south", "east", "west", "northern", "nuevo"})


@dataclass(frozen=True)
class Region:
    """A UN region. `level` is 0 for the world, 1 for a continent and 2 for a part of one."""

    location: Location
    level: int
    members: tuple[int, ...]


@dataclass(frozen=True)
class Part:
    """A population within `country`, such as Scotland. See resources/locations_spellings.toml."""

    name: str
    country: int
    stands_in: bool = False


def countries() -> tuple[Location, ...]:
    """In the order of their names."""
    found = (place for place in _gazetteer().by_code.values() if place.kind == "country")
    return tuple(sorted(found, key=lambda place: plain(place.name)))


def by_code(code: int) -> Location | None:
    """The country or region with that M49 or UN Population Division number."""
    return _gazetteer().by_code.get(code)


@lru_cache(maxsize=20_000)
def find(text: str) -> Location | None:
    """The country or region with that name, M49 number, or ISO, Eurostat or HMD code."""
    text = text.strip()
    if text.isdecimal():
        return by_code(int(text)) if len(text) < 6 else None
    names = _gazetteer().by_name
    bare = _NUMBERING.sub("", _FOOTNOTE.sub("", text))
    # DE1 is a part of Germany, and no footnote to it.
    whole = names.get(_key(text)) or (names.get(_key(bare)) if len(bare) > 3 else None)
    code, colon, label = text.partition(":")
    if whole is None and colon and " " not in code:  # SDMX writes `AT:Austria`
        return names.get(_key(label))
    return whole


def resolve(text: str) -> Location:
    """Like `find`, but an unknown name is kept as it is."""
    kind: LocationKind = "aggregate" if looks_like_aggregate(text) else "country"
    return find(text) or Location(text.strip(), kind=kind)


def find_part(text: str) -> Part | None:
    parts, bare = _gazetteer().parts, _FOOTNOTE.sub("", text.strip())
    return parts.get(_key(text)) or (parts.get(_key(bare)) if len(bare) > 3 else None)


def looks_like_aggregate(text: str) -> bool:
    """Whether a name that is no country's is that of a group: `High income`, `EU27`."""
    gazetteer, words = _gazetteer(), plain(text)
    return (
        words in gazetteer.aggregate_codes
        or not gazetteer.aggregate_words.isdisjoint(words.split())
        or bool(_GROUP_OF_MEMBERS.match(words))
    )


def mentioned(text: str) -> list[str]:
    """The countries, and parts of countries, that a sentence names in full."""
    gazetteer, words = _gazetteer(), plain(text).split()
    names, first = [], 0
    while first < len(words):
        for stop in range(min(first + _LONGEST_NAME, len(words)), first, -1):
            key = _key(" ".join(words[first:stop]))
            place = gazetteer.parts.get(key) or gazetteer.by_name.get(key)
            is_name = len(key) > 3 or not key.isascii() or key in ("uk", "usa")
            if place and is_name and not _QUALIFIERS.intersection(words[max(first - 1, 0) : first]):
                if isinstance(place, Part) or place.kind == "country":
                    names.append(place.name)
                first = stop - 1
                break
        first += 1
    return list(dict.fromkeys(names))


def regions() -> tuple[Region, ...]:
    """The world, then each continent followed by its parts. Members are M49 numbers."""
    return _gazetteer().regions


def region_of(code: int | None, level: int = 1) -> Location | None:
    """A country's continent (level 1), or its smallest region (level 2)."""
    holding = [region for region in regions() if region.level == level and code in region.members]
    return min(holding, key=lambda region: len(region.members)).location if holding else None


def _key(name: str) -> str:
    words = plain(name).split()
    if len(words) > 1:  # on their own, AND is Andorra and ST is Sao Tome
        words = [_SHORT_FORMS.get(word, word) for word in words if word not in _FILLERS]
    return "".join(words)


@dataclass(frozen=True)
class _Gazetteer:
    by_code: dict[int, Location]
    by_name: dict[str, Location]
    parts: dict[str, Part]
    regions: tuple[Region, ...]
    aggregate_codes: frozenset[str]
    aggregate_words: frozenset[str]


@cache
def _gazetteer() -> _Gazetteer:
    cldr = json.loads(resource_path("locations.json").read_text(encoding="utf-8"))
    own = tomllib.loads(resource_path("locations_spellings.toml").read_text(encoding="utf-8"))
    entries = [*cldr["countries"], *({"code": int(k)} | v for k, v in own["former"].items())]
    by_code: dict[int, Location] = {}
    spellings: list[tuple[int, str, Location]] = []
    for entry in entries:
        preferred = [*own["countries"].get(str(entry["code"]), ()), entry["names"][0]]
        place = by_code[entry["code"]] = Location(preferred[0], entry["code"])
        codes = [entry[system] for system in ("iso2", "iso3") if system in entry]
        spellings += [(0, name, place) for name in preferred + codes]
        spellings += [(rank, name, place) for rank, name in enumerate(entry["names"])]
    for entry in cldr["regions"]:
        if region := own["regions"].get(str(entry["code"])):
            place = Location(region["names"][0], region["code"], "aggregate")
            by_code[entry["code"]] = by_code[region["code"]] = place
            spellings += [(99, name, place) for name in region["names"] + entry["names"]]
    # Where two places share a spelling, the one from the earlier language keeps it.
    spellings.sort(key=lambda spelling: spelling[0], reverse=True)
    parts = {
        _key(spelling): Part(name, part["country"], part.get("stands_in", False))
        for name, part in own["parts"].items()
        for spelling in (name, *part["names"])
    }
    return _Gazetteer(
        by_code,
        {_key(name): place for _, name, place in spellings},
        parts,
        _regions(entries, cldr["regions"], own["regions"], by_code),
        frozenset(own["aggregates"]["codes"].lower().split()),
        frozenset(own["aggregates"]["words"].split()),
    )


def _regions(
    entries: list[dict[str, Any]],
    hierarchy: list[dict[str, Any]],
    named: dict[str, Any],
    by_code: dict[int, Location],
) -> tuple[Region, ...]:
    above = {entry["code"]: entry["region"] for entry in hierarchy}
    found = []
    for number, region in named.items():
        parts = region.get("members", [int(number)])
        members = [
            entry["code"]
            for entry in entries
            if not {entry["region"], above[entry["region"]], 1}.isdisjoint(parts)
        ]
        continent = parts[0] if above[parts[0]] in (None, 1) else above[parts[0]]
        level = 0 if region["code"] == WORLD else 1 if continent == int(number) else 2
        order = (level > 0, by_code[continent].name, level, region["names"][0])
        found.append((order, Region(by_code[region["code"]], level, tuple(sorted(members)))))
    return tuple(region for _, region in sorted(found, key=lambda pair: pair[0]))


def among(places: Sequence[Location], text: str, holder: str) -> Location:
    """By its key, its name, any name by which a country is known, or its file's own code.

    A name as it is written comes first, so that an area is not taken for a country's code.
    `holder` is whose `places` they are, as the refusal calls it.
    """
    found = (
        [place for place in places if place.key == text]
        or [place for place in places if place.name == text]
        or [place for place in places if plain(place.name) == plain(text)]
        or [place for place in places if place.key == resolve(text).key]
        or [place for place in places if str(place.code) == text]
    )
    if len(found) == 1:
        return found[0]
    names, said = [place.name for place in places], {"holder": holder, "name": quoted(text)}
    if found:
        keys = " or ".join(quoted(place.key) for place in found)
        key = "Several locations are called {name}. Give {keys} instead."
        raise DataError(Message(key, keys=keys, **said))
    key = "There is no location {name} in {holder}. Choose among {names}."
    if close := get_close_matches(text, names):
        key = "There is no location {name} in {holder}. The nearest names are {names}."
    raise DataError(Message(key, names=listing(close or names), **said))
