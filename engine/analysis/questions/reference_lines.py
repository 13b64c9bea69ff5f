"""Single lines to draw through a fan: a typical trajectory, best practice and the UN's paces."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.bayes.model.curve import expected_gain
from engine.bayes.model.priors import PRESET_PRIORS, scale_paces
from engine.data.location import Sex
from engine.data.panel import Panel
from engine.projection import Forecast

BEST_PRACTICE_GAIN = 1.11  # years per five years (Oeppen and Vaupel 2002)

_PRIORS = PRESET_PRIORS["raftery2013"]
_PERCENTILES = {"Very slow": 10, "Slow": 25, "Fast": 75, "Very fast": 90}
_GAINS_PER_GROUP = 40
_FEWEST_GROUPS, _MOST_GROUPS = 6, 40


@dataclass(frozen=True)
class Pace:
    """A fixed curve of gains. `parameters` are Δ1 to Δ4, k and z, for five-year gains."""

    label: str
    parameters: tuple[float, ...]

    def gain(self, level: Floats | float, step: int) -> Floats:
        """The gain over `step` years."""
        return expected_gain(level, np.array(scale_paces(self.parameters, step)))

    def path(self, forecast: Forecast) -> Floats:
        """The deterministic projection from the last observation, by future period."""
        levels = [forecast.level]
        for _ in forecast.future:
            levels.append(levels[-1] + float(self.gain(levels[-1], forecast.timeline.step)))
        return np.array(levels[1:])


MEDIUM_PACE = Pace("UN medium pace (male curve)", _PRIORS.centre)


def typical_trajectory(forecast: Forecast) -> Floats:
    """The one whose mean distance from the median is the median of those distances."""
    distances = np.abs(forecast.trajectories - forecast.median).mean(axis=1)
    typical: Floats = forecast.trajectories[np.argsort(distances)[(len(distances) - 1) // 2]]
    return typical


def best_practice_line(forecast: Forecast) -> Floats:
    """The last observation, rising as fast as the world's record has, by future period."""
    years = forecast.timeline.step * np.arange(1, len(forecast.future) + 1)
    line: Floats = forecast.level + BEST_PRACTICE_GAIN * years / 5
    return line


def un_paces(panel: Panel, sex: Sex) -> tuple[Pace, ...]:
    """The five paces, slowest first; only the medium one where the panel has too few gains.

    The UN's other four curves are not published with the model, so they are fitted here to
    percentiles of the panel's gains. Give it the countries that inform the model.
    """
    levels, gains = _five_year_gains(panel, sex)
    count = min(len(gains) // _GAINS_PER_GROUP, _MOST_GROUPS)
    if count < _FEWEST_GROUPS:
        return (MEDIUM_PACE,)
    groups = np.array_split(np.argsort(levels), count)
    centres = np.array([np.median(levels[group]) for group in groups])
    fitted = [
        Pace(
            f"{name} pace (re-estimated)",
            _fit_curve(centres, np.array([np.percentile(gains[g], percentile) for g in groups])),
        )
        for name, percentile in _PERCENTILES.items()
    ]
    return (*fitted[:2], MEDIUM_PACE, *fitted[2:])


def _five_year_gains(panel: Panel, sex: Sex) -> tuple[Floats, Floats]:
    # Percentiles of single years' gains would mostly measure noise that cancels within five.
    lag = max(round(5 / panel.timeline.step), 1)
    values = panel.values[sex]
    gains = (values[:, lag:] - values[:, :-lag]) * 5 / (lag * panel.timeline.step)
    known = ~np.isnan(gains)
    return values[:, :-lag][known], gains[known]


def _fit_curve(levels: Floats, gains: Floats) -> tuple[float, ...]:
    from scipy.optimize import least_squares

    medium = np.array(MEDIUM_PACE.parameters)

    def misfit(parameters: Floats) -> Floats:
        # The weak pull to the medium pace settles what the data leave open, such as Δ1.
        pull = 0.2 * (parameters - medium) / np.array(_PRIORS.spread)
        return np.concatenate([expected_gain(levels, parameters) - gains, pull])

    best = least_squares(misfit, medium, bounds=(_PRIORS.lower, _PRIORS.upper))
    return tuple(float(value) for value in best.x)
