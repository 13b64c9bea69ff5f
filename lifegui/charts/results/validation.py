"""The charts of a validation."""

from dataclasses import replace

import numpy as np
import pandas as pd

from engine import scores
from engine.analysis.credits import data_credit
from engine.analysis.questions.reference_lines import MEDIUM_PACE
from engine.analysis.validation.out_of_sample import Validation, values_in
from engine.bayes.methods import METHODS
from engine.data.sources import source_name
from engine.projection import Forecast
from lifegui.charts import Axis, Figure, Line, Points, box_figure, fan_figure, future_line
from lifegui.charts.figure import Layer, Symbol

GROUP_LABELS = {
    "horizon": "Years ahead",
    "region": "Region",
    "sex": "Sex",
    "cutoff": "Cut-off",
    "location": "Location",
}
_NOMINAL = np.array([0.0, *range(10, 91, 10), 95, 99])
_MOST_LINES = 6
_SYMBOLS: tuple[Symbol, ...] = ("circle", "square", "triangle", "diamond")


def credit(validation: Validation) -> str:
    judges = [validation.judge.source] if validation.judge else []
    return data_credit(source_name(validation.observed), *judges)


def error_figure(validation: Validation) -> Figure:
    table = scores.summarise(validation.records, ["horizon"])
    lines = []
    for number, (model, label) in enumerate(validation.labels.items()):
        years, errors = table.loc[table["model"] == model, ["horizon", "mae"]].to_numpy().T
        lines.append(Line(years, errors, label, number, symbol=_SYMBOLS[number % len(_SYMBOLS)]))
    return Figure(
        "Errors beside simple baselines",
        Axis(GROUP_LABELS["horizon"], whole=True),
        Axis("Mean absolute error (years)", low=0),
        lines,
        validation.description,
        validation.cautions,
        source=credit(validation),
        identity=("errors", ""),
    )


def calibration_figure(validation: Validation, method: str) -> Figure:
    records = validation.records_of(method)
    lines = [
        Line(_NOMINAL, _NOMINAL, "Perfect calibration", "muted", 1.2, "dash"),
        _calibration_line(records, "All forecasts", 0, 2.4),
    ]
    horizons = sorted(set(records["horizon"]))
    if len(horizons) > 1:
        shown = horizons[::-1][:: -(-len(horizons) // _MOST_LINES)][::-1]
        lines += [
            _calibration_line(records[records["horizon"] == years], f"{years} years ahead", i, 1.2)
            for i, years in enumerate(shown, start=1)
        ]
    return Figure(
        "Calibration of the prediction intervals",
        Axis("Nominal interval (%)", 0, 100),
        Axis("Observations inside it (%)", 0, 100),
        lines,
        _subtitle(validation, method),
        validation.cautions_of(method),
        "Below the dashed line, intervals are too narrow; above it, too wide.",
        source=credit(validation),
        identity=("calibration", ""),
    )


def half_width_figure(validation: Validation, method: str, by: str, percent: int) -> Figure:
    figure = box_figure(
        f"Half-widths of the {percent}% intervals",
        scores.half_widths(validation.records_of(method), by, percent),
        GROUP_LABELS[by],
        "Half-width (years)",
        subtitle=_subtitle(validation, method),
        cautions=validation.cautions_of(method),
    )
    return replace(figure, source=credit(validation), identity=("half-widths", "", str(percent)))


def held_back_figure(
    validation: Validation, method: str, cutoff: int, forecast: Forecast
) -> Figure:
    path, values = MEDIUM_PACE.path(forecast), validation.held_back(forecast)
    pace = future_line(forecast, path, MEDIUM_PACE.label, "muted", dash="dash")
    extra: list[Layer] = [
        pace,
        Points(forecast.future.middles, values, "Held back", "alert", 8, "square"),
    ]
    if validation.judge is not None:
        revised = values_in(validation.judge, forecast, forecast.past)
        extra.append(Line(forecast.past.middles, revised, "As revised later", "alert", 1.2))
    figure = fan_figure(
        forecast,
        subtitle=f"{METHODS[method].label} method. {validation.description_of(str(cutoff))}",
        cautions=validation.cautions_of_fit(cutoff),
        source=credit(validation),
        extra=extra,
    )
    return replace(figure, identity=("held-back", forecast.location.key, forecast.sex))


def _subtitle(validation: Validation, method: str) -> str:
    return f"{METHODS[method].label} method. {validation.description}"


def _calibration_line(records: pd.DataFrame, label: str, colour: int, width: float) -> Line:
    actual = scores.calibration(records, _NOMINAL)
    return Line(_NOMINAL, actual, label, colour, width, symbol=None if colour else "circle")
