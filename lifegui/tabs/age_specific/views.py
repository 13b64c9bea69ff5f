"""Each way of looking at the results: a chart, and the table of its numbers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from engine.analysis.chart_texts import chart_key
from engine.data.calendar import Period
from engine.errors import ModelError
from engine.exports import rates_tables
from engine.exports.cohort_tables import cohort_life_expectancy, cohort_life_tables
from engine.exports.tables import summary_table
from engine.progress import Progress, in_turn
from engine.projection import Forecast
from engine.rates.cohorts import Cohorts
from engine.rates.results import RatesResult, life_expectancy_name
from engine.rates.tables.gate import population_name
from engine.rates.tables.life_table import age_labels, age_row
from lifegui.charts import Axis, Drawing, Figure, Grid, Layer, Line, Points, fan_figure, future_line
from lifegui.tabs.age_specific import figures
from lifegui.tabs.age_specific.figures import AGE_AXIS, table_bands

_RATE_AXIS = Axis("Deaths per person-year", log=True)


@dataclass(frozen=True)
class Selection:
    """`result` is the chosen one of `rivals`, the results of all models for one sex.

    A life table `of_cohort` starts at `age`, and its `period` is the year of birth.
    """

    result: RatesResult
    rivals: tuple[RatesResult, ...]
    bayesian: Forecast | None
    age: int
    period: Period
    all_periods: bool
    intervals: bool
    of_cohort: bool = False

    @property
    def table_period(self) -> Period | None:
        return None if self.all_periods else self.period


@dataclass(frozen=True, eq=False)
class Content:
    """`forecast` is there if the view has trajectories to export."""

    drawing: Drawing
    table: pd.DataFrame
    notes: Sequence[str]
    decimals: int | dict[str, int] = 2
    forecast: Forecast | None = None

    def credited(self, credit: str) -> "Content":
        """With the data's source under the chart, which is exported without `notes`."""
        return replace(self, drawing=replace(self.drawing, source=credit))


class View(NamedTuple):
    """`by` is what the user picks for it."""

    key: str
    title: str
    purpose: str
    build: Callable[[Selection, Progress], Content]
    by: Literal["age", "period"] | None = None


def _compare(chosen: Selection, progress: Progress) -> Content:
    age, bayesian = chosen.age, chosen.bayesian if chosen.age == 0 else None
    # At birth the derived rates give the Bayesian projection itself.
    rivals = [
        r for r in chosen.rivals if age in r.data.ages and not (bayesian and r.settings.is_derived)
    ]
    for result, own in in_turn(rivals, progress):
        result.life_expectancy(age, own)
    figure = figures.models_figure(rivals, bayesian, age, intervals=chosen.intervals)
    notes = [f"{life_expectancy_name(age)}: {population_name(chosen.result.data)}."]
    notes += dict.fromkeys(note for r in rivals for note in rates_tables.provenance(r, named=True))
    if bayesian:
        notes += [f"{rates_tables.BAYESIAN_PROJECTION}: {text}" for text in bayesian.cautions]
    table = rates_tables.comparison_table(rivals, bayesian, age, chosen.table_period)
    return Content(figure, table, notes)


def _life_expectancy(chosen: Selection, progress: Progress) -> Content:
    result, age = chosen.result, chosen.age
    table = rates_tables.life_expectancy_table(result, age, progress)
    forecast, name = result.life_expectancy(age), life_expectancy_name(age)
    extra = [future_line(forecast, result.central(age), "Central forecast", "ink", dash="dash")]
    extra += [
        future_line(forecast, values, f"{variant.title()} variant", colour, dash="dot")
        for colour, (variant, values) in enumerate(result.variants(age).items(), start=2)
    ]
    figure = fan_figure(forecast, measure=name, subtitle=result.description, extra=extra)
    figure = replace(
        figure, identity=chart_key("life-expectancy", result.data, age, result.settings.model)
    )
    return Content(_named_history(figure, result), table, _notes(result, name), forecast=forecast)


def _rates_by_age(chosen: Selection, progress: Progress) -> Content:
    result, data = chosen.result, chosen.result.data
    table = rates_tables.rates_table(result, chosen.table_period, progress)
    label = chosen.period.label
    rows = table[table["period"] == label]
    # Rates that only lend a pattern are not this population's observations.
    past, how = (result.history, "Derived") if data.is_stand_in else (data, "Observed")
    observed = np.where(past.rates > 0, past.rates, np.nan)
    first = int((past.observed_periods & (past.timeline.ends >= data.timeline.start)).argmax())
    layers: list[Layer] = [
        *table_bands(data.ages, rows, data.sex),
        Line(data.ages, observed[:, first], f"{how}, {past.timeline[first].label}", "muted", 1.2),
        Points(data.ages, observed[:, -1], f"{how}, {past.timeline[-1].label}", "ink", 3.5),
        Line(data.ages, rows["central"].to_numpy(), f"Central forecast, {label}", data.sex),
    ]
    title = f"{population_name(data)}: death rates in {label}"
    figure = Figure(title, AGE_AXIS, _RATE_AXIS, layers, result.description, result.cautions)
    figure = replace(figure, identity=chart_key("rates-by-age", data, label))
    return Content(figure, table, _notes(result, "Death rates"), 6)


