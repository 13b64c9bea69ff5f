"""The states and provinces of each country, known well enough to tell whose a list of names is."""

import json
from collections import Counter
from collections.abc import Sequence
from functools import cache

from engine.data.built_in import locations
from engine.data.location import Location
from engine.data.text import plain
from engine.resources import resource_path

_NAMES_TRIED = 400
_FEWEST_NAMES, _FEWEST_CODES = 3, 5


def country_of(labels: Sequence[str]) -> Location | None:
    """The one country whose areas these clearly are, by their names or their ISO 3166-2 codes."""
    labels = labels[:: len(labels) // _NAMES_TRIED + 1]
    are_codes = sum(len(label) <= 3 and label.isascii() for label in labels) > 0.8 * len(labels)
    if are_codes:
        found = [_index("codes").get(label.lower(), set()) for label in labels]
    else:
        found = [countries_with_area(label, extra_words=2) for label in labels]
    votes = Counter(country for each in found for country in each).most_common(2)
    (best, count), (_, rival) = [*votes, (0, 0), (0, 0)][:2]
    fewest, share = (_FEWEST_CODES, 0.85) if are_codes else (_FEWEST_NAMES, 0.4)
    is_clear = count >= max(fewest, share * len(labels)) and rival <= 0.75 * count
    return locations.by_code(best) if is_clear else None


def are_codes_of_one_country(labels: Sequence[str]) -> bool:
    holders = [_index("codes").get(label.lower(), set()) for label in labels]
    return bool(holders and set.intersection(*holders))


def countries_with_area(label: str, extra_words: int = 0) -> set[int]:
    """The M49 numbers of the countries that have an area of that name.

    So many words may stand before or after it, as in `Province of`.
    """
    names = _index("names")
    words = [word for word in plain(label[:80]).split() if not word.isdecimal()]
    for extra in range(min(extra_words, len(words) - 1) + 1):
        for part in (words[extra:], words[: len(words) - extra]):
            if found := names.get(" ".join(part)):
                return found
    return set()


@cache
def _index(kind: str) -> dict[str, set[int]]:
    stored = json.loads(resource_path("subdivisions.json").read_text(encoding="utf-8"))
    index: dict[str, set[int]] = {}
    for country, areas in stored.items():
        for key in filter(None, areas[kind].split("|")):
            index.setdefault(key, set()).add(int(country))
    return index
