"""The charts of all models together, of cohorts, and of how a model fits."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from engine.analysis.chart_texts import chart_key
from engine.arrays import Ints
from engine.exports.rates_tables import BAYESIAN_PROJECTION
from engine.projection import Forecast
from engine.rates.catalogue import MODELS
from engine.rates.cohorts import Cohorts
from engine.rates.parts import Panel
from engine.rates.results import RatesResult, life_expectancy_name, residual_reach
from engine.rates.tables.gate import population_name
from lifegui.charts import (
    Axis,
    Band,
    Colour,
    ColourScale,
    Dash,
    Figure,
    Grid,
    Layer,
    Line,
    Points,
    Rule,
    future_line,
    heat_figure,
    interval_bands,
    named_cautions,
    time_axis,
)
from lifegui.charts.fans import SERIES_COLOURS

AGE_AXIS = Axis("Age", whole=True)
DERIVED_PAST = "Derived from observed e0"
_BAYESIAN_STYLE: tuple[Colour, Dash] = ("ink", "dot")


def model_style(key: str | None) -> tuple[Colour, Dash]:
    """A model's own, whichever others are shown. The dash tells them apart once colours repeat."""
    number = next((number for number, own in enumerate(MODELS) if own == key), len(MODELS))
    return number, "solid" if number < SERIES_COLOURS else "dash"


def models_figure(
    results: Sequence[RatesResult], bayesian: Forecast | None, age: int, *, intervals: bool
) -> Figure:
    """The models share their observations, so these are drawn once, in no model's colour."""
    shown = [(r.title, r.life_expectancy(age), model_style(r.settings.model)) for r in results]
    if bayesian:
        shown.append((BAYESIAN_PROJECTION, bayesian, _BAYESIAN_STYLE))
    first = shown[0][1]
    past = DERIVED_PAST if results and results[0].settings.is_derived else "Observed"
    bands: list[Layer] = []
    lines: list[Layer] = [Points(first.past.middles, first.history, past, "muted", 4.5)]
    for name, forecast, (colour, dash) in shown:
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
        named_cautions((name, forecast) for name, forecast, _ in shown),
        "Lines: medians." + " Shading: 80% intervals." * intervals,
        identity=chart_key("models", first, age),
    )


def cohorts_figure(cohorts: Cohorts, table: pd.DataFrame) -> Figure:
    """Beside each cohort stands the period's figure for the year in which it has that age."""
    result, age, born = cohorts.result, cohorts.age, cohorts.born
    when = f"in the year that they turn {age}" if age else "in the year of birth"
    layers = [
        *table_bands(born, table, result.data.sex),
        Line(born, table["median"].to_numpy(), "Cohort, median", result.data.sex),
        Line(born, cohorts.period_medians(), f"Period, {when}", "ink", dash="dash"),
    ]
    measure = f"Cohort {life_expectancy_name(age).lower()}"
    return Figure(
        f"{population_name(result.data)}: {measure.lower()}",
        Axis("Year of birth", whole=True),
        Axis(f"{life_expectancy_name(age)} (years)"),
        layers,
        result.description,
        result.cautions,
        cohorts.continuation,
        identity=chart_key("cohorts", result.data, age, result.settings.model),
    )


def components_figure(result: RatesResult) -> Grid:
    panels = result.fit.panels(result.data.ages, result.fitted_periods, result.future)
    columns = len(panels) if len(panels) <= 3 else len(panels) // 2
    title, plots = f"{population_name(result.data)}: fitted components", list(map(_plot, panels))
    note = "".join(panel.note for panel in panels)
    key = chart_key("components", result.data)
    return Grid(title, plots, columns, result.description, result.cautions, note, identity=key)


def residuals_figure(result: RatesResult) -> Figure:
    residuals, periods = result.residuals(), result.fitted_periods
    reach = residual_reach(residuals)
    figure = heat_figure(
        f"{population_name(result.data)}: residuals",
        residuals,
        time_axis(periods),
        AGE_AXIS,
        ColourScale("Observed less fitted log rate", -reach, reach, diverging=True),
        x_values=periods.middles,
        y_values=result.data.ages,
        subtitle=result.description,
        cautions=result.cautions,
        note="A good fit leaves no pattern; diagonal stripes are cohorts. Cells without deaths, or "
        "before an age's trend starts, have no residual.",
    )
    return replace(figure, identity=chart_key("rate-residuals", result.data))


def table_bands(x: Ints, rows: pd.DataFrame, colour: Colour, prefix: str = "") -> list[Layer]:
    """The intervals in a table's columns."""
    bounds = {p: rows[[f"{prefix}lower{p}", f"{prefix}upper{p}"]].to_numpy().T for p in (80, 95)}
    return [Band(x, low, high, f"{p}% interval", colour) for p, (low, high) in bounds.items()]


def _plot(panel: Panel) -> Figure:
    layers: list[Layer] = [Rule("y", 0)] if panel.signed else []
    for label, x, y, colour, band, dots in panel.curves:
        layers.append(Points(x, y, label, colour, size=4) if dots else Line(x, y, label, colour))
        if band:
            layers.insert(0, Band(x, *band[1:], band[0], colour))
    return Figure(
        panel.title, Axis(panel.x_label, whole=True), Axis(panel.y_label, whole=panel.whole), layers
    )


def _jump_offs(results: Sequence[RatesResult]) -> str:
    observed = [result.title for result in results if result.settings.start != "fitted"]
    if len(observed) in (0, len(results)):
        return f"Jump-off from {'observed' if observed else 'fitted'} rates" * bool(results)
    return f"Jump-off from observed rates: {'; '.join(observed)}. From fitted rates: the others"
