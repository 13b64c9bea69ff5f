"""The locations that the user has matched by hand, kept between starts."""

import json
from collections.abc import Mapping
from pathlib import Path

from engine.reading.choices import Match
from engine.storage.atomic import make_folder, write_text
from engine.user_folder import user_folder

FORMAT_VERSION = 1


def remembered_matches() -> dict[str, Match]:
    """By `plain` name. A damaged file, or one of a newer version, counts as empty."""
    stored = _stored()
    matches = stored.get("matches") if stored.get("format_version") == FORMAT_VERSION else None
    if not isinstance(matches, dict):
        return {}
    return {k: m for k, m in matches.items() if type(m) is int or m in ("country", "aggregate")}


def remember_matches(changes: Mapping[str, Match | None]) -> None:
    """None forgets a match. Those made in other windows meanwhile are kept."""
    if _stored().get("format_version", FORMAT_VERSION) != FORMAT_VERSION:
        return
    matches = {k: m for k, m in {**remembered_matches(), **changes}.items() if m is not None}
    make_folder(user_folder())
    content = {"format_version": FORMAT_VERSION, "matches": matches}
    write_text(_path(), json.dumps(content, indent=1) + "\n")


def _path() -> Path:
    return user_folder() / "location-matches.json"


def _stored() -> dict[str, object]:
    try:
        stored = json.loads(_path().read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return {}
    return stored if isinstance(stored, dict) else {}
