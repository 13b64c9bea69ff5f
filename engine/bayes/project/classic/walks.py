"""Classic trajectories of a location: every error is permanent, and independent of the others."""

import numpy as np
from scipy.special import ndtri

from engine.arrays import Floats
from engine.bayes.model.curve import GainCurves
from engine.bayes.project.batch import LOWEST_LEVEL, Batch, Shocks
from engine.bayes.project.bridges import filled_in
from engine.bayes.project.classic import plain_draws
from engine.bayes.project.classic.gaps import simulate_gaps
from engine.bayes.run import GapModel, Posterior
from engine.bayes.seeds import stream
from engine.data.location import Sex

_NORMAL_QUANTILES = ndtri((np.arange(2**16) + 0.5) / 2**16).astype(np.float32)
"""Picking from these is five times as quick as drawing normal errors."""


def classic_paths(batch: Batch, row: int, shocks: Shocks) -> dict[Sex, Floats]:
    """(future periods, trajectories), for each sex that the location has."""
    made = {sex: _random_walk(batch, row, sex, shocks) for sex in batch.fitted_sexes(row)}
    if batch.gap_model is not None and "female" in made and batch.follows(row):
        made["male"] = _males(batch, row, batch.gap_model, made["female"])
    return made


def _generator(batch: Batch, row: int, sex: Sex) -> np.random.Generator:
    key = batch.locations[row].key
    return np.random.default_rng(stream(batch.settings.seed, "future", key, sex))


def _random_walk(batch: Batch, row: int, sex: Sex, shocks: Shocks) -> Floats:
    history, posterior = batch.history(row, sex), batch.posteriors[sex]
    periods, rng = len(batch.timeline) - len(history), _generator(batch, row, sex)
    precision = np.float64 if posterior.released else np.float32
    paths = np.empty((1 - periods // -batch.parts, batch.count), precision)
    paths[0] = history[-1]
    if posterior.released:
        rng.standard_normal(out=paths[1:])
    else:
        picks = rng.integers(len(_NORMAL_QUANTILES), size=paths[1:].shape, dtype=np.uint16)
        _NORMAL_QUANTILES.take(picks, out=paths[1:], mode="clip")
    if (given := shocks.get((batch.locations[row].key, sex))) is not None:
        steps = min(len(paths) - 1, given.shape[1])
        paths[-steps:] = given.T[-steps:]
    walk = plain_draws.walk if posterior.released else _walk
    walk(paths, batch.parameters(row, sex), posterior)
    future = filled_in(paths, batch.parts, rng)[1 : periods + 1]
    return np.maximum(future, LOWEST_LEVEL, dtype=np.float32)


def _walk(paths: Floats, parameters: Floats, posterior: Posterior) -> None:
    """Turns a first row of levels, and further rows of standard normal errors, into levels."""
    gain, spread, level = GainCurves(parameters), posterior.variance_table, paths[0]
    paths[1:] *= posterior.world[:, -1].astype(np.float32)
    for step in paths[1:]:
        step *= spread(level)
        step += gain(level)
        step += level
        level = np.maximum(step, LOWEST_LEVEL, out=step)


def _males(batch: Batch, row: int, model: GapModel, future_females: Floats) -> Floats:
    females, males = batch.history(row, "female"), batch.history(row, "male")
    last, parts, rng = len(males) - 1, batch.parts, _generator(batch, row, "male")
    joint = (females[: len(males)] - males[: len(females)])[::-1]
    joint = joint[np.isfinite(joint)]
    # Where the sexes end in different periods, or the female series has a hole there.
    seen, past = np.flatnonzero(np.isfinite(females)), np.arange(last, len(females))
    released = batch.posteriors["female"].released
    if released and parts == 1 and joint.size:  # it took the value before the hole
        past = seen[np.searchsorted(seen, past, side="right") - 1]
    before = np.interp(past, seen, females[seen])[:, np.newaxis].repeat(batch.count, axis=1)
    simulate = plain_draws.simulate_gaps if released else simulate_gaps
    after = future_females[max(last - len(females), 0) :]
    levels: Floats = np.concatenate([before, after], dtype=np.float64 if released else np.float32)
    start = np.maximum(levels[0] - males[-1], min(joint[0], 0) if joint.size else -np.inf)
    first = batch.first_level(row)
    if parts == 1:
        gaps = simulate(model, first, start, levels[1:], rng)
    else:
        ends = np.minimum(np.arange(parts, len(levels) - 1 + parts, parts), len(levels) - 1)
        steps = np.vstack([start, simulate(model, first, start, levels[ends], rng)])
        gaps = np.maximum(filled_in(steps, parts, rng)[1 : len(levels)], np.minimum(start, 0))
    return np.asarray(np.maximum(levels[1:] - gaps, LOWEST_LEVEL, dtype=np.float32))
