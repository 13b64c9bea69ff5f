"""The one type in which every model ends, so that all share charts, tables, scores and exports."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Floats
from engine.data.calendar import Timeline
from engine.data.location import SEXES, Location, Sex

QUANTILES = {"median": 0.5, "lower80": 0.1, "upper80": 0.9, "lower95": 0.025, "upper95": 0.975}
"""The usual columns of a summary, with their probabilities."""


def quantiles_by_row(paths: Floats, probabilities: Sequence[float]) -> Floats:
    """(probabilities, rows). Sorting is several times faster than np.quantile's many selections."""
    ordered = np.sort(np.ascontiguousarray(paths), axis=1)
    ranks = np.asarray(probabilities, dtype=float) * (ordered.shape[1] - 1)
    below = ordered[:, np.floor(ranks).astype(int)].astype(float)
    above = ordered[:, np.ceil(ranks).astype(int)].astype(float)
    values: Floats = (below + (above - below) * (ranks % 1)).T
    return values


@dataclass(frozen=True, eq=False)
class Forecast:
    """The past and the possible futures of one location and sex.

    `history` covers the first periods of `timeline` (NaN in gaps) and ends in the last
    observation. `trajectories` is (trajectories, periods) and covers the rest. Within a
    projection, row i of every forecast belongs to the same possible world.
    `cautions` go with its charts and exports: see `engine.cautions`. `se` has the standard errors
    of `history`, if it has any. `trend` is `history` without its errors and, if the method knows
    them, its passing deviations.
    """

    location: Location
    sex: Sex
    timeline: Timeline
    history: Floats
    trajectories: Floats
    cautions: tuple[str, ...] = ()
    trend: Floats | None = None
    se: Floats | None = None

    def __post_init__(self) -> None:
        if len(self.history) + self.trajectories.shape[1] != len(self.timeline):
            raise ValueError("History and trajectories must together cover the timeline.")

    @property
    def past(self) -> Timeline:
        return self.timeline.part(0, len(self.history))

    @property
    def future(self) -> Timeline:
        return self.timeline.part(len(self.history), len(self.timeline))

    @property
    def level(self) -> float:
        """Where the future starts: the last observation, or the trend if that has an error."""
        is_noisy = self.se is not None and self.se[-1] > 0
        return float((self.trend if is_noisy and self.trend is not None else self.history)[-1])

    def quantiles(self, probabilities: Sequence[float]) -> Floats:
        """(probabilities, future periods), by linear interpolation as in R's default."""
        return quantiles_by_row(self.trajectories.T, probabilities)

    @cached_property
    def median(self) -> Floats:
        median: Floats = self.quantiles([0.5])[0]
        return median

    @cached_property
    def mean(self) -> Floats:
        mean: Floats = self.trajectories.mean(axis=0, dtype=float)
        return mean

    def interval(self, percent: float) -> tuple[Floats, Floats]:
        """Lower and upper bound of the central interval, such as `interval(80)`."""
        lower, upper = self.quantiles([0.5 - percent / 200, 0.5 + percent / 200])
        return lower, upper


@dataclass(frozen=True, eq=False)
class Projection:
    """Forecasts of one measure by one model.

    `cautions`, such as "not converged", go on every chart and export of any of them.
    """

    forecasts: tuple[Forecast, ...]
    model: str
    measure: str = "Life expectancy at birth"
    cautions: tuple[str, ...] = ()

    @cached_property
    def locations(self) -> tuple[Location, ...]:
        return tuple({f.location.key: f.location for f in self.forecasts}.values())

    @cached_property
    def sexes(self) -> tuple[Sex, ...]:
        present = {forecast.sex for forecast in self.forecasts}
        return tuple(sex for sex in SEXES if sex in present)

    def find(self, key: str, sex: Sex) -> Forecast | None:
        """The forecast for the location with that `Location.key`, if there is one."""
        return self._by_key.get((key, sex))

    @cached_property
    def _by_key(self) -> dict[tuple[str, Sex], Forecast]:
        return {(forecast.location.key, forecast.sex): forecast for forecast in self.forecasts}
