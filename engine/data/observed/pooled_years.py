"""Counts of periods of several years."""

import numpy as np

from engine.data.calendar import Period, Timeline
from engine.data.observed.grid import timeline_of
from engine.data.observed.observations import Records, is_measure


def years_counted(timeline: Timeline) -> int:
    """How many years' deaths a period holds. Its last year is one of them, as in 2017-2019.

    It is not in the UN's manner, as in 2015-2020, nor where the next period starts with it.
    Periods of three years often overlap so, and keep theirs.
    """
    width, step, are_several = timeline.width, timeline.step, len(timeline) > 1
    is_round = width in (5, 10) and step % width == 0 and (are_several or timeline.start % 5 == 0)
    follow_on = are_several and step == width != 2
    return width if is_round or follow_on else width + 1


def with_pooled_population(records: Records) -> Records:
    """Of one place and sex. Gives periods of deaths the mean population of their single years.

    Those years must lie evenly about the period's middle: all of them, say, or the middle one.
    """
    deaths = records[is_measure(records, "deaths")]
    if (deaths["start"] == deaths["end"]).all():
        return records
    people = records[is_measure(records, "population")]
    timeline, yearly = timeline_of(deaths, "", every_date=True)[0], people["start"] == people["end"]
    length, parts = years_counted(timeline), [records]
    for period in map(Period, timeline.starts.tolist(), timeline.ends.tolist()):
        if ((people["start"] == period.start) & (people["end"] == period.end)).any():
            continue
        within = people[yearly & np.isin(people["start"], period.start + np.arange(length))]
        years = np.unique(within["start"])
        if not len(years) or abs(years.mean() - period.start - (length - 1) / 2) > 0.5:
            continue
        groups = within["age"].astype(int) * 1024 + within["last_age"]
        _, firsts, which, counts = np.unique(
            groups, return_index=True, return_inverse=True, return_counts=True
        )
        means = within[firsts]
        means["value"] = np.bincount(which, within["value"]) / len(years)
        means["start"], means["end"] = period.start, period.end
        parts.append(means[counts == len(years)])
    return np.concatenate(parts)
