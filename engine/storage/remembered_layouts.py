"""What the user has said about tables, kept between starts for the next file of each layout."""

from collections.abc import Sequence
from typing import Any

from engine.data.location import SEXES
from engine.errors import DataError
from engine.reading.choices import KnownLayout, SheetChoices
from engine.reading.holdings import parse_holding
from engine.reading.labels.meanings import STATED
from engine.storage.user_json import UserJson

_FILE = UserJson("layouts.json", "layouts", version=1)
_MOST_LAYOUTS = 200
_PLAIN = ("header_row", "measure", "per", "decimal", "column")
_TABLES = ("where", "sex_labels", "labels")


def remembered_layouts() -> tuple[KnownLayout, ...]:
    """The oldest first. A damaged file or entry, or one of a newer version, counts as empty."""
    return _layouts(_FILE.read())


def remember_layouts(layouts: Sequence[KnownLayout]) -> None:
    """One without any choice forgets those made before."""
    earlier = _layouts(_FILE.read_to_change())
    renewed = {(each.headings, each.title): each for each in layouts}
    forgotten = {each.headings for each in layouts if each.choices == SheetChoices()}
    kept = [
        each
        for each in earlier
        if (each.headings, each.title) not in renewed and each.headings not in forgotten
    ]
    kept += [each for each in renewed.values() if each.choices != SheetChoices()]
    if tuple(kept) != earlier:
        _FILE.write([_entry(each) for each in kept[-_MOST_LAYOUTS:]])


def _layouts(stored: object) -> tuple[KnownLayout, ...]:
    return tuple(filter(None, map(_layout, stored if isinstance(stored, list) else ())))


def _entry(layout: KnownLayout) -> dict[str, Any]:
    choices = layout.choices
    return {
        "headings": layout.headings,
        "title": layout.title,
        "holds": {name: holding.text for name, holding in choices.holds.items()},
        **{name: getattr(choices, name) for name in _PLAIN},
        **{name: dict(getattr(choices, name)) for name in _TABLES},
    }


def _layout(entry: Any) -> KnownLayout | None:
    try:
        texts = [entry["title"], *entry["headings"], entry["column"] or ""]
        texts += [text for name in _TABLES for text in entry[name].values()]
        is_sound = (
            entry["headings"]
            and all(isinstance(text, str) for text in texts)
            and entry["header_row"] in (None, len(entry["headings"]) - 1)
            and entry["measure"] in (None, *STATED)
            and entry["decimal"] in (None, ".", ",")
            and (entry["per"] is None or 0 < entry["per"] <= 1e6)
            and set(entry["sex_labels"].values()) <= {*SEXES, "none"}
        )
        holds = {name: parse_holding(text) for name, text in entry["holds"].items()}
    except (AttributeError, KeyError, TypeError, DataError):
        return None
    choices = SheetChoices(holds=holds, **{name: entry[name] for name in (*_PLAIN, *_TABLES)})
    return KnownLayout(tuple(entry["headings"]), entry["title"], choices) if is_sound else None
