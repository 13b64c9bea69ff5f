"""The chart of all models together."""

from collections.abc import Sequence
from dataclasses import replace

from engine.exports.rates_tables import BAYESIAN_PROJECTION
from engine.projection import Forecast
from engine.rates.catalogue import BAYESIAN, MODELS
from engine.rates.preparation import population_name
from engine.rates.results import RatesResult, life_expectancy_name
from lifegui.charts import (
    Axis,
    Colour,
    Dash,
    Figure,
    Layer,
    Points,
    future_line,
    interval_bands,
    named_cautions,
    time_axis,
)
from lifegui.charts.fans import SERIES_COLOURS

DERIVED_PAST = "Derived from observed e0"
_BAYESIAN_STYLE: tuple[Colour, Dash] = ("ink", "dot")


def model_style(title: str) -> tuple[Colour, Dash]:
    """A model's own, whichever others are shown. The dash tells them apart once colours repeat."""
    titles = [model.title for model in MODELS.values()]
    own = max((known for known in titles if title.startswith(known)), key=len, default=None)
    number = len(titles) if own is None else titles.index(own)
    return number, "solid" if number < SERIES_COLOURS else "dash"


def models_figure(
    results: Sequence[RatesResult], bayesian: Forecast | None, age: int, *, intervals: bool
) -> Figure:
    """The models share their observations, so these are drawn once, in no model's colour."""
    forecasts = {result.title: result.life_expectancy(age) for result in results}
    if bayesian:
        forecasts[BAYESIAN_PROJECTION] = bayesian
    first = next(iter(forecasts.values()))
    derived = bool(results) and results[0].settings.variant is BAYESIAN
    past = DERIVED_PAST if derived else "Observed"
    bands: list[Layer] = []
    lines: list[Layer] = [Points(first.past.middles, first.history, past, "muted", 4.5)]
    for name, forecast in forecasts.items():
        colour, dash = _BAYESIAN_STYLE if forecast is bayesian else model_style(name)
        lines.append(future_line(forecast, forecast.median, name, colour, dash=dash, width=2.2))
        if intervals:
            (band,) = interval_bands(forecast, (80,), colour, opacity=0.12)
            bands.append(replace(band, label="", name=f"{name}, {band.label}"))
    return Figure(
        f"{population_name(first)}: the models compared",
        time_axis(first.timeline),
        Axis(f"{life_expectancy_name(age)} (years)"),
        [*bands, *lines],
        _jump_offs(results),
        named_cautions(forecasts.items()),
        "Lines: medians." + " Shading: 80% intervals." * intervals,
        identity=f"{population_name(first)}: the models compared at age {age}",
    )


def _jump_offs(results: Sequence[RatesResult]) -> str:
    observed = [result.title for result in results if result.settings.start != "fitted"]
    if len(observed) in (0, len(results)):
        return f"Jump-off from {'observed' if observed else 'fitted'} rates" * bool(results)
    return f"Jump-off from observed rates: {'; '.join(observed)}. From fitted rates: the others"
