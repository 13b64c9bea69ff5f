"""A curve of gains from values at uneven dates.

Over n years, in a world with steps of s years, the expected gain follows the curve for n/s steps,
and its variance is n/s times that of one step. So each span is one observation of the gain a step,
whose standard deviation is √(s/n) times the usual one.
"""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints
from engine.bayes.fit.sampler.given_world import draw_given_world
from engine.bayes.fit.target.likelihood import Gains
from engine.bayes.fit.target.model import Model
from engine.bayes.model.priors import scale_paces
from engine.bayes.project.kalman import noise_of
from engine.bayes.project.own.tracks import Track
from engine.bayes.run import Posterior
from engine.bayes.seeds import stream
from engine.bayes.selection import Selection
from engine.data.series import Series
from engine.progress import Progress

_YEARLY_VARIANCE = 0.1  # of a true level, roughly


@dataclass(frozen=True, eq=False)
class Spans:
    """From the years `starts` to `ends`: the mean gain a step, and its mean starting level.

    `errors` is the standard error that the figures' own errors give to each gain.
    """

    starts: Floats
    ends: Floats
    levels: Floats
    gains: Floats
    errors: Floats

    @property
    def labels(self) -> list[str]:
        return [
            f"{start:.0f} to {end:.0f}" for start, end in zip(self.starts, self.ends, strict=True)
        ]


def spans_of(track: Track, world: Selection) -> Spans:
    """Those that enter the likelihood: without the years left out, and without outliers."""
    step, settings = world.panel.timeline.step, world.settings
    series, skipped = track.modelled, set(settings.skipped_years)
    used = np.flatnonzero([skipped.isdisjoint(period.years) for period in series.periods])
    years, values, noise = _ends(series.where(used), step)
    gains = np.diff(values) * step / np.diff(years)
    levels = (values[:-1] + values[1:] - gains) / 2
    least, most = settings.gain_range(step)
    kept = (gains >= least) & (gains <= most)
    errors = np.sqrt(noise[:-1] + noise[1:]) * step / np.diff(years)
    return Spans(years[:-1][kept], years[1:][kept], levels[kept], gains[kept], errors[kept])


def _ends(series: Series, step: int) -> tuple[Floats, Floats, Floats]:
    """The years, values and variances between which gains are taken.

    Noisy figures are pooled with their neighbours, until a gain stands out from their errors.
    """
    years, noise = series.years.astype(float), noise_of(series)
    if not series.has_errors or len(series) < 2:
        ends = span_ends(series.years, step)
        return years[ends], series.value[ends], noise[ends]
    wanted = np.sqrt(2 * np.median(noise) * np.median(np.diff(years)) / _YEARLY_VARIANCE)
    ends = span_ends(series.years, max(step, min(round(wanted), round(np.ptp(years) / 2))))
    nearest = np.abs(years[:, np.newaxis] - years[ends]).argmin(axis=1)
    weights = (nearest == np.arange(len(ends))[:, np.newaxis]) / (noise + _YEARLY_VARIANCE)
    weights /= weights.sum(axis=1, keepdims=True)
    return weights @ years, weights @ series.value, weights**2 @ noise


def span_ends(years: Ints, step: int) -> list[int]:
    """The positions of years about `step` apart, counted back from the last.

    Neighbouring years differ by more than a share of one step's variance implies, so no span is
    shorter than half a step. A remainder at the start joins the first span.
    """
    chosen = [len(years) - 1] if len(years) else []
    while chosen and (earlier := np.flatnonzero(years <= years[chosen[0]] - step / 2)).size:
        chosen.insert(0, int(earlier[np.abs(years[chosen[0]] - step - years[earlier]).argmin()]))
    return [0, *chosen[1:]] if len(chosen) > 1 else chosen


def draw_curves(
    key: str, track: Track, world: Selection, posterior: Posterior, progress: Progress
) -> Floats:
    """(trajectories, 6): the parameters of its curve, for each draw of the world's."""
    spans, settings, step = spans_of(track, world), world.settings, world.panel.timeline.step
    sds = posterior.variance_curve(spans.levels) * np.sqrt(step / (spans.ends - spans.starts))
    sds = np.hypot(sds, spans.errors / posterior.world[:, -1].mean())
    levels, gains, sds = (np.append(row, np.nan)[None] for row in (spans.levels, spans.gains, sds))
    bounds = [
        (scale_paces(own.lower, step), scale_paces(own.upper, step))
        for own in settings.country_bounds
        if own.location == key
    ]
    model = Model(Gains(levels, gains, sds), settings.active_priors.for_step(step), bounds)
    rng = np.random.default_rng(stream(settings.seed, "given world", track.sex, key))
    drawn: Floats = draw_given_world(model, posterior.world, rng, progress)[0]
    return drawn
