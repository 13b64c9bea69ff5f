"""Fan charts: observations, then the median within its prediction intervals."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from engine.analysis.chart_texts import ChartKey
from engine.arrays import Floats
from engine.cautions import concerning, named, of_medians
from engine.data.location import SEX_LABELS
from engine.projection import Forecast
from lifegui.charts.figure import (
    Axis,
    Band,
    Colour,
    Dash,
    Figure,
    Layer,
    Line,
    Points,
    floats,
    time_axis,
)

LIFE_EXPECTANCY = "Life expectancy at birth"
_DASHES: tuple[Dash, ...] = ("solid", "dash", "dash-dot", "dot")
SERIES_COLOURS = 8
BARS = "Bars: 95% intervals of the observations."
_ERRORS_IN_A_BAR = 1.96


def fan_figure(
    forecast: Forecast,
    intervals: Sequence[float] = (80, 95),
    *,
    measure: str = LIFE_EXPECTANCY,
    subtitle: str = "",
    cautions: Sequence[str] = (),
    note: str = "",
    source: str = "",
    extra: Sequence[Layer] = (),
) -> Figure:
    """The forecast's own cautions are printed too. `extra` is painted on top."""
    observed = observations(forecast, "Observed", "ink")
    median = future_line(forecast, forecast.median, "Median", forecast.sex, width=2.4)
    return Figure(
        f"{forecast.location.name}, {SEX_LABELS[forecast.sex].lower()}",
        time_axis(forecast.timeline),
        Axis(f"{measure} (years)"),
        [*interval_bands(forecast, intervals, forecast.sex), observed, median, *extra],
        subtitle,
        _as_drawn((*cautions, *concerning(forecast.cautions, "future")), intervals),
        " ".join(filter(None, (bars_note([observed]), note))),
        source=source,
        place=forecast.location.name,
        identity=("fan", forecast.location.key, forecast.sex),
    )


def comparison_figure(
    title: str,
    forecasts: Mapping[str, Forecast],
    intervals: Sequence[float] = (80,),
    *,
    measure: str = LIFE_EXPECTANCY,
    colours: Sequence[Colour] = (),
    subtitle: str = "",
    cautions: Sequence[str] = (),
    note: str = "",
    source: str = "",
    extra: Sequence[Layer] = (),
    identity: ChartKey = (),
) -> Figure:
    """Several forecasts by their names in the legend: countries, sexes or models."""
    bands: list[Layer] = []
    lines: list[Layer] = []
    for index, (name, forecast) in enumerate(forecasts.items()):
        colour = colours[index] if colours else index
        number = colour if isinstance(colour, int) else index
        dash = _DASHES[number // SERIES_COLOURS % len(_DASHES)]
        for band in interval_bands(forecast, intervals, colour, opacity=0.14):
            bands.append(replace(band, label="", name=f"{name}, {band.label}"))
        lines.append(Line(forecast.past.middles, forecast.history, "", colour, width=0.9))
        lines.append(observations(forecast, "", colour, name))
        lines.append(future_line(forecast, forecast.median, name, colour, dash=dash, width=2.2))
    shading = " and ".join(f"{percent:g}%" for percent in sorted(intervals))
    key = "Dots: observed. Thick lines: medians." + f" Shading: {shading} intervals." * bool(
        intervals
    )
    places = {forecast.location.name for forecast in forecasts.values()}
    return Figure(
        title,
        time_axis(next(iter(forecasts.values())).timeline),
        Axis(f"{measure} (years)"),
        [*bands, *lines, *extra],
        subtitle,
        _as_drawn((*cautions, *named_cautions(forecasts.items())), intervals),
        " ".join(filter(None, (key, bars_note(lines), note))),
        source=source,
        place=places.pop() if len(places) == 1 else "",
        identity=identity,
    )


def interval_bands(
    forecast: Forecast, intervals: Sequence[float], colour: Colour, opacity: float = 0.18
) -> list[Band]:
    percents = sorted(intervals)
    bounds = forecast.quantiles([0.5 + side * p / 200 for p in percents for side in (-1, 1)])
    x, bounds = _from_last_observation(forecast, bounds)
    return [
        Band(x, lower, upper, f"{percent:g}% interval", colour, opacity, anchored=True)
        for percent, lower, upper in zip(percents, bounds[::2], bounds[1::2], strict=True)
    ]


def future_line(
    forecast: Forecast,
    values: Floats,
    label: str,
    colour: Colour,
    *,
    dash: Dash = "solid",
    width: float = 1.6,
    opacity: float = 1.0,
) -> Line:
    """A value for each future period, or several rows of them, joined to the last observation."""
    x, y = _from_last_observation(forecast, values)
    return Line(x, y, label, colour, width, dash, opacity, anchored=True)


def named_cautions(forecasts: Iterable[tuple[str, Forecast]]) -> list[str]:
    """Those that concern a chart of life expectancy, after the names that they apply to."""
    return [*named((name, concerning(f.cautions, "future")) for name, f in forecasts)]


def observations(forecast: Forecast, label: str, colour: Colour, name: str = "") -> Points:
    names = (f"{name}, observed",) * len(forecast.history) if name else ()
    points = Points(forecast.past.middles, forecast.history, label, colour, names=names)
    return with_errors(points, forecast.se)


def with_errors(points: Points, se: Floats | None) -> Points:
    """With a bar for each standard error, and of a size that suits their number."""
    y = floats(points.y)
    count = np.isfinite(y).sum()
    size = 8 if count <= 8 else 5.5 if count <= 30 else 3.5
    if se is None or not (se > 0).any():
        return replace(points, size=size)
    reach = np.where(se > 0, _ERRORS_IN_A_BAR * se, np.nan)
    return replace(points, size=min(size, 6), low=y - reach, high=y + reach)


def bars_note(layers: Iterable[Layer]) -> str:
    return BARS if any(isinstance(each, Points) and len(each.low) for each in layers) else ""


def _as_drawn(cautions: Sequence[str], intervals: Sequence[float]) -> Sequence[str]:
    return cautions if intervals else of_medians(cautions)


def _from_last_observation(forecast: Forecast, values: Floats) -> tuple[Floats, Floats]:
    start = np.full((*values.shape[:-1], 1), forecast.level)
    x = forecast.timeline.middles[len(forecast.history) - 1 :]
    return x, np.concatenate([start, values], axis=-1)
