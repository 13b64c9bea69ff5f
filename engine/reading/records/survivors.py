"""Survivors, l(x), which are read as the probabilities of dying that they imply."""

import numpy as np

from engine.data.observed.observations import MEASURES, OPEN_END, Records
from engine.reading.omissions import Omissions, Reason
from engine.reading.records.row_meanings import INDICATORS

SURVIVORS = INDICATORS.index("lx")

_FEWEST_AGES = 3


def make_a_life_table(records: Records) -> bool:
    """Survivors start from a round number, which the years lived, L(x), do not."""
    ages = np.unique(records["age"][records["age"] >= 0])
    radixes = records["value"][(records["age"] == 0) & (records["value"] > 0)]
    is_round = np.log10(radixes) % 1 == 0
    return len(ages) >= _FEWEST_AGES and (not radixes.size or bool(is_round.mean() > 0.5))


def as_probabilities(records: Records, omissions: Omissions) -> Records:
    """q = 1 - l(x + n) / l(x), and 1 for all who reach the last age. Records are in order."""
    is_survivors = records["measure"] == SURVIVORS
    if not is_survivors.any():
        return records
    own = records[is_survivors]
    following = np.roll(own, -1)
    goes_on = np.all([own[n] == following[n] for n in ("location", "sex", "start", "end")], axis=0)
    goes_on[-1] = False
    # Where an age is missing in one year, its neighbour's group must not silently grow.
    keys = own["location"].astype(np.int64) * 1000 + own["age"]
    distinct = np.append(np.unique(keys), -1)
    next_keys = distinct[np.searchsorted(distinct[:-1], keys, side="right")]
    is_last = next_keys // 1000 != keys // 1000
    is_known = (own["value"] != 0) & (is_last | (goes_on & (next_keys == np.roll(keys, -1))))
    dying = (own["value"] - following["value"]) / np.where(is_known, own["value"], 1)
    own["value"] = np.where(is_last, 1, dying)
    own["last_age"] = np.where(is_last, OPEN_END, following["age"] - 1)
    own["measure"] = MEASURES.index("qx")
    return np.concatenate(
        [records[~is_survivors], omissions.drop(own, ~is_known, Reason.NO_SEQUEL)]
    )
