"""The model behind a location's projection: its curve of gains, its parameters, its residuals."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.analysis.adjustments import is_adjusted
from engine.analysis.questions.parameters import (
    gain_curve_quantiles,
    median_parameters,
    observed_gains,
    parameter_draws,
    path_of_curve,
)
from engine.analysis.questions.reference_lines import MEDIUM_PACE
from engine.arrays import Floats
from engine.bayes.fit.diagnostics import density
from engine.bayes.model.curve import CURVE_PARAMETERS, PARAMETER_LABELS, expected_gain
from engine.bayes.run import Posterior
from engine.cautions import concerning, note
from engine.data.location import SEX_LABELS, Sex
from engine.errors import ModelError
from engine.projection import Forecast
from lifegui.charts.fans import LIFE_EXPECTANCY, future_line, observations
from lifegui.charts.figure import (
    Axis,
    Band,
    Figure,
    Grid,
    Layer,
    Line,
    Points,
    Rule,
    Text,
    time_axis,
)
from lifegui.charts.results.charted_run import Results

LEVEL_AXIS = Axis("Life expectancy at the start of the step (years)")
_LEVELS = 80
_WORLD_DRAWS = 400
_TITLES = {
    "gain-curve": "expected gains",
    "parameters": "parameters",
    "anatomy": "what the parameters mean",
    "curve-path": "the path of the curve",
    "residuals": "residuals",
}


def posterior_of(results: Results, sex: Sex) -> Posterior:
    if sex not in results.run.posteriors:
        raise ModelError(
            f"{SEX_LABELS[sex]} have no curve of their own in this run: they follow from the "
            "females, by the model of the gap between the sexes."
        )
    return results.run.posteriors[sex]


def draws_of(results: Results, key: str, sex: Sex) -> Floats:
    draws = results.run.own_curves.get((key, sex), parameter_draws(posterior_of(results, sex), key))
    if draws is None:
        results.forecast(key, sex)  # refuses a sex that an own series lacks
        raise ModelError(
            f"{results.location(key).name} has no curve of its own: its projection is made from "
            "those of countries. Choose a country."
        )
    return draws


def model_cautions(results: Results, key: str, sex: Sex) -> tuple[str, ...]:
    """Those of the model's own forecast, as adjustments do not touch the parameters."""
    model = results.run.projection
    original = model.find(key, sex) if model else None
    cautions = tuple(
        concerning((*results.projection.cautions, *(original.cautions if original else ())))
    )
    if is_adjusted(results.forecast(key, sex)):
        return (
            *cautions,
            note("The projection was adjusted by the user; this is the unadjusted model."),
        )
    return cautions


def model_figure(
    results: Results,
    key: str,
    sex: Sex,
    kind: str,
    axes: tuple[Axis, Axis],
    layers: Sequence[Layer],
    note: str = "",
) -> Figure:
    """A chart of that `kind`, with all that must be said of that location's model."""
    forecast = results.forecast(key, sex)
    return Figure(
        f"{forecast.location.name}, {SEX_LABELS[sex].lower()}: {_TITLES[kind]}",
        *axes,
        layers,
        results.projection.model,
        model_cautions(results, key, sex),
        note,
        source=results.credit_of(forecast),
        place=forecast.location.name,
        identity=(kind, key, sex),
    )


