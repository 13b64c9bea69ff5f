"""What the draws of a run say of each location's curve of gains."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from engine.analysis.questions.reference_lines import Pace
from engine.arrays import Floats
from engine.bayes.model.curve import CURVE_PARAMETERS, PARAMETER_LABELS, expected_gain
from engine.bayes.run import Posterior
from engine.projection import QUANTILES, Forecast

MEAN_SIZE_OF_A_NORMAL = math.sqrt(2 / math.pi)
"""The expected absolute residual, in standard deviations."""


def observed_gains(forecast: Forecast) -> tuple[Floats, Floats]:
    """The level at the start of each observed step, and the gain over it."""
    gains = np.diff(forecast.history)
    known = ~np.isnan(gains)
    return forecast.history[:-1][known], gains[known]


def parameter_draws(posterior: Posterior, key: str | None) -> Floats | None:
    """(draws, 6) of a location, or of the world for None. None for one without a curve."""
    if key is None:
        return posterior.world[:, : len(CURVE_PARAMETERS)]
    row = next((i for i, place in enumerate(posterior.locations) if place.key == key), None)
    return None if row is None else np.asarray(posterior.countries[row])


def gain_curve_quantiles(draws: Floats, levels: Floats, probabilities: Sequence[float]) -> Floats:
    """(probabilities, levels) of the expected gain over one time step, without random changes."""
    gains = np.sort(expected_gain(levels[:, None], draws), axis=1)
    return np.asarray(np.quantile(gains, probabilities, axis=1))


def median_parameters(draws: Floats) -> Floats:
    return np.asarray(np.median(draws, axis=0))


def noise_sd(posterior: Posterior, levels: Floats) -> Floats:
    """ω·f: the standard deviation of one step's gain from each level."""
    return np.asarray(posterior.world[:, -1].mean() * posterior.variance_curve(levels))


def residuals_of_spans(draws: Floats, levels: Floats, gains: Floats, steps: Floats) -> Floats:
    """Of mean gains over so many `steps`. Those vary less than one step's, so are scaled to one."""
    misses = gains - expected_gain(levels[:, None], draws).mean(axis=1)
    return np.asarray(misses * np.sqrt(steps))


def path_of_curve(forecast: Forecast, parameters: Floats, step: int) -> tuple[Forecast, Floats]:
    """The forecast cut back to its first observation, and where the curve leads from there.

    The `parameters` are those of a world with steps of `step` years.
    """
    seen = int(np.argmax(np.isfinite(forecast.history))) + 1
    future = np.empty((0, len(forecast.timeline) - seen))
    start = replace(forecast, history=forecast.history[:seen], trajectories=future)
    return start, Pace("", (*parameters[:4], *(parameters[4:] * 5 / step))).path(start)


def parameter_summary(draws: Floats) -> pd.DataFrame:
    """A row for each of the six parameters."""
    quantiles = np.quantile(draws.astype(float), list(QUANTILES.values()), axis=0)
    return pd.DataFrame(
        {
            "parameter": CURVE_PARAMETERS,
            "meaning": [PARAMETER_LABELS[name] for name in CURVE_PARAMETERS],
            **dict(zip(QUANTILES, quantiles, strict=True)),
            "mean": draws.mean(axis=0, dtype=float),
            "sd": draws.std(axis=0, dtype=float, ddof=1),
        }
    )


def parameter_by_location(
    posterior: Posterior,
    parameter: str,
    probability: float = 0.5,
    own: Mapping[str, Floats] | None = None,
) -> dict[str, float]:
    """A quantile of one of `CURVE_PARAMETERS`, by `Location.key`. `own` draws come first."""
    column = CURVE_PARAMETERS.index(parameter)
    values = np.quantile(posterior.countries[:, :, column], probability, axis=1)
    found = {place.key: float(v) for place, v in zip(posterior.locations, values, strict=True)}
    return found | {
        k: float(np.quantile(v[:, column], probability)) for k, v in (own or {}).items()
    }
