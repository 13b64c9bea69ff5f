"""Classic trajectories of a location: every error is permanent, and independent of the others."""

import numpy as np

from engine.arrays import Floats
from engine.bayes.curve import GainCurves
from engine.bayes.gap import first_level, simulate_gaps
from engine.bayes.in_between import filled_in
from engine.bayes.run import GapModel
from engine.bayes.seeds import stream
from engine.bayes.series import LOWEST_LEVEL, Series, Shocks
from engine.data.population import Sex


def classic_paths(
    series: Series, row: int, gap_model: GapModel | None, shocks: Shocks
) -> dict[Sex, Floats]:
    """(future periods, trajectories), for each sex that the location has."""
    made = {sex: _random_walk(series, row, sex, shocks) for sex in series.fitted_sexes(row)}
    if gap_model is not None and "female" in made and series.follows(row, gap_model):
        made["male"] = _males(series, row, gap_model, made["female"])
    return made


def _generator(series: Series, row: int, sex: Sex) -> np.random.Generator:
    key = series.panel.locations[row].key
    return np.random.default_rng(stream(series.settings.seed, "future", key, sex))


def _random_walk(series: Series, row: int, sex: Sex, shocks: Shocks) -> Floats:
    history, posterior = series.history(row, sex), series.posteriors[sex]
    periods, rng = len(series.timeline) - len(history), _generator(series, row, sex)
    paths = np.empty((1 - periods // -series.parts, series.count))
    paths[0] = history[-1]
    rng.standard_normal(out=paths[1:])
    if (given := shocks.get((series.panel.locations[row].key, sex))) is not None:
        steps = min(len(paths) - 1, given.shape[1])
        paths[-steps:] = given.T[-steps:]
    paths[1:] *= posterior.world[:, -1]
    gain, level = GainCurves(series.parameters(row, sex)), paths[0]
    for step in paths[1:]:
        step *= posterior.variance_curve(level)
        step += level + gain(level.astype(np.float32))
        level = np.maximum(step, LOWEST_LEVEL, out=step)
    future = filled_in(paths, series.parts, rng)[1 : periods + 1]
    return np.maximum(future, LOWEST_LEVEL, dtype=np.float32)


def _males(series: Series, row: int, model: GapModel, future_females: Floats) -> Floats:
    females, males = series.history(row, "female"), series.history(row, "male")
    last, parts, rng = len(males) - 1, series.parts, _generator(series, row, "male")
    joint = (females[: len(males)] - males[: len(females)])[::-1]
    joint = joint[np.isfinite(joint)]
    # Where the sexes end in different periods, or the female series has a hole there.
    seen, past = np.flatnonzero(np.isfinite(females)), np.arange(last, len(females))
    if parts == 1 and joint.size:
        past = seen[np.searchsorted(seen, past, side="right") - 1]
    before = np.interp(past, seen, females[seen])[:, np.newaxis].repeat(series.count, axis=1)
    levels = np.concatenate([before, future_females[max(last - len(females), 0) :]])
    start = np.maximum(levels[0] - males[-1], min(joint[0], 0) if joint.size else -np.inf)
    first = series.first_level or first_level(females, series.timeline.part(0, len(females)))
    if parts == 1:
        gaps = simulate_gaps(model, first, start, levels[1:], rng)
    else:
        ends = np.minimum(np.arange(parts, len(levels) - 1 + parts, parts), len(levels) - 1)
        steps = np.vstack([start, simulate_gaps(model, first, start, levels[ends], rng)])
        gaps = np.maximum(filled_in(steps, parts, rng)[1 : len(levels)], np.minimum(start, 0))
    return np.maximum(levels[1:] - gaps, LOWEST_LEVEL).astype(np.float32)