def gain_figure(results: Results, key: str, sex: Sex) -> Figure:
    draws, forecast = draws_of(results, key, sex), results.forecast(key, sex)
    step, spans = results.timeline.step, results.own_spans(key, sex)
    seen = (spans.levels, spans.gains) if spans else observed_gains(forecast)
    low, high = min(float(np.nanmin(forecast.history)) - 5, 40), max(forecast.median.max() + 2, 90)
    levels = np.linspace(low, high, _LEVELS)
    median, *bounds = gain_curve_quantiles(draws, levels, [0.5, 0.1, 0.9, 0.025, 0.975])
    world = posterior_of(results, sex).world[:, : len(CURVE_PARAMETERS)]
    world_median = gain_curve_quantiles(world[:: -(-len(world) // _WORLD_DRAWS)], levels, [0.5])[0]
    layers = (
        Rule("y", 0, dash="solid"),
        Band(levels, bounds[0], bounds[1], "80% interval", sex, 0.18),
        Band(levels, bounds[2], bounds[3], "95% interval", sex, 0.18),
        Points(
            *seen, "Observed gains", "ink", 5, names=spans.labels if spans else _steps(forecast)
        ),
        Line(levels, median, "Median", sex, 2.4),
        Line(levels, world_median, "Curve of the world means", "ink", 1.3, "dash"),
        Line(levels, MEDIUM_PACE.gain(levels, step), MEDIUM_PACE.label, "muted", 1.3, "dot"),
    )
    note = "The intervals are those of the curve, without random changes."
    axes = (LEVEL_AXIS, gain_axis(step))
    figure = model_figure(results, key, sex, "gain-curve", axes, layers, note)
    return replace(figure, hover="nearest")


def parameter_figure(results: Results, key: str, sex: Sex) -> Grid:
    draws, forecast = draws_of(results, key, sex), results.forecast(key, sex)
    world = median_parameters(posterior_of(results, sex).world)
    figures = []
    for index, name in enumerate(CURVE_PARAMETERS):
        x, y = density(draws[:, index])
        layers = (
            Band(x, np.zeros_like(y), y, colour=sex),
            Line(x, y, forecast.location.name, sex, 1.6),
            Rule("x", float(world[index]), "World mean (median)", "ink"),
        )
        across = Axis(parameter_unit(name, results.timeline.step))
        figures.append(Figure(PARAMETER_LABELS[name], across, Axis("Density", low=0), layers))
    said = model_figure(results, key, sex, "parameters", (Axis(), Axis()), ())
    grid = Grid(said.title, figures, 3, said.subtitle, said.cautions, "", said.source, said.place)
    return replace(grid, identity=said.identity)


def anatomy_figure(results: Results, key: str, sex: Sex) -> Figure:
    """The curve of the median parameters, with each of them marked on it."""
    medians = median_parameters(draws_of(results, key, sex))
    edges, (k, z) = np.concatenate([[0], np.cumsum(medians[:4])]), medians[4:]
    levels = np.linspace(0, max(100, edges[-1] + 15), 2 * _LEVELS)
    marks: list[Layer] = [Rule("x", float(edge), dash="dot") for edge in edges[1:]]
    middles, top = (edges[:-1] + edges[1:]) / 2, 1.1 * max(k, z)
    marks += [Text(float(x), top, f"Δ{n}") for n, x in enumerate(middles, 1)]
    marks += [Rule("y", k), Rule("y", z)]
    marks += [Text(0.96 * levels[-1], y, f"{name} = {y:.2f}") for name, y in (("k", k), ("z", z))]
    curve = Line(levels, expected_gain(levels, medians), "Curve of the median parameters", sex, 2.4)
    axes = replace(LEVEL_AXIS, low=0), replace(gain_axis(results.timeline.step), high=1.12 * top)
    note = (
        "Gains take off after Δ1, rise over Δ2 towards k, stay there for Δ3, and slow down over Δ4 "
        "to z."
    )
    return model_figure(results, key, sex, "anatomy", axes, [*marks, curve], note)


def path_figure(results: Results, key: str, sex: Sex) -> Figure:
    """Where the curve of the median parameters leads from the first observation."""
    medians, forecast = median_parameters(draws_of(results, key, sex)), results.forecast(key, sex)
    start, path = path_of_curve(forecast, medians, results.timeline.step)
    layers = (
        observations(forecast, "Observed", "ink"),
        future_line(start, path, "Curve of the median parameters", sex, width=2.4),
    )
    axes = time_axis(forecast.timeline), Axis(f"{LIFE_EXPECTANCY} (years)")
    note = "From the first observation, without random changes: not the projection."
    return model_figure(results, key, sex, "curve-path", axes, layers, note)


def parameter_unit(name: str, step: int) -> str:
    return f"Gain {_per_step(step)}" if name in ("k", "z") else "Years"


def gain_axis(step: int) -> Axis:
    return Axis(f"Gain {_per_step(step)} (years)")


def _per_step(step: int) -> str:
    return "per year" if step == 1 else f"per {step} years"


def _steps(forecast: Forecast) -> list[str]:
    labels, known = forecast.past.labels, ~np.isnan(np.diff(forecast.history))
    return [f"{labels[i]} to {labels[i + 1]}" for i in np.flatnonzero(known)]
