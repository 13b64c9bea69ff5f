"""Forecasts made from the female and the male one, trajectory by trajectory."""

from dataclasses import replace

import numpy as np

from engine.analysis.alignment import common_timeline, history_on, paths_on
from engine.cautions import about, has_kind, note
from engine.data.calendar import interpolate
from engine.data.location import SEX_LABELS
from engine.data.population import OWN_KIND
from engine.projection import Forecast

GAP_MEASURE = "Female minus male life expectancy"
AVERAGE_CAUTION = note("Both sexes: the plain average of female and male life expectancy.")
_BRIDGED = note(
    "The sexes were observed in different years, so each is read between its own observations.",
    short="The sexes were observed in different years.",
)


def average_of_sexes(female: Forecast, male: Forecast) -> Forecast:
    return _combine(female, male, (0.5, 0.5), (AVERAGE_CAUTION,))


def sex_gap(female: Forecast, male: Forecast) -> Forecast:
    """Female minus male. Its `sex` is "both"."""
    return _combine(female, male, (1.0, -1.0), ())


def _combine(
    female: Forecast, male: Forecast, factors: tuple[float, float], cautions: tuple[str, ...]
) -> Forecast:
    bridged = _also_at_dates_of(female, male), _also_at_dates_of(male, female)
    is_bridged, (female, male) = bridged != (female, male), bridged
    timeline, past, future = common_timeline((female, male))
    shared = [caution for caution in female.cautions if caution in male.cautions]
    own = [
        caution
        for f in (female, male)
        for caution in about(SEX_LABELS[f.sex], (c for c in f.cautions if c not in shared))
    ]
    return Forecast(
        female.location,
        "both",
        timeline,
        factors[0] * history_on(female, past) + factors[1] * history_on(male, past),
        factors[0] * paths_on(female, future) + factors[1] * paths_on(male, future),
        (*shared, *own, *[_BRIDGED] * is_bridged, *cautions),
    )


def _also_at_dates_of(forecast: Forecast, other: Forecast) -> Forecast:
    """The sexes of an own series may have few dates in common, or none."""
    line = interpolate(forecast.history, forecast.past, forecast.past)
    added = np.isnan(forecast.history) & np.isfinite(line + history_on(other, forecast.past))
    if not (has_kind(forecast.cautions, OWN_KIND) and added.any()):
        return forecast
    return replace(forecast, history=np.where(added, line, forecast.history))