def _rate_over_time(chosen: Selection, progress: Progress) -> Content:
    result, ages = chosen.result, chosen.result.data.ages
    forecast, row = result.death_rate(chosen.age, progress), age_row(ages, chosen.age)
    central, name = result.central_rates()[row], f"Death rate at age {age_labels(ages)[row]}"
    drawn = replace(forecast, history=np.where(forecast.history > 0, forecast.history, np.nan))
    line = future_line(drawn, central, "Central forecast", "ink", dash="dash")
    figure = fan_figure(drawn, subtitle=result.description, extra=[line])
    key = chart_key("rate-over-time", result.data, age_labels(ages)[row])
    figure = replace(figure, title=f"{figure.title}: {name.lower()}", y=_RATE_AXIS, identity=key)
    table = summary_table([forecast]).assign(central=central)
    return Content(_named_history(figure, result), table, _notes(result, name), 6, forecast)


def _life_table(chosen: Selection, progress: Progress) -> Content:
    result, data, label = chosen.result, chosen.result.data, chosen.period.label
    if chosen.of_cohort:
        cohorts, born = Cohorts(result, chosen.age), chosen.period.start
        table = cohort_life_tables(cohorts, [] if chosen.all_periods else [born], progress)
        ages, rows, whose = cohorts.ages, table[table["cohort"] == born], f"those born in {born}"
        notes = [*_notes(result, "Cohort life table"), *cohorts.notes]
        key = chart_key("cohort-table", data, born)
    else:
        table = rates_tables.life_tables(result, chosen.table_period, progress)
        ages, rows, whose = data.ages, table[table["period"] == label], label
        notes, key = _notes(result, "Life table"), chart_key("life-table", data, label)

    def plot(column: str, title: str, axis: str, bands: Sequence[Layer] = ()) -> Figure:
        line = Line(ages, rows[column].to_numpy(), "Central forecast", data.sex)
        return Figure(title, AGE_AXIS, Axis(axis), [*bands, line])

    plots = [
        plot("lx", "Survivors", f"l(x), of {rates_tables.RADIX:,}"),
        plot("ex", "Years left to live", "e(x)", table_bands(ages, rows, data.sex, "ex_")),
    ]
    title = f"{population_name(data)}: life table for {whose}"
    decimals = {"mx": 6, "qx": 6, "lx": 0, "dx": 0, "Lx": 0, "Tx": 0}
    grid = Grid(title, plots, 2, result.description, result.cautions, identity=key)
    return Content(grid, table, notes, decimals)


def _cohorts(chosen: Selection, progress: Progress) -> Content:
    cohorts = Cohorts(chosen.result, chosen.age)
    table = cohort_life_expectancy(cohorts, progress=progress)
    notes = _notes(chosen.result, f"Cohort {life_expectancy_name(chosen.age).lower()}")
    return Content(figures.cohorts_figure(cohorts, table), table, [*notes, *cohorts.notes])


def _components(chosen: Selection, progress: Progress) -> Content:
    result = chosen.result
    table = rates_tables.components_table(result)
    return Content(figures.components_figure(result), table, _notes(result, "Fitted components"), 5)


def _residuals(chosen: Selection, progress: Progress) -> Content:
    result = chosen.result
    if result.data.is_stand_in:
        raise ModelError("Residuals need the population's own death rates. These lend a pattern.")
    notes = _notes(result, "Observed less fitted log death rates")
    return Content(figures.residuals_figure(result), rates_tables.residuals_table(result), notes, 3)


def _notes(result: RatesResult, measure: str) -> list[str]:
    return [f"{measure}: {population_name(result.data)}.", *rates_tables.provenance(result)]


def _named_history(figure: Figure, result: RatesResult) -> Figure:
    """Past rates that were derived from e0 must not pass as observations."""
    if not result.settings.is_derived:
        return figure
    layers = [
        replace(layer, label=figures.DERIVED_PAST) if isinstance(layer, Points) else layer
        for layer in figure.layers
    ]
    return replace(figure, layers=layers)


LIFE_TABLE = View(
    "life_table",
    "Life table",
    "The life table of a future year or a birth cohort",
    _life_table,
    "period",
)
COMPARE = View(
    "compare", "Compare", "All the models, beside the Bayesian projection", _compare, "age"
)
VIEWS = (
    LIFE_TABLE,
    View(
        "life_expectancy",
        "Life expectancy",
        "One model's forecast at any age",
        _life_expectancy,
        "age",
    ),
    View("cohorts", "Cohorts", "How long those born in each year will live", _cohorts, "age"),
    View(
        "rates_by_age", "Rates by age", "The death rates of a future year", _rates_by_age, "period"
    ),
    View(
        "rate_over_time",
        "Rate over time",
        "One age's death rate, past and future",
        _rate_over_time,
        "age",
    ),
    COMPARE,
    View("components", "Components", "What the model estimated", _components),
    View("residuals", "Residuals", "Where the model misses the data", _residuals),
)
