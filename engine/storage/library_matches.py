"""The locations that the user has matched by hand, kept between starts."""

from collections.abc import Mapping

from engine.reading.choices import Match
from engine.storage.user_json import UserJson

_FILE = UserJson("location-matches.json", "matches", version=1)


def remembered_matches() -> dict[str, Match]:
    """By `plain` name. A damaged file, or one of a newer version, counts as empty."""
    return _matches(_FILE.read())


def remember_matches(changes: Mapping[str, Match | None]) -> None:
    """None forgets a match. Those made in other windows meanwhile are kept."""
    matches = {**_matches(_FILE.read_to_change()), **changes}
    _FILE.write({name: match for name, match in matches.items() if match is not None})


def _matches(stored: object) -> dict[str, Match]:
    if not isinstance(stored, dict):
        return {}
    return {k: m for k, m in stored.items() if type(m) is int or m in ("country", "aggregate")}
