"""Charts of how a model fits: its components and its residuals."""

import numpy as np

from engine.arrays import Floats
from engine.rates.models.fitted_forms import Components, Trends
from engine.rates.patterns.rotation import Rotating
from engine.rates.preparation import population_name
from engine.rates.results import RatesResult
from lifegui.charts import (
    Axis,
    Band,
    ColourScale,
    Figure,
    Grid,
    Layer,
    Line,
    Points,
    Rule,
    heat_figure,
    time_axis,
)

AGE_AXIS = Axis("Age", whole=True)
_COMPONENTS_DRAWN = 3


def components_figure(result: RatesResult) -> Grid:
    fit = result.fit
    if isinstance(fit, Trends):
        figures, columns, note = _trend_figures(result, fit), 2, ""
    elif isinstance(fit, Rotating):
        figures, columns, note = _rotation_figures(result, fit), 2, ""
    else:
        figures, columns, note = _component_figures(result, fit)
    title = f"{population_name(result.data)}: fitted components"
    return Grid(title, figures, columns, result.description, result.cautions, note)


def residuals_figure(result: RatesResult) -> Figure:
    residuals, periods = result.residuals(), result.fitted_periods
    reach = max(float(np.nanpercentile(np.abs(residuals), 98)), 0.001)
    return heat_figure(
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


def _component_figures(result: RatesResult, fit: Components) -> tuple[list[Figure], int, str]:
    ages, count = result.data.ages, len(fit.kt)
    drawn = range(min(count, _COMPONENTS_DRAWN))
    numbers = [str(j + 1) if count > 1 else "" for j in drawn]
    level = Figure("Age pattern", AGE_AXIS, Axis("a(x)"), [Line(ages, fit.ax, "Fitted")])
    responses = [
        Figure(
            f"Change by age {numbers[j]}".strip(),
            AGE_AXIS,
            Axis(f"b{numbers[j]}(x)"),
            [Rule("y", 0), Line(ages, fit.bx[:, j], "Fitted")],
        )
        for j in drawn
    ]
    indices = [_index_figure(result, fit, j, numbers[j]) for j in drawn]
    if count == 1:
        return [level, *responses, *indices], 3, ""
    unexplained = Figure(
        "Unexplained", AGE_AXIS, Axis("Standard deviation"), [Line(ages, fit.noise, "Fitted")]
    )
    note = f"The table holds all {count} components." if count > len(drawn) else ""
    return [level, *responses, unexplained, *indices], len(drawn) + 1, note


def _index_figure(result: RatesResult, fit: Components, component: int, number: str) -> Figure:
    past, future = result.fitted_periods.middles, result.future.middles
    lower, upper = np.quantile(fit.kt_paths[component], [0.1, 0.9], axis=0)
    layers: list[Layer] = [
        Band(future, lower, upper, "80% interval", 1),
        Line(past, fit.kt[component], "Fitted"),
        Line(future, fit.future_kt[component], "Forecast", 1),
    ]
    title = f"Index {number}" if number else "Level of mortality"
    return Figure(title, Axis("Year", whole=True), Axis(f"k{number}(t)"), layers)


def _rotation_figures(result: RatesResult, fit: Rotating) -> list[Figure]:
    ages, last = result.data.ages, result.future[-1].label
    declines: list[Layer] = [
        Rule("y", 0),
        Line(ages, fit.decline(0), "At the jump-off"),
        Line(ages, fit.decline(fit.central_falls[-1]), f"In {last}", 1),
    ]
    level = Line(ages, fit.jump_off, "At the jump-off")
    return [
        Figure("Age pattern", AGE_AXIS, Axis("a(x)"), [level]),
        Figure("Change by age", AGE_AXIS, Axis("b(x)"), declines),
    ]


def _trend_figures(result: RatesResult, fit: Trends) -> list[Figure]:
    ages, timeline = result.data.ages, result.data.timeline

    def percent(slopes: Floats) -> Floats:
        return 100 * slopes / timeline.step

    schedule = percent(fit.long_run_slopes)
    slopes: list[Layer] = [
        Rule("y", 0),
        Points(ages, percent(fit.slopes), "Recent slope", size=4),
        Line(ages, schedule, "Long-run slope", 1),
    ]
    if fit.slope_errors.size:
        error = percent(fit.slope_errors.std(axis=1))
        slopes.insert(0, Band(ages, schedule - error, schedule + error, "± 1 standard error", 1))
    starts = Line(ages, timeline.starts[-1 - fit.spans], "Start year", 2)
    return [
        Figure("Change in the death rate", AGE_AXIS, Axis("Percent a year"), slopes),
        Figure("Start of the recent straight trend", AGE_AXIS, Axis("Year", whole=True), [starts]),
    ]
