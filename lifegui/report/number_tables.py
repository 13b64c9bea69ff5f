"""The report's tables, from the same frames as the screen and the exports."""

import math
from collections.abc import Mapping, Sequence

import pandas as pd

from engine import scores
from engine.analysis.questions.overview import location_table
from engine.analysis.validation.out_of_sample import Validation
from engine.bayes.fit.diagnostics import parameter_table
from engine.bayes.model.curve import PARAMETER_LABELS
from engine.bayes.run import Fit
from engine.cautions import warnings_among
from engine.data.calendar import Period
from engine.data.location import SEX_LABELS, Sex
from engine.data.text import plain
from engine.exports.comparison_tables import Comparison
from engine.exports.tables import summary_table
from engine.projection import Forecast, Projection
from lifegui.report.blocks import Table

_Cells = dict[Period, tuple[str, str, str]]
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
    "intervalscore80": ("Its score", ".2f"),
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
    cells = {forecast.sex: _cells_by_period(forecast) for forecast in forecasts}
    first = min(forecast.past[-1] for forecast in forecasts)
    periods = sorted({period for f in forecasts for period in f.timeline if period >= first})
    observed = sorted({period for own in cells.values() for period in own if period < first})
    earlier = observed if len(observed) < _MOST_OBSERVATIONS else []
    caption = f"{forecasts[0].location.name}: life expectancy at birth (years)"
    return _sexes_beside(caption, _SPREAD_HEADER, cells, [*earlier, *_thinned(periods, year)])


def scenario_table(caption: str, compared: Mapping[Sex, Comparison], year: int) -> Table:
    """`compared` has the present result as A, and the scenario as B."""
    cells: dict[Sex, _Cells] = {}
    for sex, each in compared.items():
        medians = each.table[["median_a", "median_b", "median_difference"]].to_numpy()
        texts = ((f"{a:.2f}", f"{b:.2f}", f"{difference:+z.2f}") for a, b, difference in medians)
        cells[sex] = dict(zip(each.periods, texts, strict=True))
    periods = _thinned(sorted({period for own in cells.values() for period in own}), year, every=10)
    return _sexes_beside(caption, ("present", "scenario", "difference"), cells, periods)


def life_table(caption: str, frame: pd.DataFrame) -> Table:
    table = _formatted(caption, "Age", frame["age"].tolist(), frame, _LIFE_TABLE)
    bounds = frame[["ex_lower80", "ex_upper80"]].to_numpy()
    rows = [
        [*row, f"{low:.1f} to {high:.1f}"]
        for row, (low, high) in zip(table.rows, bounds, strict=True)
    ]
    return Table(caption, [*table.header, "80% interval"], rows)


def models_table(caption: str, frame: pd.DataFrame) -> Table:
    cells = zip(frame["model"], frame["period"], _spreads(frame), strict=True)
    rows = [[model, period, *spread] for model, period, spread in cells]
    return Table(caption, ["Model", "Period", *_SPREAD_HEADER], rows)


def scores_table(validation: Validation) -> Table:
    frame = scores.summarise(validation.records)
    names = [validation.labels[model] for model in frame["model"]]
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


def areas_table(forecasts: Sequence[Forecast], period: Period) -> Table:
    """Of one sex. A nation that is projected in other periods has no figures for this one."""
    rows = [
        [
            forecast.location.name,
            forecast.past[-1].label,
            f"{forecast.history[-1]:.2f}",
            _errors(forecast, "{:.2f}")[-1],
            *_cells_by_period(forecast).get(period, ("", "", "")),
        ]
        for forecast in forecasts
    ]
    future = (f"{period.label}\n{name.lower()}" for name in _SPREAD_HEADER)
    header = ["", "Last\nobserved", "Last\nvalue", "Standard\nerror", *future]
    if not any(row[3] for row in rows):
        header, *rows = ([*row[:3], *row[4:]] for row in (header, *rows))
    return Table(f"{SEX_LABELS[forecasts[0].sex]}: life expectancy at birth (years)", header, rows)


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


def _thinned(periods: list[Period], year: int, every: int = 5) -> list[Period]:
    """Of many single years: the round ones, both ends, and the report's year."""
    if len(periods) <= _MOST_ROWS or any(period.start != period.end for period in periods):
        return periods
    always = (periods[0].end, periods[-1].end, year)
    return [period for period in periods if period.end % every == 0 or period.end in always]


def _sexes_beside(
    caption: str, columns: Sequence[str], cells: Mapping[Sex, _Cells], periods: Sequence[Period]
) -> Table:
    header = [f"{SEX_LABELS[sex]}\n{name.lower()}" for sex in cells for name in columns]
    rows = [
        [period.label, *(cell for own in cells.values() for cell in own.get(period, ("", "", "")))]
        for period in periods
    ]
    corner = "Year" if periods[0].start == periods[0].end else "Period"
    return Table(caption, [corner, *header], rows)


def _cells_by_period(forecast: Forecast) -> _Cells:
    past = zip(forecast.past, forecast.history, _errors(forecast, "s.e. {:.2f}"), strict=True)
    observed = {p: (f"{v:.2f}", "observed", error) for p, v, error in past if not math.isnan(v)}
    return observed | dict(zip(forecast.future, _spreads(summary_table([forecast])), strict=True))


def _errors(forecast: Forecast, form: str) -> list[str]:
    """For each past period; empty where there is none."""
    errors = [0.0] * len(forecast.history) if forecast.se is None else forecast.se.tolist()
    return [form.format(error) if error > 0 else "" for error in errors]


def _spreads(table: pd.DataFrame) -> list[tuple[str, str, str]]:
    columns = ["median", "lower80", "upper80", "lower95", "upper95"]
    return [
        (f"{median:.2f}", f"{low:.2f} to {high:.2f}", f"{lowest:.2f} to {highest:.2f}")
        for median, low, high, lowest, highest in table[columns].to_numpy()
    ]
