"""How well the fitted curves describe the gains that they were fitted to."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from engine.arrays import Bools, Floats
from engine.bayes.model.curve import expected_gain
from engine.bayes.run import Run
from engine.bayes.selection import select
from engine.data.calendar import Timeline
from engine.data.location import SEX_LABELS, Location, Sex
from engine.errors import ModelError

_DRAWS_USED = 200


@dataclass(frozen=True, eq=False)
class Residuals:
    """Arrays are (locations, periods), NaN for gains outside the likelihood.

    A gain leads from its period of `timeline` into the next. `expected` is its posterior mean,
    `sd` is ω·f(level), and `rank` the predictive probability of a gain no larger.
    """

    locations: tuple[Location, ...]
    timeline: Timeline
    informs: Bools
    level: Floats
    gain: Floats
    expected: Floats
    sd: Floats
    rank: Floats

    @property
    def residual(self) -> Floats:
        return self.gain - self.expected

    @property
    def standardised(self) -> Floats:
        return self.residual / self.sd


def residuals(run: Run, sex: Sex) -> Residuals:
    """Of the world's data, without own series. `sex` must be one of `run.posteriors`."""
    if sex not in run.posteriors:
        raise ModelError(f"{SEX_LABELS[sex]} have no fitted gain curves in this run.")
    posterior, selection = run.posteriors[sex], select(run.panel, run.settings)
    rows = np.isfinite(selection.panel.values[sex]).any(axis=1)
    levels, gains = (values[rows] for values in selection.gains(sex))
    omega, curve = posterior.world[:_DRAWS_USED, -1:], posterior.variance_curve(levels)
    expected, rank = np.empty_like(gains), np.empty_like(gains)
    for row, parameters in enumerate(posterior.countries[:, :_DRAWS_USED, np.newaxis]):
        drawn = expected_gain(levels[row], parameters)
        expected[row] = drawn.mean(axis=0)
        rank[row] = ndtr((gains[row] - drawn) / (omega * curve[row])).mean(axis=0)
    return Residuals(
        locations=posterior.locations,
        timeline=selection.panel.timeline.part(0, gains.shape[1]),
        informs=selection.informing(sex)[rows],
        level=levels,
        gain=gains,
        expected=expected,
        sd=np.where(np.isnan(levels), np.nan, posterior.world[:, -1].mean() * curve),
        rank=rank,
    )


def in_sample_coverage(
    run: Run, sex: Sex, percents: tuple[int, ...] = (80, 90, 95)
) -> dict[int, float]:
    """The percentage of the informing countries' gains inside each predictive interval."""
    found = residuals(run, sex)
    ranks = found.rank[found.informs]
    distances = np.abs(ranks[np.isfinite(ranks)] - 0.5)
    return {percent: float(100 * (distances <= percent / 200).mean()) for percent in percents}
