"""Lays observations out on an evenly spaced timeline."""

import numpy as np

from engine.arrays import Bools, Ints
from engine.data.calendar import Period, Timeline
from engine.data.observed.findings import Finding
from engine.data.observed.observations import Records
from engine.data.text import listing
from engine.messages import Message


def timeline_of(
    records: Records, source: str, *, every_date: bool = False
) -> tuple[Timeline, Bools, list[Finding]]:
    """The timeline that keeps the most gains, and which records lie on it.

    With `every_date` it is fine enough for all periods of the usual length, however uneven.
    """
    starts, widths = records["start"].astype(int), records["end"] - records["start"]
    width = int(np.bincount(widths).argmax())
    counts = np.bincount(starts[widths == width])
    years = np.flatnonzero(counts)

    def gains(step: int, phase: int) -> int:
        spaced = counts[phase::step]
        return int(np.minimum(spaced[:-1], spaced[1:]).sum())

    steps = np.unique(np.diff(years)).tolist() or [width if width > 3 else 1]
    steps = [int(np.gcd.reduce(steps))] if every_date else steps
    patterns = [(step, phase) for step in steps for phase in np.unique(years % step).tolist()]
    step, phase = max(patterns, key=lambda pattern: gains(*pattern))
    kept: Bools = (widths == width) & (starts % step == phase)
    first, last = int(starts[kept].min()), int(starts[kept].max())
    timeline = Timeline(first, step, (last - first) // step + 1, width)
    if kept.all():
        return timeline, kept, []
    odd = np.unique(np.stack([starts[~kept], records["end"][~kept]]), axis=1)
    labels = listing([Period(*pair).label for pair in odd.T.tolist()])
    text = Message(
        "{source}: periods must be equally long, so only those as long as {last} are used. "
        "Left out: {labels}."
        if every_date
        else "{source}: periods must be evenly spaced and equally long, so only those in step with "
        "{last} are used. Left out: {labels}.",
        source=source,
        last=timeline[-1].label,
        labels=labels,
    )
    return timeline, kept, [Finding("warning", text)]


def columns_on(timeline: Timeline, records: Records) -> Ints:
    columns: Ints = (records["start"].astype(int) - timeline.start) // timeline.step
    return columns
