"""One location's fan chart, with the lines that the user adds to it; and several locations."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import cycle
from typing import Literal

import numpy as np

from engine.analysis.adjustments import is_adjusted
from engine.analysis.questions.reference_lines import (
    BEST_PRACTICE_GAIN,
    MEDIUM_PACE,
    best_practice_line,
    typical_trajectory,
)
from engine.analysis.scenarios.overlays import Overlay
from engine.arrays import Floats
from engine.bayes.methods import METHODS
from engine.data.credits import world_data_credit
from engine.data.location import SEX_LABELS, Sex
from engine.data.sources import source_name
from engine.messages import join
from engine.projection import Forecast
from lifegui.charts.fans import comparison_figure, fan_figure, future_line
from lifegui.charts.figure import Colour, Dash, Figure, Layer, Line
from lifegui.charts.results.charted_run import Results
from lifegui.charts.results.marked_years import with_marked_years
from lifegui.charts.results.overlaid import with_overlays

Extra = Literal[
    "trend", "typical", "samples", "best practice", "medium pace", "other paces", "mean", "world"
]

_SAMPLES = 20
_OVERLAY_COLOURS: tuple[Colour, ...] = (6, 3, 7, 4)
_OTHER_METHOD_COLOURS: dict[Sex, Colour] = {"female": 2, "male": 2, "both": 1}
_PACE_DASHES: tuple[Dash, ...] = ("dot", "dash-dot", "dash", "solid")


@dataclass(frozen=True)
class FanOptions:
    """`overlays` holds the hidden ones too, so that each keeps its colour."""

    intervals: tuple[float, ...] = (80, 95)
    extras: frozenset[Extra] = frozenset({"trend"})
    overlays: tuple[Overlay, ...] = ()
    other_method: Overlay | None = None


def location_figure(results: Results, key: str, sex: Sex, options: FanOptions) -> Figure:
    forecast = results.forecast(key, sex)
    figure = fan_figure(
        forecast,
        options.intervals,
        subtitle=results.projection.model,
        cautions=results.cautions(key),
        source=results.credit_of(forecast),
        extra=[*_unadjusted(results, forecast), *_extras(results, forecast, options.extras)],
    )
    overlays = [each for each in zip(options.overlays, cycle(_OVERLAY_COLOURS)) if each[0].shown]
    if (other := options.other_method) is not None:
        overlays.insert(0, (other, _OTHER_METHOD_COLOURS[sex]))
    figure = with_overlays(figure, forecast, overlays, min(options.intervals, default=None))
    if "trend" in options.extras and forecast.trend is not None:
        trend = Line(forecast.past.middles, forecast.trend, "Trend", sex, 1.6, opacity=0.75)
        figure = replace(figure, layers=[trend, *figure.layers])
    if "world" in options.extras and (theirs := results.replaced(key, sex)):
        line = Line(theirs.dates, theirs.value, "World data", "muted", 1.6, "dot")
        credit = world_data_credit(source_name(results.run.panel, key, sex))
        figure = replace(
            figure, layers=[line, *figure.layers], source=join([figure.source, credit])
        )
    if other is not None:
        figure = _beside(figure, METHODS[results.run.settings.method].label, other.name)
    return with_marked_years(figure, results.run.settings, [forecast])


def _beside(figure: Figure, method: str, other: str) -> Figure:
    """With the other method's lines, the legend must say whose the fan is."""
    median = next(layer for layer in figure.layers if isinstance(layer, Line) and layer.anchored)
    named = replace(median, label=f"{method}: median")
    layers = [named if layer is median else layer for layer in figure.layers]
    subtitle = f"{figure.subtitle}, beside the {other.lower()} one"
    return replace(figure, layers=layers, subtitle=subtitle)


def locations_figure(
    results: Results,
    keys: Sequence[str],
    sex: Sex,
    intervals: Sequence[float],
    colours: Sequence[int] = (),
) -> Figure:
    forecasts: dict[str, Forecast] = {}
    for key in keys:
        forecast = results.forecast(key, sex)
        name = forecast.location.name  # Georgia is a country and an area
        forecasts[f"{name} ({forecast.location.kind})" if name in forecasts else name] = forecast
    figure = comparison_figure(
        f"{results.projection.measure}, {SEX_LABELS[sex].lower()}",
        forecasts,
        intervals,
        subtitle=results.projection.model,
        cautions=results.projection.cautions,
        colours=colours,
        source=results.credit_of(*forecasts.values()),
    )
    figure = with_marked_years(figure, results.run.settings, list(forecasts.values()))
    return replace(figure, place="", identity=("locations", "", sex, " ".join(sorted(keys))))


def _unadjusted(results: Results, forecast: Forecast) -> list[Layer]:
    model = results.run.projection
    original = model.find(forecast.location.key, forecast.sex) if model else None
    if original is None or not is_adjusted(forecast):
        return []
    return [future_line(original, original.median, "Unadjusted median", "muted", dash="dash")]


def _extras(results: Results, forecast: Forecast, extras: frozenset[Extra]) -> list[Layer]:
    layers: list[Layer] = []

    def add(values: Floats, label: str, colour: Colour, dash: Dash = "solid") -> None:
        layers.append(future_line(forecast, values, label, colour, dash=dash))

    if "samples" in extras:
        rows = np.linspace(0, len(forecast.trajectories) - 1, _SAMPLES).astype(int)
        paths, label = forecast.trajectories[rows], f"{_SAMPLES} trajectories"
        layers.append(future_line(forecast, paths, label, "muted", width=0.8, opacity=0.55))
    if "typical" in extras:
        add(typical_trajectory(forecast), "Typical trajectory", "ink")
    if "mean" in extras:
        add(forecast.mean, "Mean", forecast.sex, "dot")
    if "best practice" in extras:
        label = f"Best practice (+{BEST_PRACTICE_GAIN} per five years)"
        add(best_practice_line(forecast), label, "ink", "dot")
    if "medium pace" in extras:
        add(MEDIUM_PACE.path(forecast), MEDIUM_PACE.label, "ink", "dash")
    if "other paces" in extras:
        others = [pace for pace in results.paces(forecast.sex) if pace is not MEDIUM_PACE]
        for pace, dash in zip(others, _PACE_DASHES, strict=False):
            add(pace.path(forecast), pace.label, 5, dash)
    return layers
