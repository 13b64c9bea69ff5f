"""All areas of a nation on one chart."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.analysis.places.scaling import means_among
from engine.cautions import concerning, named
from engine.data.calendar import interpolate
from engine.data.location import SEX_LABELS, Location
from engine.projection import Forecast, Projection
from lifegui.charts.figure import Axis, Colour, Dash, Figure, Line, Rule, time_axis

_YEARS_OF_CONTEXT = 20


def areas_figure(
    projection: Projection,
    country: Location,
    forecasts: Sequence[Forecast],
    credit: str,
    key: str | None = None,
) -> Figure:
    """`key` is that of the area to single out."""
    sexes = dict.fromkeys(forecast.sex for forecast in forecasts)
    layers = [
        _medians(
            [f for f in forecasts if f.sex == sex], f"Each area, {SEX_LABELS[sex].lower()}", sex, 1
        )
        for sex in sexes
    ]
    layers += national_line(projection, country, forecasts)
    if own := [forecast for forecast in forecasts if forecast.location.key == key]:
        layers.append(_medians(own, own[0].location.name, "ink"))
    means = means_among(forecasts)  # these concern all, and need no names
    others = [
        (f.location.name, [c for c in concerning(f.cautions, "future") if c not in means])
        for f in forecasts
    ]
    whom = " and ".join(SEX_LABELS[sex].lower() for sex in sexes)
    return Figure(
        f"Areas of {country.name}, {whom}: observations and medians",
        time_axis(forecasts[0].timeline),
        Axis(f"{projection.measure} (years)"),
        [_start_of_projection(forecasts), *layers],
        projection.model,
        [*projection.cautions, *named(others), *means],
        source=credit,
        identity=("areas", country.key, *sexes),
        hover="nearest",
    )


def _start_of_projection(areas: Sequence[Forecast]) -> Rule:
    """The lines run on from observations to medians, so nothing else would show where."""
    ends = {area.past[-1] for area in areas}
    label = f"Projected after {max(ends).label}" + " (some areas earlier)" * (len(ends) > 1)
    return Rule("x", max(ends).middle, label, dash="dot")


def national_line(
    projection: Projection, country: Location, areas: Sequence[Forecast]
) -> list[Line]:
    """From shortly before the areas' first observation: a longer series would squeeze them."""
    sexes = dict.fromkeys(area.sex for area in areas)
    national = [forecast for sex in sexes if (forecast := projection.find(country.key, sex))]
    if not national:
        return []
    first = min(area.past.middles[~np.isnan(area.history)][0] for area in areas)
    line = _medians(national, country.name, "muted", dash="dash")
    shown = np.asarray(line.x) >= first - _YEARS_OF_CONTEXT
    return [replace(line, x=np.asarray(line.x)[shown], y=np.asarray(line.y)[:, shown])]


def _medians(
    forecasts: Sequence[Forecast],
    label: str,
    colour: Colour,
    width: float = 1.8,
    dash: Dash = "solid",
) -> Line:
    """Observations, then medians. The forecasts of one country all end in the same period."""
    timeline = max((forecast.timeline for forecast in forecasts), key=len)
    rows = np.full((len(forecasts), len(timeline)), np.nan)
    for row, forecast in zip(rows, forecasts, strict=True):
        past = interpolate(forecast.history, forecast.past, forecast.past)  # across any gaps
        row[-len(forecast.timeline) :] = np.concatenate([past, forecast.median])
    names = [forecast.location.name for forecast in forecasts]
    return Line(timeline.middles, rows, label, colour, width, dash, names=names)
