"""The charts of a validation."""

from dataclasses import replace

import numpy as np
import pandas as pd

from engine import scores
from engine.analysis.credits import data_credit
from engine.analysis.questions.reference_lines import MEDIUM_PACE
from engine.analysis.validation.out_of_sample import (
    METHOD_MODELS,
    MODEL_LABELS,
    TUNING_NOTE,
    Validation,
)
from engine.bayes.settings import METHOD_LABELS, Method
from engine.cautions import as_caution
from engine.data.sources import source_name
from engine.projection import Forecast
from lifegui.charts import Axis, Figure, Line, Points, box_figure, fan_figure, future_line
from lifegui.charts.figure import Symbol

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


def description(validation: Validation) -> str:
    years = ", ".join(map(str, validation.projections))
    return f"Out of sample: fitted through {years}."


def credit(validation: Validation) -> str:
    return data_credit(source_name(validation.observed))


def error_figure(validation: Validation) -> Figure:
    table = scores.summarise(validation.records, ["horizon"])
    lines = []
    for number, (model, label) in enumerate(MODEL_LABELS.items()):
        years, errors = table.loc[table["model"] == model, ["horizon", "mae"]].to_numpy().T
        if len(years):
            lines.append(Line(years, errors, label, number, symbol=_SYMBOLS[number]))
    return Figure(
        "Errors beside simple baselines",
        Axis(GROUP_LABELS["horizon"], whole=True),
        Axis("Mean absolute error (years)", low=0),
        lines,
        description(validation),
        validation.cautions,
        source=credit(validation),
    )


def calibration_figure(validation: Validation, method: Method) -> Figure:
    records = _records_of(validation, method)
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
        _cautions(validation, method),
        "Below the dashed line, intervals are too narrow; above it, too wide.",
        source=credit(validation),
    )


def half_width_figure(validation: Validation, method: Method, by: str, percent: int) -> Figure:
    figure = box_figure(
        f"Half-widths of the {percent}% intervals",
        scores.half_widths(_records_of(validation, method), by, percent),
        GROUP_LABELS[by],
        "Half-width (years)",
        subtitle=_subtitle(validation, method),
        cautions=_cautions(validation, method),
    )
    return replace(figure, source=credit(validation))


def held_back_figure(
    validation: Validation, method: Method, cutoff: int, forecast: Forecast
) -> Figure:
    values = validation.held_back(forecast)
    figure = fan_figure(
        forecast,
        subtitle=f"{METHOD_LABELS[method]} method. Out of sample: fitted through {cutoff}.",
        cautions=[
            c for c in map(as_caution, validation.cautions) if c.subject == f"Fit to {cutoff}"
        ],
        source=credit(validation),
        extra=[
            future_line(
                forecast, MEDIUM_PACE.path(forecast), MEDIUM_PACE.label, "muted", dash="dash"
            ),
            Points(forecast.future.middles, values, "Held back", "alert", 8, "square"),
        ],
    )
    return replace(figure, identity=f"Validation: {figure.title}")


def _records_of(validation: Validation, method: Method) -> pd.DataFrame:
    return validation.records[validation.records["model"] == METHOD_MODELS[method]]


def _subtitle(validation: Validation, method: Method) -> str:
    return f"{METHOD_LABELS[method]} method. {description(validation)}"


def _cautions(validation: Validation, method: Method) -> list[str]:
    return [c for c in validation.cautions if method == "adaptive" or c != TUNING_NOTE]


def _calibration_line(records: pd.DataFrame, label: str, colour: int, width: float) -> Line:
    actual = scores.calibration(records, _NOMINAL)
    return Line(_NOMINAL, actual, label, colour, width, symbol=None if colour else "circle")
