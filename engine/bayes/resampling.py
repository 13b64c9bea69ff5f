"""Annual series as five-year periods."""

from dataclasses import replace

import numpy as np

from engine.arrays import Floats
from engine.data.calendar import Period, Timeline
from engine.data.panel import Panel
from engine.errors import SettingsError


def five_year_means(panel: Panel) -> Panel:
    """Annual data as the means of complete periods such as 2015-2020. Other data as it is."""
    if panel.timeline.step != 1:
        return panel
    averaged = _in_five_years(panel)
    if not any(np.isfinite(values).any() for values in averaged.values.values()):
        raise SettingsError(
            f"{panel.source} has no five complete years, such as 2015 to 2019, to average. "
            "Use the annual data as it is, or widen the years."
        )
    return averaged


def _in_five_years(panel: Panel) -> Panel:
    own = panel.timeline
    start = own.start - own.start % 5
    target = Timeline(start, 5, (own[-1].end - start) // 5 + 1, 5)
    weights = np.array([_weights(own, period) for period in target])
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


def _weights(own: Timeline, period: Period) -> Floats:
    """What each of the periods `own` contributes to `period`: all zero if they cannot give it.

    Single years are averaged. Of running periods, such as 2016-2018, it takes those at its middle.
    """
    if own.width == 0:
        weights = ((own.starts >= period.start) & (own.starts < period.end)) / 5
    else:
        weights = np.maximum(1 - np.abs(own.starts + own.years_covered / 2 - period.middle), 0)
    return weights if np.isclose(weights.sum(), 1) else np.zeros(len(own))
