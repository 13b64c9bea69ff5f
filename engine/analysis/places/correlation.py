"""Random changes that neighbours share: their correlation, and projections drawn with it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from engine.arrays import Floats
from engine.bayes.fit.residuals import residuals
from engine.bayes.methods import METHODS
from engine.bayes.project.batch import Batch
from engine.bayes.project.projecting import simulate
from engine.bayes.run import Run
from engine.bayes.seeds import stream
from engine.bayes.selection import select
from engine.data.location import Location, Sex
from engine.progress import Progress, ignore_progress
from engine.projection import Forecast, Projection

_FEWEST_SHARED_PERIODS = 4
_LEAST_EIGENVALUE = 1e-3
_LOCATIONS_AT_ONCE = 10


@dataclass(frozen=True, eq=False)
class Correlation:
    """Of the standardised residuals of `sex`.

    `shrinkage` (0 to 1) is how far every pair was moved towards the mean of all pairs.
    """

    locations: tuple[Location, ...]
    sex: Sex
    matrix: Floats
    periods: int
    shrinkage: float

    @property
    def description(self) -> str:
        mean = self.matrix[np.triu_indices(len(self.matrix), 1)].mean()
        text = f"Correlation of standardised residuals over {self.periods} steps; mean {mean:z.2f}."
        if not self.shrinkage:
            return text
        return (
            f"{text} So few steps cannot settle every pair, so each is moved {self.shrinkage:.0%} "
            "of the way to the mean."
        )

    def table(self) -> pd.DataFrame:
        names = [place.name for place in self.locations]
        table = pd.DataFrame(self.matrix, columns=names)
        table.insert(0, "member", names, allow_duplicates=True)
        return table


def residual_correlation(run: Run, keys: Sequence[str], sex: Sex) -> Correlation:
    """Among those locations. Males of the gap model take the correlation of the females."""
    fitted: Sex = sex if sex in run.posteriors else "female"
    if (past_errors := METHODS[run.settings.method].past_errors) is None:
        errors = residuals(run, fitted).standardised
    else:
        errors = past_errors(Batch.of(run, select(run.panel, run.settings)), fitted)
    locations = run.posteriors[fitted].locations
    row_of = {place.key: row for row, place in enumerate(locations)}
    places = {p.key: p for p in (*locations, *(own.location for own in run.nations))}
    known = [key for key in keys if key in places]
    # An own series has the past of the world's series that it replaces, or else the mean of all.
    unknown = np.full(errors.shape[1], np.nan)
    values = np.vstack([errors, unknown])[[row_of.get(key, -1) for key in known]]
    periods = int((np.isfinite(values).sum(axis=0) >= 2).sum())
    matrix, shrinkage = estimate_correlation(values)
    return Correlation(tuple(places[key] for key in known), fitted, matrix, periods, shrinkage)


def estimate_correlation(series: Floats) -> tuple[Floats, float]:
    """A positive definite correlation of the rows, which may hold NaN, and how far it was shrunk.

    The sample matrix is kept where it is usable. Otherwise the weight of Schäfer and Strimmer
    (2005) moves it towards equal correlations. The identity, their usual target, would remove the
    common shocks that decide how wide a region's band is.
    """
    count, known = len(series), np.isfinite(series).astype(float)
    sample = pd.DataFrame(series.T).corr(min_periods=_FEWEST_SHARED_PERIODS).to_numpy()
    pairs = np.isfinite(sample) & ~np.eye(count, dtype=bool)
    if not pairs.any():
        return np.eye(count), 0.0
    mean = float(np.clip(sample[pairs].mean(), 0, 0.99))
    target = mean + (1 - mean) * np.eye(count)
    sample = np.where(pairs, sample, target)
    least, least_of_target = np.linalg.eigvalsh(sample)[0], 1 - mean
    if least >= _LEAST_EIGENVALUE:
        return sample, 0.0
    noise = ((1 - mean**2) ** 2 / ((known @ known.T)[pairs] - 1)).sum()
    spread = ((sample - target) ** 2).sum()
    enough = (_LEAST_EIGENVALUE - least) / (least_of_target - least)
    shrinkage = float(np.clip(noise / spread, enough, 1))
    return shrinkage * target + (1 - shrinkage) * sample, shrinkage


def correlated_projection(
    run: Run, keys: Sequence[str], progress: Progress = ignore_progress
) -> Projection:
    """Those locations again, with each period's errors drawn jointly.

    Every error is still standard normal, so each location's own distribution is as before.
    """
    assert run.projection is not None
    keys = sorted(keys)  # so that the order in which members were chosen makes no difference
    shocks: dict[tuple[str, Sex], Floats] = {}
    for sex in run.posteriors:
        shocks |= _joint_shocks(run, run.projection, residual_correlation(run, keys, sex), progress)
    forecasts: list[Forecast] = []
    for first in range(0, len(keys), _LOCATIONS_AT_ONCE):
        progress(first / len(keys), "Projecting the members together")
        some = keys[first : first + _LOCATIONS_AT_ONCE]
        own = {series: shocks.pop(series) for series in list(shocks) if series[0] in some}
        forecasts += simulate(run, own).forecasts
    return replace(run.projection, forecasts=tuple(forecasts))


def _joint_shocks(
    run: Run, projection: Projection, correlation: Correlation, progress: Progress
) -> dict[tuple[str, Sex], Floats]:
    sex = correlation.sex
    driven = (_driven_by(run, projection, place.key, sex) for place in correlation.locations)
    by_row = {row: forecast for row, forecast in enumerate(driven) if forecast is not None}
    if not by_row:
        return {}
    members, matrix = list(by_row.values()), correlation.matrix[np.ix_([*by_row], [*by_row])]
    keys = [member.location.key for member in members]
    random = np.random.default_rng(stream(run.settings.seed, "correlated", sex, *keys))
    factor = np.linalg.cholesky(matrix).astype(np.float32)
    steps = _steps(members, select(run.panel, run.settings).panel.timeline.step)
    shape = (len(members), len(members[0].trajectories))
    shocks = np.empty((max(stop for _, stop in steps), *shape), np.float32)
    for period in shocks:
        progress(0, "Drawing correlated changes")
        np.matmul(factor, random.standard_normal(shape, dtype=np.float32), out=period)
    return {(f.location.key, sex): shocks[slice(*steps[i]), i].T for i, f in enumerate(members)}


def _driven_by(run: Run, projection: Projection, key: str, fitted: Sex) -> Forecast | None:
    """The forecast that takes the errors of that sex. One that has no fit takes the females'."""
    unfitted = [sex for sex in projection.sexes if sex not in run.posteriors and fitted == "female"]
    return next(filter(None, (projection.find(key, sex) for sex in (fitted, *unfitted))), None)


def _steps(members: Sequence[Forecast], step: int) -> list[tuple[int, int]]:
    """The first and the stop of each one's steps, among all. An own series' go by its own dates."""
    earliest, steps = min(member.past[-1].row_year for member in members), []
    for member in members:
        first = round((member.past[-1].row_year - earliest) / step)
        steps.append((first, first + math.ceil(len(member.future) * member.timeline.step / step)))
    return steps
