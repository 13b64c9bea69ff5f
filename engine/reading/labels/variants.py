"""Whether a label calls its values estimates or projections."""

import re
from enum import IntEnum

from engine.reading.labels import vocabulary as v

_FOOTNOTE = re.compile(r"([*†]+|\(\w\))[\s,:=]*(.+)")


class Status(IntEnum):
    """What a file says of a value. Where it says two things, the later one here counts."""

    UNSTATED = 0
    CENTRAL = 1  # "Medium": the UN's long files say so of their estimates too
    ESTIMATE = 2
    PROJECTED = 3
    OTHER_VARIANT = 4
    BY_LAST_OBSERVED = 5  # observed, by the file's `last.observed`
    AFTER_LAST_OBSERVED = 6


def status_of(label: str) -> Status:
    text = v.words(label)
    if v.OTHER_VARIANT.search(text):
        return Status.OTHER_VARIANT
    is_estimate, is_projected = v.ESTIMATES.search(text), v.PROJECTED.search(text)
    if bool(is_estimate) != bool(is_projected):
        return Status.ESTIMATE if is_estimate else Status.PROJECTED
    return Status.CENTRAL if v.CENTRAL_VARIANT.search(text) else Status.UNSTATED


def status_of_heading(text: str, footers: tuple[str, ...] = ()) -> Status:
    """For a year or a heading, such as `2025 (projected)`, where `low` may mean anything.

    A footer may explain its mark: `2025*` above `* Projection`.
    """
    for note in filter(None, map(_FOOTNOTE.fullmatch, footers)):
        has_mark = text.endswith(note[1]) and not text.endswith("*" + note[1])
        if has_mark and v.PROJECTED.search(v.words(note[2])):
            return Status.PROJECTED
    is_about_status = v.PROJECTED.search(v.words(text)) or "variant" in text.lower()
    return status_of(text) if is_about_status else Status.UNSTATED
