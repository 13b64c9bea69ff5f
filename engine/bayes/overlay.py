"""A few series laid over a larger panel."""

from dataclasses import replace

import numpy as np

from engine.data.panel import Inclusion, Panel


def overlay(base: Panel, own: Panel) -> Panel:
    """`base`, with whole series replaced by or added from `own`, whose timeline must align.

    Unless `own` says otherwise, a replaced location keeps its role; a new one is only projected.
    """
    start = min(base.timeline.start, own.timeline.start)
    end = max(base.timeline[-1].end, own.timeline[-1].end)
    timeline = replace(base.timeline, start=start).through(end)
    base, own = base.on_timeline(timeline), own.on_timeline(timeline)
    new = tuple(location for location in own.locations if base.row(location.key) is None)
    locations = base.locations + new
    inclusions = [*base.inclusions, *[Inclusion.PROJECT_ONLY] * len(new)]
    blank = np.full((len(new), len(timeline)), np.nan)
    values = {sex: np.concatenate([series, blank]) for sex, series in base.values.items()}
    rows = {location.key: row for row, location in enumerate(locations)}
    for own_row, location in enumerate(own.locations):
        row = rows[location.key]
        if own.inclusions[own_row] != Inclusion.DEFAULT:
            inclusions[row] = own.inclusions[own_row]
        elif inclusions[row] == Inclusion.LEAVE_OUT or location.kind != "country":
            inclusions[row] = Inclusion.PROJECT_ONLY
        for sex in values.keys() & own.values.keys():
            if np.isfinite(own.values[sex][own_row]).any():
                values[sex][row] = own.values[sex][own_row]
    return replace(base, locations=locations, values=values, inclusions=tuple(inclusions))
