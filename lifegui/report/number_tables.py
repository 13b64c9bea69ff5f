"""The report's tables, from the same frames as the screen and the exports."""

import math
from collections.abc import Mapping, Sequence

import pandas as pd

from engine import scores
from engine.analysis.questions.overview import location_table
from engine.analysis.validation.out_of_sample import MODEL_LABELS, Validation
from engine.bayes.fit.diagnostics import parameter_table
from engine.bayes.model.curve import PARAMETER_LABELS
from engine.bayes.run import Fit
from engine.cautions import warnings_among
from engine.data.calendar import Period
from engine.data.location import SEX_LABELS, Sex
from engine.data.text import plain
from engine.exports.tables import summary_table
from engine.projection import Forecast, Projection
from lifegui.report.blocks import Table

_MOST_ROWS = 24
_MOST_OBSERVATIONS = 8
_SPREAD_HEADER = ("Median", "80% interval", "95% interval")
_LIFE_TABLE = {
    "mx": ("m(x)", ".5f"),
    "qx": ("q(x)", ".5f"),
    "lx": ("l(x)", ",.0f"),
    "dx": ("d(x)", ",.0f"),
    "Lx": ("L(x)", ",.0f"),
    "Tx": ("T(x)", ",.0f"),
    "ex": ("e(x)", ".2f"),
}
_SCORES = {
    "n": ("Forecasts", ",.0f"),
    "mae": ("MAE", ".2f"),
    "bias": ("Bias", ".2f"),
    "crps": ("CRPS", ".2f"),
    "coverage80": ("Inside the\n80% interval", ".1f"),
    "coverage95": ("Inside the\n95% interval", ".1f"),
}
_PARAMETERS = {
    "mean": ("Mean", ".3f"),
    "sd": ("SD", ".3f"),
    "rhat": ("R-hat", ".3f"),
    "ess_bulk": ("Bulk ESS", ",.0f"),
    "ess_tail": ("Tail ESS", ",.0f"),
}


def projection_table(forecasts: Sequence[Forecast], year: int) -> Table:
    """The sexes side by side: a few censuses or else the last observation, then the future."""
    cells = [_cells_by_period(forecast) for forecast in forecasts]
    first = min(forecast.past[-1] for forecast in forecasts)
    periods = sorted({period for f in forecasts for period in f.timeline if period >= first})
    header = [f"{SEX_LABELS[f.sex]}\n{name.lower()}" for f in forecasts for name in _SPREAD_HEADER]
    observed = {
        period
        for f in forecasts
        for period, value in zip(f.past, f.history, strict=True)
        if period < first and not math.isnan(value)
    }
    earlier = sorted(observed) if len(observed) < _MOST_OBSERVATIONS else []
    rows = [
        [label, *(cell for own in cells for cell in own.get(label, ("", "", "")))]
        for label in [*(p.label for p in earlier), *_thinned([p.label for p in periods], year)]
    ]
    caption = f"{forecasts[0].location.name}: life expectancy at birth (years)"
    return Table(caption, [_time_header(rows), *header], rows)


def scenario_table(caption: str, name: str, frames: Mapping[Sex, pd.DataFrame], year: int) -> Table:
    """`frames` are comparisons of the present result with the scenario of that `name`."""
    columns = ["period", "median_a", "median_b", "median_difference"]
    cells = [
        {
            label: (f"{present:.2f}", f"{other:.2f}", f"{difference:+z.2f}")
            for label, present, other, difference in frame[columns].itertuples(index=False)
        }
        for frame in frames.values()
    ]
    rows = [
        [label, *(cell for own in cells for cell in own.get(label, ("", "", "")))]
        for label in _thinned(sorted({label for own in cells for label in own}), year, every=10)
    ]
    header = [
        f"{SEX_LABELS[sex]}\n{what}" for sex in frames for what in ("present", name, "difference")
    ]
    return Table(caption, [_time_header(rows), *header], rows)


def life_table(caption: str, frame: pd.DataFrame) -> Table:
    table = _formatted(caption, "Age", frame["age"].tolist(), frame, _LIFE_TABLE)
    bounds = frame[["ex_lower80", "ex_upper80"]].to_numpy()
    rows = [
        [*row, f"{low:.1f} to {high:.1f}"]
        for row, (low, high) in zip(table.rows, bounds, strict=True)
    ]
    return Table(caption, [*table.header, "80% interval"], rows)


def scores_table(validation: Validation) -> Table:
    frame = scores.summarise(validation.records)
    names = [MODEL_LABELS[model] for model in frame["model"]]
    return _formatted("Errors (years), and coverage (%)", "Method", names, frame, _SCORES)


def parameters_table(fit: Fit) -> Table:
    frame = parameter_table(fit)
    names = [PARAMETER_LABELS[name] for name in frame["parameter"]]
    caption = f"World parameters, {SEX_LABELS[fit.sex].lower()}"
    return _formatted(caption, "Parameter", names, frame, _PARAMETERS)


def locations_table(projection: Projection, sex: Sex, period: Period) -> Table:
    """A star marks those with a warning."""
    frame = location_table(projection, sex, period).dropna(subset="median")
    frame = frame.sort_values("location", key=lambda names: names.map(plain))
    warned = {
        f.location.key for f in projection.forecasts if f.sex == sex and warnings_among(f.cautions)
    }
    facts = frame[["location", "last_observed", "last_value"]].itertuples()
    rows = [
        (f"{'* ' * (key in warned)}{name}", last, f"{value:.2f}", *spread)
        for (key, name, last, value), spread in zip(facts, _spreads(frame), strict=True)
    ]
    caption = f"All locations, {SEX_LABELS[sex].lower()}, {period.label}: life expectancy at birth"
    return Table(caption, ["Location", "Last\nobserved", "Last\nvalue", *_SPREAD_HEADER], rows)


def _formatted(
    caption: str,
    corner: str,
    names: Sequence[str],
    frame: pd.DataFrame,
    columns: Mapping[str, tuple[str, str]],
) -> Table:
    headers, formats = zip(*columns.values(), strict=True)
    rows = [
        [name, *("" if math.isnan(v) else format(v, f) for v, f in zip(row, formats, strict=True))]
        for name, row in zip(names, frame[list(columns)].to_numpy(dtype=float), strict=True)
    ]
    return Table(caption, [corner, *headers], rows)


def _thinned(labels: list[str], year: int, every: int = 5) -> list[str]:
    """Of many single years: the round ones, both ends, and the report's year."""
    if len(labels) <= _MOST_ROWS or not all(map(str.isdigit, labels)):
        return labels
    always = (labels[0], labels[-1], str(year))
    return [label for label in labels if int(label) % every == 0 or label in always]


def _time_header(rows: Sequence[Sequence[str]]) -> str:
    return "Year" if rows[0][0].isdigit() else "Period"


def _cells_by_period(forecast: Forecast) -> dict[str, tuple[str, str, str]]:
    observed = zip(forecast.past.labels, forecast.history, strict=True)
    table = summary_table([forecast])
    return {
        **{label: (f"{v:.2f}", "observed", "") for label, v in observed if not math.isnan(v)},
        **dict(zip(table["period"], _spreads(table), strict=True)),
    }


def _spreads(table: pd.DataFrame) -> list[tuple[str, str, str]]:
    columns = ["median", "lower80", "upper80", "lower95", "upper95"]
    return [
        (f"{median:.2f}", f"{low:.2f} to {high:.2f}", f"{lowest:.2f} to {highest:.2f}")
        for median, low, high, lowest, highest in table[columns].to_numpy()
    ]
