"""Series moved to a coarser timeline. Nothing is ever made finer than it was observed."""

from dataclasses import replace

import numpy as np

from engine.arrays import Floats, Ints
from engine.data.panel import Panel
from engine.data.periods import Period, Timeline
from engine.errors import SettingsError


def five_year_means(panel: Panel) -> Panel:
    """Annual data as the means of complete periods such as 2015-2020. Other data as it is."""
    if panel.timeline.step != 1:
        return panel
    averaged = resample(panel, Timeline(start=1950, step=5, count=1, width=5))
    if not any(np.isfinite(values).any() for values in averaged.values.values()):
        raise SettingsError(
            f"{panel.source} has no five complete years, such as 2015 to 2019, to average. "
            "Use the annual data as it is, or widen the years."
        )
    return averaged


def resample(panel: Panel, pattern: Timeline) -> Panel:
    """The panel on a timeline that aligns with `pattern`, whose step is no shorter than its own.

    Single years are averaged into complete periods. Otherwise a period takes the value at its
    middle, from the straight line between the two neighbouring observations.
    """
    own = panel.timeline
    if own.aligns_with(pattern):
        return panel
    start = own.start - (own.start - pattern.start) % pattern.step
    target = replace(pattern, start=start, count=(own[-1].end - start) // pattern.step + 1)
    weights = np.array([_weights(own, period, target.step) for period in target])
    if (covered := np.flatnonzero(weights.any(axis=1))).size:
        first, stop = int(covered[0]), int(covered[-1]) + 1
        target, weights = target.part(first, stop), weights[first:stop]
    return replace(
        panel,
        timeline=target,
        values={sex: _combine(values, weights) for sex, values in panel.values.items()},
    )


def _combine(values: Floats, weights: Floats) -> Floats:
    incomplete = (np.isnan(values) @ (weights > 0).T) | ~weights.any(axis=1)
    return np.where(incomplete, np.nan, np.nan_to_num(values) @ weights.T)


def _weights(own: Timeline, period: Period, step: int) -> Floats:
    """What each of the periods `own` contributes to `period`: all zero if they cannot give it."""
    width = period.end - period.start
    if own.step == 1 and own.width == 0 and width == step:
        weights = ((own.starts >= period.start) & (own.starts < period.end)) / width
    else:
        offsets = _calendar_middle(own.starts, own.width, own.step)
        distances = np.abs(offsets - _calendar_middle(np.array(period.start), width, step))
        weights = np.maximum(1 - distances / own.step, 0)
    return weights if np.isclose(weights.sum(), 1) else np.zeros(len(own))


def _calendar_middle(starts: Ints, width: int, step: int) -> Floats:
    # 1950-1955 ends where the next period starts; 1950 and 1998-2000 include their last year.
    return starts + (width if width == step else width + 1) / 2
