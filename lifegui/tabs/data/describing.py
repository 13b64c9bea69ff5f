"""Data sets in a line of words."""

from collections.abc import Sequence

import numpy as np

from engine.data.calendar import Timeline
from engine.data.location import SEX_LABELS
from engine.data.mortality import Mortality
from engine.data.panel import Panel
from engine.data.text import counted, listing

_FEW = 3


def describe_panel(panel: Panel) -> str:
    names = [place.name for place in panel.locations]
    where = listing(names) if len(names) <= _FEW else counted(len(names), "location")
    sexes = listing([SEX_LABELS[sex].lower() for sex in panel.sexes])
    timeline = panel.timeline
    dates = np.isfinite(list(panel.values.values())).any(axis=(0, 1)).sum()
    if 1 < dates < len(timeline):
        return f"{where} · {sexes} · {dates} dates, {timeline[0].label} to {timeline[-1].label}"
    return f"{where} · {sexes} · {describe_timeline(timeline)}"


def describe_mortality(populations: Sequence[Mortality]) -> str:
    names = list(dict.fromkeys(each.location.name for each in populations))
    where = listing(names) if len(names) <= _FEW else counted(len(names), "location")
    first = populations[0]
    return (
        f"{where} · ages {first.ages[0]} to {first.ages[-1]} · {describe_timeline(first.timeline)}"
    )


def describe_timeline(timeline: Timeline) -> str:
    if len(timeline) == 1:
        return timeline[0].label
    pace = "yearly" if timeline.step == 1 else f"every {timeline.step} years"
    return f"{timeline[0].label} to {timeline[-1].label}, {pace}"
