"""The name under which data are credited.

The UN's tables in bayesLife's layout do not say whose they are, and a file's name proves nothing.
So they are known by their numbers: `resources/known_series.json` holds a digest of each series.
"""

import hashlib
import json
import re
from collections import Counter
from functools import cache
from weakref import WeakKeyDictionary

import numpy as np

from engine.data.examples import EXAMPLES
from engine.data.location import Sex
from engine.data.panel import Panel
from engine.messages import Message, field_of, join, rewritten
from engine.resources import resource_path

PUBLISHERS = {
    r"Methods Protocol: v\d": "Human Mortality Database",
    r"POP/DB/WPP/Rev\.(\d{4})": r"United Nations, World Population Prospects \1",
    r"^Data Source\tWorld Development Indicators": "World Bank, World Development Indicators",
    r"^ESTAT:|geo\\time|^Data extracted on .* from \[ESTAT\]": "Eurostat",
    r"\bOECD\.\w+\.\w+:DSD_": "OECD",
    r"\bWHOSIS_\d{6}\b": "World Health Organization, Global Health Observatory",
    r"^GENESIS-Tabelle: \d": "Statistisches Bundesamt (Destatis)",
    r"^Table: \d\d-\d\d-\d{4}-\d\d": "Statistics Canada",
}
"""The marks that publishers put at the head of their own files, in rows of tab-separated cells."""

_FIRST_UN_YEAR = 1950  # earlier years come in a supplement
_LEAST_KNOWN_SHARE = 0.5
_Editions = dict[tuple[str, Sex], str | None]
_editions: WeakKeyDictionary[Panel, _Editions] = WeakKeyDictionary()


def stated_publisher(head: str) -> str | None:
    """Whose mark the first rows of a file carry."""
    for mark, name in PUBLISHERS.items():
        if found := re.search(mark, head, re.MULTILINE):
            return found.expand(name)
    return None


def with_publisher(files: str, publisher: str | None) -> str:
    """The `source` of data read from `files`."""
    if not publisher:
        return files
    return Message("{publisher} (from {files})", publisher=publisher, files=files)


def without_files(source: str) -> str:
    """The publisher alone, wherever `with_publisher` named one."""
    return rewritten(source, lambda part: field_of(part, "publisher") or None)


def correction_note(where: str, before: str, after: str, place: str = "") -> Message:
    """On a value that the user changed. `place` is the name of its location, if that is known."""
    key = "Corrected in LifeGUI: {where}, from {before} to {after}."
    return Message(key, kind="corrected", where=where, before=before, after=after, place=place)


def source_name(panel: Panel, key: str | None = None, sex: Sex | None = None) -> str:
    """Of the whole panel, or of one location's series. Changed numbers lose the UN's name."""
    editions = _editions_of(panel)
    known = Counter(filter(None, editions.values()))
    if known.total() <= _LEAST_KNOWN_SHARE * len(editions):
        name = without_files(panel.source)
        is_published = name != panel.source or name in (example.source for example in EXAMPLES)
        is_changed = is_published and _is_corrected(panel, key)
        return Message("{name}, with corrections", name=name) if is_changed else name
    asked = {e for (k, s), e in editions.items() if key in (None, k) and sex in (None, s)}
    names = join(sorted(filter(None, asked or set(known))), "; ")
    if None not in asked:
        return names
    files = field_of(panel.source, "files") or panel.source
    return Message("{names}, with changes in {files}", names=names, files=files) if names else files


def series_digests(panel: Panel) -> dict[tuple[str, Sex], list[str]]:
    """Of each series that has values: one for its years before 1950, and one for the rest."""
    starts, digests = panel.timeline.starts, {}
    for sex, values in panel.values.items():
        for location, series in zip(panel.locations, values, strict=True):
            head = f"{location.key} {sex} {panel.timeline.width}".encode()
            parts = [
                np.array([starts[part], np.rint(series[part] * 100)], dtype="<i4").tobytes()
                for years in (starts < _FIRST_UN_YEAR, starts >= _FIRST_UN_YEAR)
                if (part := years & np.isfinite(series)).any()
            ]
            if parts:
                digests[location.key, sex] = [
                    hashlib.blake2s(head + part, digest_size=4).hexdigest() for part in parts
                ]
    return digests


def _is_corrected(panel: Panel, key: str | None) -> bool:
    """Whether a note tells of a correction that is not known to be another location's."""
    others = {place.name for place in panel.locations if key not in (None, place.key)}
    corrections = (note for note in panel.notes if field_of(note, "kind") == "corrected")
    return any(field_of(note, "place") not in others for note in corrections)


def _editions_of(panel: Panel) -> _Editions:
    if panel not in _editions:
        _editions[panel] = {
            series: next((name for name, known in _known().items() if known >= set(parts)), None)
            for series, parts in series_digests(panel).items()
        }
    return _editions[panel]


@cache
def _known() -> dict[str, frozenset[str]]:
    editions = json.loads(resource_path("known_series.json").read_text(encoding="utf-8"))
    return {name: frozenset(digests.split()) for name, digests in editions.items()}
