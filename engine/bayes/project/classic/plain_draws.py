"""The classic method's steps exactly as LifeGUI's first release took them.

Runs that it projected must keep their numbers when they are projected again, so the order of the
random draws and of the arithmetic here cannot change. The quicker steps follow the same model,
and leave unusual gaps to these.
"""

import numpy as np
from scipy.special import stdtr, stdtrit

from engine.arrays import Floats
from engine.bayes.fit.target.truncated import draw
from engine.bayes.model.curve import expected_gain
from engine.bayes.model.gap import RANDOM_WALK_FROM, WIDEST_GAP, expected_gap
from engine.bayes.project.batch import LOWEST_LEVEL
from engine.bayes.run import GapModel, Posterior

_REDRAWS = 12


def walk(paths: Floats, parameters: Floats, posterior: Posterior) -> None:
    parameters, level = np.asfortranarray(parameters), paths[0]
    paths[1:] *= posterior.world[:, -1]
    for step in paths[1:]:
        step *= posterior.variance_curve(level)
        step += level + expected_gain(level.astype(np.float32), parameters)
        level = np.maximum(step, LOWEST_LEVEL, out=step)


def simulate_gaps(
    model: GapModel, first: float, start: Floats, females: Floats, rng: np.random.Generator
) -> Floats:
    gaps, gap = np.empty(females.shape), start
    for period, level in enumerate(females):
        floor, high = np.minimum(gap, 0), level > RANDOM_WALK_FROM
        if high.any():
            sd, ceiling = np.array(model.high_level_sd), np.array(WIDEST_GAP)
            gaps[period, high] = draw(rng, gap[high], sd, floor[high], ceiling)
        centre = expected_gap(model, first, gap, level)
        gaps[period, ~high] = _student(model, centre[~high], floor[~high], rng)
        gap = gaps[period]
    return gaps


def _student(model: GapModel, centre: Floats, floor: Floats, rng: np.random.Generator) -> Floats:
    freedom, values, pending = model.degrees_of_freedom, centre.copy(), np.arange(len(centre))
    for _ in range(_REDRAWS):
        tried = centre[pending] + model.scale * rng.standard_t(freedom, len(pending))
        values[pending] = tried
        pending = pending[(tried < floor[pending]) | (tried > WIDEST_GAP)]
        if not pending.size:
            return values
    # Where the bounds lie far out, inverting the distribution function is the quicker way.
    centre, floor = centre[pending], floor[pending]
    below, above = (stdtr(freedom, (end - centre) / model.scale) for end in (floor, WIDEST_GAP))
    tried = centre + model.scale * stdtrit(freedom, rng.uniform(below, above))
    values[pending] = np.fmin(np.fmax(tried, floor), WIDEST_GAP)
    return values
