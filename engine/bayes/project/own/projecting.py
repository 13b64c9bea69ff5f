"""The forecasts of a run's own series, which take their place in its projection."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from engine.arrays import Floats
from engine.bayes.project.adaptive.background import Background
from engine.bayes.project.batch import LOWEST_LEVEL, Batch, Shocks
from engine.bayes.project.own.levels import true_levels
from engine.bayes.project.own.spans import draw_curves
from engine.bayes.project.own.tracks import Track, early_level, timeline_for, tracks_of
from engine.bayes.project.own.wording import cautions_for
from engine.bayes.project.path import forecasts_of
from engine.bayes.run import Run
from engine.bayes.seeds import stream
from engine.data.calendar import interpolate
from engine.data.location import Sex
from engine.data.population import Population
from engine.data.series import Series
from engine.errors import DataError
from engine.progress import Progress, part_of
from engine.projection import Forecast

Curves = dict[tuple[str, Sex], Floats]


def own_forecasts(
    run: Run, world: Batch, keys: Collection[str], shocks: Shocks, progress: Progress
) -> tuple[list[Forecast], Curves]:
    """Of the own series with those keys; and the run's `own_curves`, with any that it lacked.

    Each series has its own random numbers, so none depends on another. One that does not suit the
    run is passed over: `left_out` says why.
    """
    chosen = [series for series in run.nations if series.location.key in keys]
    forecasts, curves = [], dict(run.own_curves)
    for done, series in enumerate(chosen):
        progress(done / len(chosen), f"Projecting {series.location.name}")
        key = series.location.key
        share = part_of(progress, done / len(chosen), (done + 1) / len(chosen))
        try:
            tracks = tracks_of(series, world.selection)
        except DataError:
            curves = {whose: drawn for whose, drawn in curves.items() if whose[0] != key}
            continue
        tracks = tuple(t for t in tracks if t.fitted_sex in run.posteriors)  # not all, early on
        for track in tracks:
            if track.basis != "gap" and (key, track.sex) not in curves:
                curves[key, track.sex] = _curves(series, track, world, share)
        forecasts += _forecasts(series, tracks, world, curves, shocks)
    return forecasts, curves


def in_place(forecasts: Iterable[Forecast], others: Iterable[Forecast]) -> tuple[Forecast, ...]:
    """`others` each in the place of the forecast of their location and sex, or else at the end."""
    return tuple({(f.location.key, f.sex): f for f in (*forecasts, *others)}.values())


def _curves(series: Population, track: Track, world: Batch, progress: Progress) -> Floats:
    posterior, key = world.posteriors[track.fitted_sex], series.location.key
    keys = [location.key for location in posterior.locations]
    if not track.is_own and track.basis == "curve" and key in keys:
        return np.asarray(posterior.countries[keys.index(key)])
    return draw_curves(key, track, world.selection, posterior, progress)


def _forecasts(
    series: Population,
    tracks: tuple[Track, ...],
    world: Batch,
    curves: Mapping[tuple[str, Sex], Floats],
    shocks: Shocks,
) -> list[Forecast]:
    place, timeline = series.location, timeline_for(series, world.selection)
    related = {track.sex: track for track in tracks if track.basis != "stand-in"}
    alone = [{track.fitted_sex: track} for track in tracks if track.basis == "stand-in"]
    has_gap = series.yearly and any(track.basis == "gap" for track in tracks)
    first = early_level(place.key, related["female"], world.selection) if has_gap else None
    made = []
    for group in filter(None, (related, *alone)):
        drawn = {sex: curves[place.key, t.sex] for sex, t in group.items() if t.basis != "gap"}
        freed = {sex: _freed(track, group, drawn, world) for sex, track in group.items()}
        batch = world.beside({sex: s for sex, (s, _) in freed.items()}, drawn, timeline, first)
        for forecast in forecasts_of(batch, 0, shocks):
            track = group[forecast.sex]
            said = cautions_for(series, track, tracks, world.selection)
            if track.series.has_errors and world.is_sure:
                moved = freed[forecast.sex][0].value - track.modelled.value
                track = replace(
                    track, series=replace(track.series, value=track.series.value + moved)
                )
            elif track.series.has_errors:
                forecast = _from_true_level(forecast, *freed[forecast.sex])
            made.append(_as_given(forecast, track, said))
    return made


def _freed(
    track: Track, group: Mapping[Sex, Track], curves: Mapping[Sex, Floats], world: Batch
) -> tuple[Series, Floats]:
    """Its values without their errors; and how far each trajectory starts from the last of them."""
    series, settings = track.modelled, world.settings
    if not series.has_errors:
        return series, np.zeros(1)
    key, sex = series.location.key, track.fitted_sex
    lift = group[sex].modelled.value[-3:].mean() - series.value[-3:].mean()
    years = set(settings.crisis_years_of(key))
    named = np.array([not years.isdisjoint(period.years) for period in series.periods])
    scale = world.once(Background).courses[sex].scale
    levels = true_levels(series, curves[sex], scale, world.step, named, lift)
    random = np.random.default_rng(stream(settings.seed, "last level", key, track.sex))
    normal = random.standard_normal(world.count)
    smoothed = levels.smoothed.mean(axis=1)
    return replace(series, value=smoothed), levels.drawn(normal) - smoothed[-1]


def _from_true_level(forecast: Forecast, levels: Series, offsets: Floats) -> Forecast:
    trend = forecast.trend
    return replace(
        forecast,
        trajectories=forecast.trajectories + offsets.astype(np.float32)[:, np.newaxis],
        trend=interpolate(forecast.history, forecast.past, forecast.past)
        if trend is None
        else trend,
        se=replace(levels, value=levels.se).laid_on(forecast.past),
    )


def _as_given(forecast: Forecast, track: Track, cautions: Sequence[str]) -> Forecast:
    """Back from the values that the model saw to those that were observed."""
    history, columns = track.series.laid_on(forecast.past), track.series.columns_on(forecast.past)
    moved = np.interp(np.arange(len(history)), columns, track.modelled.value - track.series.value)
    return replace(
        forecast,
        sex=track.sex,
        history=history,
        trajectories=np.maximum(forecast.trajectories - np.float32(track.lift), LOWEST_LEVEL),
        cautions=(*cautions, *forecast.cautions),
        trend=None if forecast.trend is None else forecast.trend - moved,
    )
