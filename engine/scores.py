"""How good forecasts were: accuracy, calibration and sharpness (Raftery et al. 2013, Table 1)."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from engine.arrays import Floats
from engine.projection import Forecast

INTERVALS = (80, 90, 95)
_OF_INTERVALS = ("coverage", "intervalscore", "halfwidth")
MEASURES = (
    *("n", "mae", "rmse", "bias", "sape", "crps"),
    *(f"{name}{percent}" for percent in INTERVALS for name in _OF_INTERVALS),
)


def score_forecast(forecast: Forecast, observed: Floats) -> dict[str, Floats]:
    """Columns with a value for each future period, against `observed` in those periods.

    `rank` is where the observation lies in the forecast, from 0 to 1. `crps` is the continuous
    ranked probability score: E|X - observed| - E|X - X'| / 2.
    """
    ordered = np.sort(forecast.trajectories.astype(float), axis=0)
    count = len(ordered)
    half_spread = (2 * np.arange(count) - count + 1) @ ordered / count**2
    ranks = np.linspace(0, 1, count)
    columns = {
        "observed": observed,
        "median": forecast.median,
        "sd": ordered.std(axis=0, ddof=1),
        "crps": np.abs(ordered - observed).mean(axis=0) - half_spread,
        "rank": np.array(
            [np.interp(y, x, ranks) for y, x in zip(observed, ordered.T, strict=True)]
        ),
    }
    for percent in INTERVALS:
        columns[f"lower{percent}"], columns[f"upper{percent}"] = forecast.interval(percent)
    return columns


def score_path(path: Floats, observed: Floats) -> dict[str, Floats]:
    """For a forecast without uncertainty, whose CRPS is its absolute error."""
    return {"observed": observed, "median": path, "crps": np.abs(path - observed)}


def errors(forecast: Floats, observed: Floats) -> dict[str, Floats]:
    """The terms whose means are these measures. `bias` is forecast minus observation."""
    error = forecast - observed
    return {"mae": np.abs(error), "mse": error**2, "bias": error}


def coverage(lower: Floats, upper: Floats, observed: Floats) -> Floats:
    """Terms whose mean is the percentage inside the interval; NaN where there is none."""
    return np.where(np.isnan(lower), np.nan, 100.0 * ((lower <= observed) & (observed <= upper)))


def summarise(records: pd.DataFrame, by: Sequence[str] = ()) -> pd.DataFrame:
    """`MEASURES` for each group and model. Those that a model does not have are NaN.

    The interval score is the width, plus 2/α (at 80%, 10) times the distance outside.
    """
    observed = records["observed"].to_numpy()
    terms = pd.DataFrame(errors(records["median"].to_numpy(), observed), records.index)
    terms["sape"] = math.sqrt(math.pi / 2) * terms["mae"] / records["sd"]
    terms["crps"] = records["crps"]
    for percent in INTERVALS:
        lower, upper = records[[f"lower{percent}", f"upper{percent}"]].to_numpy().T
        terms[f"coverage{percent}"] = coverage(lower, upper, observed)
        outside = np.maximum(lower - observed, 0) + np.maximum(observed - upper, 0)
        terms[f"intervalscore{percent}"] = upper - lower + 200 / (100 - percent) * outside
        terms[f"halfwidth{percent}"] = (upper - lower) / 2
    groups = terms.groupby([records[name] for name in (*by, "model")], sort=False)
    table = groups.mean().assign(n=groups.size(), rmse=lambda means: np.sqrt(means["mse"]))
    return (
        table[list(MEASURES)].reset_index().sort_values(list(by), kind="stable", ignore_index=True)
    )


def calibration(records: pd.DataFrame, percents: Floats) -> Floats:
    """The percentage of observations inside the central interval of each nominal percentage."""
    distances = np.abs(records["rank"].dropna().to_numpy() - 0.5)
    return np.asarray(100 * (distances[:, None] <= percents / 200).mean(axis=0))


def half_widths(records: pd.DataFrame, by: str, percent: int) -> dict[str, Floats]:
    """Half the width of each forecast's interval, by the sorted values of the column `by`."""
    widths = ((records[f"upper{percent}"] - records[f"lower{percent}"]) / 2).dropna()
    return {str(name): group.to_numpy() for name, group in widths.groupby(records[by])}
