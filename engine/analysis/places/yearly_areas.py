"""Areas year by year: each one's difference from its nation, learnt through its errors."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.analysis.alignment import paths_on
from engine.analysis.other_periods import on_periods
from engine.analysis.places import relations
from engine.arrays import Floats
from engine.bayes.project.kalman import follow, noise_of
from engine.bayes.seeds import stream
from engine.data.calendar import YEARS, Timeline, values_at, weights_onto
from engine.data.population import Population
from engine.data.series import Series
from engine.projection import Forecast

_USUAL_SPREAD = 2.0  # years, among a nation's areas. It counts as much as one of them
_LEAST_NOISE = 1e-9
_REACH = 10  # years


@dataclass(frozen=True, eq=False)
class Nation:
    """One sex of it: as `given`, and `sure` of its starting level. They may be the same.

    Areas follow the sure one. Only those that state no error of their own take on the nation's.
    """

    given: Forecast
    sure: Forecast
    seed: int

    @cached_property
    def first_date(self) -> float:
        return float(self.given.past.middles[np.isfinite(self.given.history)][0])

    @cached_property
    def followed(self) -> Forecast:
        """The sure one `in_years`, which reaches back as far as a period about its first date."""
        yearly = in_years(self.sure, self.seed)
        first = int(np.isfinite(yearly.history).argmax())
        pace = np.diff(relations.central(yearly)[len(yearly.history) - 1 :][:_REACH]).mean()
        earlier = yearly.history[first] - pace * np.arange(_REACH, 0, -1)
        timeline = yearly.timeline.part(first - _REACH, len(yearly.timeline))
        history = np.append(earlier, yearly.history[first:])
        return Forecast(yearly.location, yearly.sex, timeline, history, yearly.trajectories)

    @cached_property
    def yearly(self) -> Forecast:
        """With its errors."""
        yearly = on_periods(self.given, YEARS)
        paths = self.followed.trajectories + self.errors_on(yearly.future)
        return replace(yearly, trajectories=paths)

    def errors_on(self, years: Timeline) -> Floats:
        """(trajectories, years). Those of its first projected period also hold before it."""
        if self.sure is self.given:
            return np.zeros((1, len(years)), np.float32)
        errors = self.given.trajectories - self.sure.trajectories
        return np.asarray(errors @ weights_onto(self.given.future.middles, years)[0], np.float32)

    def levels_for(self, series: Series) -> Floats:
        """What an area's figures are compared with: NaN for those that end before the nation's."""
        history = (self.sure if series.se[-1] > 0 else self.given).history
        levels = values_at(np.append(history, self.sure.median), self.given.timeline, series.dates)
        reaches = (series.dates < self.first_date) & (series.end >= self.first_date)
        earlier = values_at(self.followed.history, self.followed.past, series.dates)
        return np.where(reaches, earlier, levels)


def yearly_areas(
    areas: Sequence[Population], nation: Nation
) -> Iterator[tuple[Population, Forecast]]:
    """Those with a figure of the nation's sex, from its first observation to before its end."""
    found = {}
    for area in areas:
        if (series := area.by_sex.get(nation.given.sex)) is not None:
            levels = nation.levels_for(series)
            kept = np.isfinite(levels) & (series.years < nation.followed.timeline[-1].end)
            if kept.any():
                found[area] = series.where(kept), levels[kept]
    prior = _spread([(s.value - levels, noise_of(s)) for s, levels in found.values()])
    for area, (series, levels) in found.items():
        yield area, _forecast(area, series, levels, prior, nation)


def in_years(national: Forecast, seed: int) -> Forecast:
    """A step is crossed by a Brownian bridge: a straight line would make its first years sure."""
    yearly, step = on_periods(national, YEARS), national.timeline.step
    if step == 1:
        return yearly
    knots = national.timeline.middles[len(national.history) - 1 :]
    dates = np.union1d(knots, yearly.future.middles)
    random = np.random.default_rng(stream(seed, "between steps", national.location.key))
    changes = random.standard_normal((len(national.trajectories), len(dates)), np.float32)
    walks = (changes * np.sqrt(np.diff(dates, prepend=dates[0]))).cumsum(axis=1)
    bridges = walks[:, np.isin(dates, yearly.future.middles)]
    bridges -= walks[:, np.isin(dates, knots)] @ weights_onto(knots, yearly.future)[0]
    low, high = national.quantiles([0.16, 0.84])[:, 0]
    paths = yearly.trajectories + (high - low) / 2 / np.sqrt(step) * bridges
    return replace(yearly, trajectories=paths.astype(np.float32))


def _spread(differences: Sequence[tuple[Floats, Floats]]) -> tuple[float, float]:
    """The mean and variance of an area's difference before its own figures are seen.

    The variance is that among the areas, less what their errors add to it.
    """
    weights = [1 / (noise + _LEAST_NOISE) for _, noise in differences]
    means = np.array(
        [w @ each / w.sum() for w, (each, _) in zip(weights, differences, strict=True)]
    )
    if (count := len(means)) < 2:
        return 0.0, _USUAL_SPREAD**2
    among = max(means.var(ddof=1) - np.mean([1 / w.sum() for w in weights]), 0)
    variance = (_USUAL_SPREAD**2 + (count - 1) * among) / count
    return float(means.mean()), float(variance + means.var(ddof=1) / count)


def _forecast(
    area: Population,
    series: Series,
    levels: Floats,
    prior: tuple[float, float],
    whole: Nation,
) -> Forecast:
    """`series` are the figures that can be compared with the nation's `levels`."""

    def advance(index: int, mean: Floats, _: Floats) -> tuple[Floats, float, Floats]:
        years = series.dates[index] - series.dates[index - 1]
        kept, added = relations.fading(years, levels[index : index + 1])
        return kept * mean, kept, added

    nation, seed, given = whole.followed, whole.seed, area.by_sex[series.sex]
    unused = given.where(given.years < series.years[0])
    differences, shown = series.value - levels, series.after(unused)
    known = follow(differences, noise_of(series), advance, *np.array(prior)[:, np.newaxis])
    timeline = replace(nation.timeline, start=int(shown.years[0])).through(nation.timeline[-1].end)
    past = timeline.through(int(series.years[-1]))
    paths = paths_on(nation, timeline.part(len(past), len(timeline)))
    own = np.random.default_rng(stream(seed, "last level", area.location.key, series.sex))
    start = known.drawn(own.standard_normal(len(paths)))
    if (column := nation.future.index(past[-1])) is not None:
        # The area was seen when the nation was not, so it differs less from a high trajectory.
        start -= nation.trajectories[:, column] - nation.median[column]
    future = relations.following(area, start, levels[-1], paths, 1, seed)
    if not series.se[-1]:
        future += whole.errors_on(timeline.part(len(past), len(timeline)))
    errors = replace(shown, value=shown.se).laid_on(past)
    smoothed = np.append(unused.value, levels + known.smoothed[:, 0])
    trend = np.interp(past.middles, shown.years, smoothed)
    forecast = Forecast(area.location, series.sex, timeline, shown.laid_on(past), future)
    return replace(forecast, trend=trend, se=errors) if shown.has_errors else forecast
