"""Which years of age each value covers, so that no value is stretched over a missing group."""

from typing import NamedTuple

import numpy as np

from engine.arrays import Bools, Ints
from engine.data.observed.observations import OPEN_END, Records

_FIRST_AGES = {0: 1, 1: 5}  # where the groups that start at 0 and 1 usually end


class Spans(NamedTuple):
    """Each record covers the ages from its own up to, but without, its end, which may be open."""

    records: Records
    ends: Ints


def spans_of(records: Records, oldest: int) -> Spans:
    """For one measure of one population. `oldest` is the last age that any of its measures gives.

    A last age that is not marked, such as `85`, is taken for open. Below `oldest` it could be
    either, and is left out.
    """
    records = records[np.lexsort((records["age"], records["start"]))]
    ages, lasts = records["age"].astype(int), records["last_age"].astype(int)
    is_last = np.append(np.diff(records["start"]) != 0, True)
    following = np.where(is_last, OPEN_END, np.roll(ages, -1))
    # In 0-1, 1-5, 5-10 each group ends where the next begins.
    ranged = (lasts > ages) & ~is_last
    overlap = int(ranged.any() and (lasts == following)[ranged].mean() > 0.5)
    ends = np.minimum(lasts + 1 - overlap * (lasts != OPEN_END), following)
    bare = lasts == ages
    ends[bare] = ages[bare] + 1
    periods = np.cumsum(is_last) - is_last
    by_single_years = np.bincount(periods, following - ages == 1) > np.bincount(periods) / 2
    if ranged.sum() > (bare & ~is_last).sum():
        ends[bare & (ages == 1) & (following == 5)] = 5
    else:
        for layout in (by_single_years[periods], ~by_single_years[periods]):
            if (bare & layout).any():
                ends[bare & layout] = _implied_ends(ages, layout, bare & layout)
    ends[bare & is_last] = OPEN_END
    kept = ~(bare & is_last & (ages < oldest) & ~by_single_years[periods])
    ends[bare & is_last & (ages < oldest)] = ages[bare & is_last & (ages < oldest)] + 1
    return Spans(records[kept], ends[kept])


def shared_ages(parts: list[Spans]) -> Ints:
    """The first ages of the narrowest groups that cut through no value. The last is open.

    Ages that no value covers form groups too, so where the values stop, an open one follows.
    """
    firsts = np.concatenate([part.records["age"] for part in parts]).astype(int)
    ends = np.concatenate([part.ends for part in parts])
    within = np.cumsum(
        np.bincount(firsts + 1, minlength=OPEN_END + 1) - np.bincount(ends, minlength=OPEN_END + 1)
    )
    edges = np.union1d(firsts, ends[ends < OPEN_END])
    ages: Ints = edges[within[edges] == 0]
    return ages


def _implied_ends(ages: Ints, layout: Bools, wanted: Bools) -> Ints:
    """Where labels such as 0, 1, 5, 10 name only the first age, a group runs up to the next.

    Groups may widen towards the end. A wide one among narrow ones hides missing ages.
    """
    firsts = np.unique(ages[layout])
    widths = np.diff(firsts)
    usual = int(np.bincount(widths).argmax()) if widths.size else 1
    narrowest_later = np.minimum.accumulate(widths[::-1])[::-1]
    hides = (widths > usual) & (narrowest_later <= usual)
    # Single years that skip to one last age are no wider groups either.
    hides[-1:] |= (usual == 1) & (widths[-1:] > 1) & (widths[-2:-1] == 1).all()
    ends = np.append(firsts[1:], firsts[-1] + usual)
    for row in np.flatnonzero(hides):
        first = int(firsts[row])
        ends[row] = min(first + usual, _FIRST_AGES.get(first, OPEN_END))
    found: Ints = ends[np.searchsorted(firsts, ages[wanted])]
    return found
