"""Age groups that overlap, such as 0-14 or 65+ beside groups of five years."""

import numpy as np

from engine.arrays import Bools, Ints
from engine.data.observed.observations import Records, is_measure
from engine.reading.checks.repeats import AGE_KEYS, cell_key
from engine.reading.omissions import Omissions, Reason

Group = tuple[int, int]
"""Its first and last age."""


def without_overlaps(records: Records, omissions: Omissions) -> Records:
    """Keeps the narrowest groups, and a wider one that a population needs. Records are in order."""
    if (records["last_age"] == records["age"]).all():
        return records
    records = omissions.drop(records, _parts_of_needed_groups(records), Reason.PART)
    key = cell_key(records)
    firsts = np.maximum.accumulate(np.where(np.diff(key, prepend=-1) > 0, np.arange(len(key)), 0))
    narrowest = records["last_age"] == records["last_age"][firsts]
    records, key = omissions.drop(records, ~narrowest, Reason.WIDER_GROUP), key[narrowest]
    following = np.minimum(np.searchsorted(key, key, side="right"), len(key) - 1)
    is_same_series = (key[following] // AGE_KEYS == key // AGE_KEYS) & (key[following] > key)
    is_wider = is_same_series & (records["last_age"][following] <= records["last_age"])
    return omissions.drop(records, is_wider, Reason.WIDER_GROUP)


def _parts_of_needed_groups(records: Records) -> Bools:
    """Such as 80+ beside 65+, where no group has the people in between."""
    parts = np.zeros(len(records), dtype=bool)
    counted = is_measure(records, "population") & (records["age"] >= 0)
    firsts, lasts = records["age"], records["last_age"]
    groups = _groups(firsts[counted], lasts[counted])
    # Labels of one age may stand for wider groups, and then leave nothing out.
    if not groups or sum(first == last for first, last in groups) > 1:
        return parts
    chain, series = _longest_chain(groups), cell_key(records) // AGE_KEYS
    for first, last in chain:
        if any(first <= a and b <= last and (a, b) != (first, last) for a, b in groups):
            whole = counted & (firsts == first) & (lasts == last)
            inside = (firsts >= first) & (lasts <= last) & ~whole
            parts |= inside & np.isin(series, series[whole])
    return parts


def _groups(firsts: Ints, lasts: Ints) -> list[Group]:
    return [divmod(code, 1024) for code in np.unique(firsts.astype(int) * 1024 + lasts).tolist()]


def _longest_chain(groups: list[Group]) -> list[Group]:
    """The most of these sorted groups that cover all their ages once; none if there is a gap.

    A group may also start at the age with which the last one's label ends, as in 0-5, 5-10.
    """
    ending_at: dict[int, list[Group]] = {groups[0][0] - 1: []}
    for first, last in groups:
        before = [ending_at[end] for end in (first - 1, first) if end in ending_at]
        if before := [chain for chain in before if not chain or chain[-1][0] < first]:
            longest = [*max(before, key=len), (first, last)]
            ending_at[last] = max(longest, ending_at.get(last, []), key=len)
    return ending_at.get(max(last for _, last in groups), [])
