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
from engine.bayes.project.own.tracks import Track
from engine.bayes.run import Posterior
from engine.bayes.seeds import stream
from engine.bayes.selection import Selection
from engine.progress import Progress


@dataclass(frozen=True, eq=False)
class Spans:
    """From the years `starts` to `ends`: the mean gain a step, and its mean starting level."""

    starts: Ints
    ends: Ints
    levels: Floats
    gains: Floats

    @property
    def labels(self) -> list[str]:
        return [f"{start} to {end}" for start, end in zip(self.starts, self.ends, strict=True)]


def spans_of(track: Track, world: Selection) -> Spans:
    """Those that enter the likelihood: without the years left out, and without outliers."""
    step, settings = world.panel.timeline.step, world.settings
    series, skipped = track.modelled, set(settings.skipped_years)
    used = np.flatnonzero([skipped.isdisjoint(period.years) for period in series.periods])
    used = used[span_ends(series.years[used], step)]
    years, values = series.years[used], series.value[used]
    gains = np.diff(values) * step / np.diff(years)
    levels = (values[:-1] + values[1:] - gains) / 2
    least, most = settings.gain_range(step)
    kept = (gains >= least) & (gains <= most)
    return Spans(years[:-1][kept], years[1:][kept], levels[kept], gains[kept])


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
