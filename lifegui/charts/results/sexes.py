"""Females and males of one location: together, averaged, their gap, and against each other."""

from collections.abc import Sequence
from dataclasses import replace

from engine.analysis.alignment import future_index
from engine.analysis.questions.sexes import GAP_MEASURE, average_of_sexes, sex_gap
from engine.data.calendar import Period
from engine.data.location import SEX_LABELS, Sex
from engine.projection import Forecast
from lifegui.charts.fans import comparison_figure, fan_figure, named_cautions
from lifegui.charts.figure import Axis, Figure, Line, Points
from lifegui.charts.results.charted_run import Results
from lifegui.charts.results.fan import FanOptions, location_figure
from lifegui.charts.results.marked_years import with_marked_years


def both_sexes(results: Results, key: str) -> tuple[Forecast, Forecast]:
    return results.forecast(key, "female"), results.forecast(key, "male")


def leading_figure(results: Results, key: str, sex: Sex | None = None) -> Figure:
    """Without a sex: females and males together, or else the one sex that is projected."""
    sexes = results.sexes_of(key)
    if sex is None and {"female", "male"} <= set(sexes):
        return together_figure(results, key, (80,))
    return location_figure(results, key, sex or sexes[0], FanOptions())


def together_figure(results: Results, key: str, intervals: Sequence[float]) -> Figure:
    pair = both_sexes(results, key)
    figure = comparison_figure(
        f"{pair[0].location.name}, females and males",
        {SEX_LABELS[forecast.sex]: forecast for forecast in pair},
        intervals,
        colours=("female", "male"),
        subtitle=results.projection.model,
        cautions=results.cautions(key),
        source=results.credit_of(*pair),
        identity=("sexes", key),
    )
    return with_marked_years(figure, results.run.settings, pair)


def average_figure(results: Results, key: str, intervals: Sequence[float]) -> Figure:
    average = average_of_sexes(*both_sexes(results, key))
    return _derived_figure(results, average, intervals, "average", "average of the sexes")


def gap_figure(results: Results, key: str, intervals: Sequence[float]) -> Figure:
    gap = sex_gap(*both_sexes(results, key))
    figure = _derived_figure(results, gap, intervals, "gap", "gap between the sexes")
    return replace(figure, y=Axis(f"{GAP_MEASURE} (years)"))


def scatter_figure(results: Results, key: str, period: Period) -> Figure:
    """Each trajectory's male against its female life expectancy, in one projected period."""
    pair = both_sexes(results, key)
    female, male = (f.trajectories[:, future_index(f, period)] for f in pair)
    medians = [[f.median[future_index(f, period)]] for f in pair]
    ends = [float(min(female.min(), male.min())), float(max(female.max(), male.max()))]
    layers = (
        Line(ends, ends, "No gap", "muted", 1.2, "dash"),
        Points(female, male, "Trajectories", "both", size=4, opacity=0.35),
        Points(medians[0], medians[1], "Medians", "ink", size=9, symbol="diamond"),
    )
    return Figure(
        f"{pair[0].location.name}, females against males, {period.label}",
        Axis("Female life expectancy at birth (years)"),
        Axis("Male life expectancy at birth (years)"),
        layers,
        results.projection.model,
        (*results.cautions(key), *named_cautions((SEX_LABELS[f.sex], f) for f in pair)),
        source=results.credit_of(*pair),
        place=pair[0].location.name,
        identity=("scatter", key, period.label),
        hover="nearest",
        equal_scales=True,
    )


def _derived_figure(
    results: Results, forecast: Forecast, intervals: Sequence[float], kind: str, what: str
) -> Figure:
    figure = fan_figure(
        forecast,
        intervals,
        subtitle=results.projection.model,
        cautions=results.cautions(forecast.location.key),
        source=results.credit_of(forecast),
    )
    place = forecast.location
    figure = replace(figure, title=f"{place.name}, {what}", identity=(kind, place.key))
    return with_marked_years(figure, results.run.settings, [forecast])
