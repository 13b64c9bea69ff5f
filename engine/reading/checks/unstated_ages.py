"""Counts of people whose age is not stated, which belong to all ages in proportion."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats
from engine.data.location import Location
from engine.data.observed.findings import Finding
from engine.data.observed.observations import MEASURE_LABELS, MEASURES, Records
from engine.messages import Message
from engine.reading.checks.repeats import AGE_KEYS, cell_key, cell_of, what_is
from engine.reading.omissions import Omissions, Reason

_LARGE_SHARE = 0.02  # of the deaths: life expectancy then moves by about a quarter of a year
_LOWEST_LAST_AGE = 60


def spread(
    records: Records, unstated: Records, places: Sequence[Location], omissions: Omissions
) -> list[Finding]:
    """Raises the `records`, which are in order. Where they lack most ages, nothing is added."""
    pairs = np.column_stack([cell_key(unstated), unstated["value"].view(np.int64)])
    is_again = np.ones(len(unstated), dtype=bool)
    is_again[np.unique(pairs, axis=0, return_index=True)[1]] = False
    unstated = omissions.drop(unstated, is_again, Reason.REPEATED)
    series, which = np.unique(cell_key(unstated) // AGE_KEYS, return_inverse=True)
    keys = cell_key(records) // AGE_KEYS
    rows = np.flatnonzero(np.isin(keys, series) & (records["age"] >= 0))
    at, own = np.searchsorted(series, keys[rows]), records[rows]
    stated, young, old = (
        np.bincount(at, weights, len(series))
        for weights in (own["value"], own["age"] == 0, own["last_age"] >= _LOWEST_LAST_AGE)
    )
    is_whole = (stated > 0) & (young > 0) & (old > 0)
    more = np.bincount(which, unstated["value"]) * is_whole
    shares = more / np.where(is_whole, stated + more, 1)
    records["value"][rows] /= 1 - shares[at]
    unstated = omissions.drop(unstated, ~is_whole[which], Reason.ALL_AGES)
    omissions.merged.append(unstated)
    shares = shares[which[is_whole[which]]]
    return [
        _notice(unstated[is_own], shares[is_own], places)
        for measure in np.unique(unstated["measure"][unstated["value"] > 0])
        if (is_own := unstated["measure"] == measure).any()
    ]


def _notice(unstated: Records, shares: Floats, places: Sequence[Location]) -> Finding:
    largest = unstated[int(shares.argmax())]
    text = Message(
        "Counts of unstated age were spread over the ages in proportion. They are up to "
        "{share:.1%} of the {measure} ({where}).",
        measure=MEASURE_LABELS[MEASURES[largest["measure"]]],
        share=float(shares.max()),
        where=what_is(largest, places),
    )
    is_large = shares.max() > _LARGE_SHARE
    return Finding("warning" if is_large else "note", text, cell_of(largest), kind="counts")
