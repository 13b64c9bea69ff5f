"""All locations side by side in one period: for the table of them, and for the map."""

import numpy as np
import pandas as pd

from engine.analysis.other_periods import coarsest, moved_note, on_periods
from engine.data.calendar import Period, Timeline
from engine.data.location import Sex
from engine.projection import QUANTILES, Forecast, Projection, quantiles_by_row

_KINDS = {"country": "country", "aggregate": "region", "area": "area"}


def quantile_by_location(
    projection: Projection, sex: Sex, period: Period, probability: float = 0.5
) -> dict[str, float]:
    """By `Location.key`: the observation, or else the quantile. Without those that have neither."""
    pattern = periods_with(projection, period)
    values = {
        f.location.key: _quantiles_in(f, period, pattern, [probability])[0]
        for f in projection.forecasts
        if f.sex == sex
    }
    return {key: value for key, value in values.items() if not np.isnan(value)}


def location_table(projection: Projection, sex: Sex, period: Period) -> pd.DataFrame:
    """A row for each location, indexed by its key. `gain` is from the last observation on."""
    forecasts = [forecast for forecast in projection.forecasts if forecast.sex == sex]
    pattern = periods_with(projection, period)
    bounds = np.reshape(
        [_quantiles_in(f, period, pattern, list(QUANTILES.values())) for f in forecasts],
        (-1, len(QUANTILES)),
    )
    last_values = np.array([forecast.history[-1] for forecast in forecasts])
    return pd.DataFrame(
        {
            "location": [forecast.location.name for forecast in forecasts],
            "code": pd.array([forecast.location.code for forecast in forecasts], dtype="Int64"),
            "kind": [_KINDS[forecast.location.kind] for forecast in forecasts],
            "sex": sex,
            "last_observed": [forecast.past[-1].label for forecast in forecasts],
            "last_value": last_values,
            "period": period.label,
            **dict(zip(QUANTILES, bounds.T, strict=True)),
            "gain": bounds[:, 0] - last_values,
            "cautions": [" ".join([*f.cautions, *moved_note([f], pattern)]) for f in forecasts],
        },
        index=[forecast.location.key for forecast in forecasts],
    )


def periods_with(projection: Projection, period: Period) -> Timeline:
    """The longest periods of the projection that `period` is one of. Own series may have others."""
    timelines = {forecast.timeline for forecast in projection.forecasts}
    holding = [timeline for timeline in timelines if timeline.index(period) is not None]
    return coarsest(holding or timelines)


def _quantiles_in(
    forecast: Forecast, period: Period, pattern: Timeline, probabilities: list[float]
) -> list[float]:
    if forecast.timeline.index(period) is None and period.end > forecast.timeline.start:
        forecast = on_periods(forecast, pattern)
    index = forecast.timeline.index(period)
    if index is None:
        return [np.nan] * len(probabilities)
    column = index - len(forecast.history)
    if column < 0:
        return [float(forecast.history[index])] * len(probabilities)
    one_period = forecast.trajectories[np.newaxis, :, column]
    return [float(value) for value in quantiles_by_row(one_period, probabilities)[:, 0]]
