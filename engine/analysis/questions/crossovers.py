"""How often countries change places, in the past and in the projection (Raftery et al. 2013)."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from engine.analysis.alignment import history_on, paths_on
from engine.analysis.other_periods import usual_periods
from engine.arrays import Floats
from engine.data.calendar import Timeline
from engine.data.location import Sex
from engine.errors import DataError
from engine.progress import Progress, ignore_progress
from engine.projection import Projection

# Each trajectory holds thousands of pairs, so a few hundred settle the share to two decimals.
_MOST_TRAJECTORIES = 400


@dataclass(frozen=True)
class Crossovers:
    """Shares of the pairs of countries whose order changes at some time within a span.

    `past` ends, and `future` starts, with the last observed period.
    """

    countries: int
    past: Timeline
    future: Timeline
    observed: float
    predicted: float
    among_medians: float

    @property
    def pairs(self) -> int:
        return self.countries * (self.countries - 1) // 2

    @property
    def sentence(self) -> str:
        return (
            f"Of the {self.pairs:,} pairs of {self.countries} countries, {self.observed:.0%} "
            f"changed places from {self.past[0].label} to {self.past[-1].label}. From "
            f"{self.future[0].label} to {self.future[-1].label} the model expects that of "
            f"{self.predicted:.0%}; among the medians alone it is {self.among_medians:.0%}."
        )


def crossovers(
    projection: Projection,
    sex: Sex,
    years: int = 55,
    keys: Collection[str] | None = None,
    progress: Progress = ignore_progress,
) -> Crossovers:
    """Over equal spans back and ahead, of at most `years`, among the countries observed throughout.

    `keys` limits the countries, such as to those that inform the model.
    """
    forecasts = [
        f
        for f in projection.forecasts
        if f.sex == sex
        and f.location.kind == "country"
        and (keys is None or f.location.key in keys)
    ]
    if len(forecasts) < 2:
        raise DataError("Crossovers need at least two projected countries.")
    usual = usual_periods(forecasts)
    forecasts = [f for f in forecasts if f.timeline.aligns_with(usual)]
    present = Counter(f.past[-1] for f in forecasts).most_common(1)[0][0]
    current = [f for f in forecasts if f.past[-1] == present]
    step = current[0].timeline.step
    usual_length = int(np.median([np.count_nonzero(~np.isnan(f.history)) for f in current]))
    steps = min(years // step, usual_length - 1, len(current[0].future))
    future = replace(current[0].timeline, start=present.start, count=steps + 1)
    past = replace(future, start=present.start - steps * step)
    complete = [f for f in current if not np.isnan(history_on(f, past)).any()]
    if steps < 1 or len(complete) < 2:
        raise DataError(
            f"Crossovers need at least two countries observed throughout a span of {step} years "
            "or more. Choose another span."
        )
    stride = -(-len(complete[0].trajectories) // _MOST_TRAJECTORIES)
    paths = np.array([paths_on(f, future)[::stride] for f in complete])
    medians = np.array([[f.history[-1], *f.median[:steps]] for f in complete])
    return Crossovers(
        len(complete),
        past,
        future,
        observed=_share_crossing(np.array([history_on(f, past) for f in complete])[:, None]),
        predicted=_share_crossing(paths, progress),
        among_medians=_share_crossing(medians[:, None]),
    )


def _share_crossing(paths: Floats, progress: Progress = ignore_progress) -> float:
    """`paths` is (countries, trajectories, periods). A tie is no change of order."""
    count = len(paths)
    by_period = np.ascontiguousarray(paths.transpose(0, 2, 1))
    crossing = 0.0
    for row in range(1, count):
        progress((row / count) ** 2, "Counting crossovers")
        differences = by_period[:row] - by_period[row]
        crossed = (differences.max(axis=1) > 0) & (differences.min(axis=1) < 0)
        crossing += crossed.mean(axis=1).sum()
    return float(crossing / (count * (count - 1) / 2))
