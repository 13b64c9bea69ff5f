"""What the labels of each row say of its indicator, its unit and its variant."""

from collections.abc import Callable

import numpy as np

from engine.data.observed.observations import COUNTS
from engine.reading.files.sheet import Column
from engine.reading.holdings import Role
from engine.reading.labels import vocabulary as v
from engine.reading.labels.error_labels import error_labels, is_the_estimate
from engine.reading.labels.meanings import Meaning, describe
from engine.reading.labels.variants import status_of, status_of_heading
from engine.reading.layout.headed_columns import HeadedColumn
from engine.reading.records.row_meanings import OTHER, UNSAID, RowMeanings
from engine.reading.records.value_rows import translate


def read_indicators(rows: RowMeanings) -> None:
    body, roles = rows.body, rows.body.layout.roles
    keys = sorted(roles.having(Role.INDICATOR), key=_authority, reverse=True)
    of_values = {key: _without_errors(rows, key) for key in roles.having(Role.INDICATOR, Role.UNIT)}
    for key in keys:
        labels, above = of_values[key]
        if v.CAUSE_HEADING.fullmatch(key.words):
            _mark_others(rows, labels, lambda text: not v.TOTAL.search(v.words(text)))
            continue
        rows.add(rows.said, labels, {text: describe(text) for text in labels.texts})
        rows.unexplained |= translate(labels, _is_unexplained, bool)
        if above:
            rows.add(rows.said, above, {text: describe(text) for text in above.texts})
    for key in roles.having(Role.UNIT):
        labels = body.labels(key)
        scales = {t: Meaning(per=describe(t).per, times=describe(t).times) for t in labels.texts}
        rows.add(rows.said, labels, scales)
        rows.are_rates |= translate(labels, _is_a_rate, bool)
        if any(v.DEATHS.search(v.words(text)) for each in keys for text in each.labels):
            _mark_others(rows, labels, lambda text: v.PERCENT.fullmatch(v.words(text)))
    for labels, _ in of_values.values():
        _mark_others(rows, labels, lambda text: v.NOT_THE_ESTIMATE.match(v.words(text)))
    for key in roles.having(Role.VARIANT):
        _read_variants(rows, key)


def _without_errors(rows: RowMeanings, key: HeadedColumn) -> tuple[Column, Column | None]:
    """Notes the rows of errors, and gives what the labels say of the values themselves.

    A bare `Standard error` is that of the nearest label above, which the second column has.
    """
    labels = rows.body.labels(key)
    found = error_labels(labels.used())
    if not found:
        return labels, None
    positions = {text: len(rows.error_labels) + index for index, text in enumerate(found)}
    rows.error_labels += found.values()
    own = translate(labels, lambda text: positions.get(text, -1))
    rows.statistics = own if rows.statistics is None else np.maximum(rows.statistics, own)
    rests = (found[text].rest if text in found else text for text in labels.texts)
    texts = ["" if is_the_estimate(text) else text for text in rests]
    labels = Column(labels.codes, texts)
    could_own = (own < 0) & translate(labels, lambda t: describe(t).measure not in COUNTS, bool)
    above = np.maximum.accumulate(np.where(could_own, np.arange(len(own)), could_own.argmax()))
    is_open = (own >= 0) & ~translate(labels, _is_unexplained, bool)
    return labels, Column(np.where(is_open, labels.codes[above], labels.codes), texts)


def _mark_others(rows: RowMeanings, labels: Column, is_other: Callable[[str], object]) -> None:
    others = translate(labels, lambda text: bool(is_other(text)), bool)
    if others.any():
        rows.said["measure"] = np.where(others, OTHER, rows.said.get("measure", UNSAID))


def _is_a_rate(unit: str) -> bool:
    return bool(v.RATE.match(v.words(unit)) or describe(unit).per)


def _authority(key: HeadedColumn) -> tuple[bool, tuple[int, int]]:
    return bool(v.INDICATOR_HEADING.search(key.words)), key.detail


def _read_variants(rows: RowMeanings, key: HeadedColumn) -> None:
    """In a column of remarks, a blank repeats nothing and `low` is no variant."""
    is_remarks = not v.VARIANT_HEADING.search(key.words)
    labels = rows.body.labels(key, carried=not is_remarks and any(key.cells[:1]))
    meaning = status_of_heading if is_remarks else status_of
    rows.status = np.maximum(rows.status, translate(labels, meaning, np.int8))


def _is_unexplained(label: str) -> bool:
    meaning = describe(label)
    is_code = " " not in label and not label.isalpha()
    return bool(meaning.rest) and not meaning.measure and not is_code
