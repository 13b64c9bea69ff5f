"""A forecast or a row of a panel, read at the periods of another timeline."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats
from engine.data.calendar import Period, Timeline, interpolate
from engine.errors import DataError, SettingsError
from engine.projection import Forecast


def history_on(forecast: Forecast, timeline: Timeline) -> Floats:
    """The observations in the periods of an aligned timeline, NaN where there is none."""
    positions = (timeline.starts - forecast.timeline.start) // timeline.step
    inside = (positions >= 0) & (positions < len(forecast.history))
    values = np.full(len(timeline), np.nan)
    values[inside] = forecast.history[positions[inside]]
    return values


def paths_on(forecast: Forecast, timeline: Timeline) -> Floats:
    """(trajectories, periods) for a part of the forecast's timeline. It may be a view.

    Where that part reaches into the past, all trajectories follow the observations, with gaps
    bridged by a straight line.
    """
    first = (timeline.start - forecast.future.start) // timeline.step
    future = forecast.trajectories[:, max(first, 0) : max(first + len(timeline), 0)]
    if first >= 0:
        return future
    past = interpolate(
        forecast.history, forecast.past, timeline.part(0, min(-first, len(timeline)))
    )
    return np.hstack([np.tile(past.astype(future.dtype), (len(future), 1)), future])


def common_timeline(forecasts: Sequence[Forecast]) -> tuple[Timeline, Timeline, Timeline]:
    """The timeline of a forecast made from several, and its past and future parts.

    The past runs from the first to the last period in which all of them were observed.
    """
    whole = forecasts[0].timeline.through(min(f.timeline[-1].end for f in forecasts))
    observed = np.flatnonzero(~np.isnan(sum(history_on(f, whole) for f in forecasts)))
    if not len(observed):
        earliest = min(forecasts, key=lambda f: f.past[-1])
        latest = max(forecasts, key=lambda f: f.past[int(np.argmax(~np.isnan(f.history)))])
        raise DataError(
            "There is no period in which all of the series were observed: compare "
            f"{earliest.location.name} ({earliest.sex}) with {latest.location.name} "
            f"({latest.sex}). Leave one of them out."
        )
    first, stop = int(observed[0]), int(observed[-1]) + 1
    return whole.part(first, len(whole)), whole.part(first, stop), whole.part(stop, len(whole))


def future_index(forecast: Forecast, period: Period) -> int:
    """The column of the trajectories for that period, which must be a projected one."""
    index = forecast.future.index(period)
    if index is None:
        future = forecast.future
        raise SettingsError(
            f"{period.label} is not among the projected periods of {forecast.location.name}. "
            f"Choose one from {future[0].label} to {future[-1].label}."
        )
    return index
