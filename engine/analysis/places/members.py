"""Who belongs to a region: the UN's ready-made regions, typed lists, and the table of members."""

import re
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from engine.analysis.places.regions import Membership, Region
from engine.analysis.places.weights import built_in_weights
from engine.data.built_in import locations
from engine.data.location import Location
from engine.data.text import listing, plain, quoted
from engine.errors import DataError

# Uninhabited, or counted by the UN with another country: no run can be said to miss them.
_NOT_ESTIMATED = frozenset({74, 86, 162, 166, 239, 248, 260, 334, 574, 581, 612, 744})
_SUCCESSORS = {200: {203, 703}, 530: {531, 534, 535}, 736: {728, 729}, 830: {831, 832}}


def un_regions(projected: Sequence[Location]) -> list[Region]:
    """Those with a projected member, weighted by the built-in population. The world comes first."""
    keys = {place.key for place in projected}
    found = []
    for region in locations.regions():
        members = _un_members(region, projected)
        if any(member.key in keys for member in members):
            found.append(Region(region.location.name, members, built_in_weights(members)))
    return sorted(found, key=lambda region: (region.name != "World", region.name))


def split_list(text: str) -> list[str]:
    """At commas or semicolons, but not within a name such as "China, Macao SAR"."""
    parts, words = [part.strip() for part in re.split("[,;\n]", text) if part.strip()], []
    while parts:
        joined = ", ".join(parts[:2])
        both_names = len(parts) > 1 and len(parts[0]) > 3 and not parts[1].isdecimal()
        whole = both_names and locations.find(joined) is not None
        words.append(joined if whole else parts[0])
        del parts[: 1 + whole]
    return words


def _un_members(region: locations.Region, projected: Sequence[Location]) -> tuple[Location, ...]:
    """Projected or not. A former state and its successors never both count."""
    in_run = {place.code: place for place in projected if place.kind == "country"}
    codes = set(region.members) - (_NOT_ESTIMATED - in_run.keys())
    for former, successors in _SUCCESSORS.items():
        codes -= successors if former in in_run and successors.isdisjoint(in_run) else {former}
    members = filter(None, (in_run.get(code) or locations.by_code(code) for code in codes))
    return tuple(sorted(members, key=lambda place: plain(place.name)))


def find_members(words: Iterable[str], projected: Sequence[Location]) -> tuple[Location, ...]:
    """The locations that codes or names stand for. A UN region stands for its members."""
    own = {plain(place.name): place for place in projected}
    own |= {place.key: place for place in projected if place.key.isdecimal()}
    by_key = {place.key: place for place in projected}
    regions = {region.location: region for region in locations.regions()}
    members: list[Location] = []
    unknown = []
    for word in filter(None, map(str.strip, words)):
        place = own.get(plain(word)) or locations.find(word)
        if place is None:
            unknown.append(quoted(word))
        elif place in regions:
            members += _un_members(regions[place], projected)
        else:
            members.append(by_key.get(place.key, place))
    if unknown:
        raise DataError(
            f"No country or UN region is known as {listing(unknown)}. Give UN numbers (356), ISO "
            "codes (IND) or names (India)."
        )
    return tuple(dict.fromkeys(members))


def starting_weights(region: Region, year: int) -> dict[Location, float]:
    """The members' present weights in that year, as percentages; 0 for those without one."""
    found = (region.weight(member, "both", np.array([float(year)])) for member in region.members)
    weights = np.array([0.0 if weight is None else weight[0] for weight in found])
    return dict(zip(region.members, 100 * weights / (weights.sum() or 1), strict=True))


def member_table(parts: Membership) -> pd.DataFrame:
    """Each member's percentage of the region at the last observation and at the end."""
    missing = {"left out: not in this run": parts.not_projected}
    missing["left out: no weight"] = parts.without_weight
    rows = [
        (forecast.location, "counts", 100 * shares[parts.observed - 1], 100 * shares[-1])
        for forecast, shares in zip(parts.members, parts.shares, strict=True)
    ]
    rows.sort(key=lambda row: -row[2])
    rows += [(place, why, np.nan, np.nan) for why, places in missing.items() for place in places]
    first, last = parts.timeline[parts.observed - 1].label, parts.timeline[-1].label
    return pd.DataFrame(
        [(place.name, place.code, *rest) for place, *rest in rows],
        columns=["member", "code", "status", f"weight in {first} (%)", f"weight in {last} (%)"],
    ).astype({"code": "Int64"})
