"""Exact draws must still be exact after any move: of the prior, and of a small posterior."""

from copy import copy
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy.stats import ks_2samp

from engine.bayes.fit.moves.collapsed import Collapsed
from engine.bayes.fit.moves.linear import Linear
from engine.bayes.fit.moves.paths import CARRYING_PATHS, LINES
from engine.bayes.fit.moves.penalty import Penalty
from engine.bayes.fit.moves.pool import Pools
from engine.bayes.fit.moves.survey import Proposals
from engine.bayes.fit.moves.world import update_world
from engine.bayes.fit.sampler.group import Tuning
from engine.bayes.fit.sampler.scan import Scanner
from engine.bayes.fit.target.chains import Chains
from engine.bayes.fit.target.likelihood import Gains
from engine.bayes.fit.target.model import Model
from engine.bayes.model.priors import PRESET_PRIORS
from tests.support.model_simulation import paper_gain, prior_draws

CHAINS, REPEATS = 5000, 8
OWN_BOUNDS = ((2, 10, 0, 5, 1, 0.1), (40, 60, 20, 30, 6, 0.6))


@cache
def setting(preset):
    priors, rng = PRESET_PRIORS[preset], np.random.default_rng(1)
    bounds = [(priors.lower, priors.upper)] * 2 + [OWN_BOUNDS]
    nothing = np.full((3, 1), np.nan)
    model = Model(Gains(nothing, nothing, nothing), priors, bounds)
    world, countries = prior_draws(rng, priors, bounds, 4 * CHAINS + 500)
    return tuned(model, world, countries)


@cache
def posterior_setting():
    """With ω = 1 and two gains a country, which are few enough for rejection sampling."""
    priors = replace(PRESET_PRIORS["un"], spread=(7, 7, 5, 7, 1.2, 0.4))
    levels, gains = np.array([[45.0, 70], [60, 100]]), np.array([[3, 2.5], [3.5, 0.3]])
    sds, rng = np.array([[1.2, 1], [1, 0.2]]), np.random.default_rng(6)
    bounds = [(priors.lower, priors.upper), OWN_BOUNDS]
    world, countries = prior_draws(rng, priors, bounds, 50_000)
    world[:, 12] = 1
    errors = (gains - paper_gain(levels, countries[:, :, None])) / sds
    kept = rng.random(len(world)) < np.exp(-0.5 * (errors**2).sum(axis=(1, 2)))
    return tuned(Model(Gains(levels, gains, sds), priors, bounds), world[kept], countries[kept])


def tuned(model, world, countries):
    draws = Chains.from_draws(world[-500:], countries[-500:])
    tuning = Tuning.initial(model).learnt_from(model, world[-500:], draws)
    tuning.paths.steps[:] *= 4
    tuning.survey.reach[:] = 0.4
    return model, tuning, world[:-500], countries[:-500]


def collapsed(move):
    def apply(model, chains, tuning, rng):
        state = Collapsed(model, chains, rng)
        move(state, tuning.guide, lambda path: tuning.paths.propose(model, chains, path, rng))
        state.restore_k()

    return apply


def linear(move):
    return lambda model, chains, tuning, rng: move(Linear(model, chains, rng), tuning.survey)


def pooled(*reaches, widening=1):
    def apply(model, chains, tuning, rng):
        pools = Pools(model, chains, Proposals(model, tuning.survey.widened(widening)), rng)
        for reach in reaches:
            pools.leap(reach)
        pools.pick()

    return apply


def world_z(state, survey):
    state.update_world_z(survey.usual_z)
    state.draw_z()


def slide(path):
    return collapsed(lambda state, guide, propose: state.slide(LINES[path], *propose(path)))


def redraw_on(path):
    return collapsed(lambda state, *_: state.redraw_on(LINES[path]))


def carry(path):
    return collapsed(lambda state, guide, propose: state.carry(*propose(path)))


# Each move, and a column of `statistics` that it must change.
MOVES = {
    "walk": (collapsed(lambda state, guide, _: state.walk(guide)), 13),
    "redraw": (collapsed(lambda state, guide, _: state.redraw(guide)), 13),
    **{f"redraw on {path}": (redraw_on(path), 14 + path) for path in range(len(LINES))},
    "k": (collapsed(lambda *_: None), 17),
    **{f"slide {path}": (slide(path), 4) for path in range(len(LINES))},
    **{f"carry {path}": (carry(path), 4) for path in CARRYING_PATHS},
    "pick": (pooled(widening=2), 13),
    "leap": (pooled(1.0), 0),
    "short leap": (pooled(0.4), 0),
    "z": (linear(lambda state, _: state.draw_z()), 18),
    "world z": (linear(world_z), 5),
    "omega": (linear(lambda state, _: state.update_omega()), 12),
    "world": (lambda model, chains, _, rng: update_world(model, chains, rng), 0),
    "whole scan": (lambda model, chains, *rest: Scanner(model, *rest, False).scan(chains), 0),
}


def statistics(world, countries):
    """Every parameter, and what shows whether countries and world still belong together."""
    scores = (countries - world[:, None, :6]) / world[:, None, 6:12]
    parts = [countries, scores, countries[:, :, :4].sum(axis=2)]
    return np.column_stack([world, *(part.reshape(len(world), -1) for part in parts)])


def smallest_p_value(setting, move, changed, count=CHAINS, seed=2):
    model, tuning, world, countries = setting
    chains, rng = Chains.from_draws(world[:count], countries[:count]), np.random.default_rng(seed)
    for _ in range(REPEATS):
        move(model, chains, tuning, rng)
    before, after = (
        statistics(world, countries),
        statistics(chains.world_draw(), chains.country_draw()),
    )
    assert (before[:count, changed] != after[:, changed]).mean() > 0.5
    return ks_2samp(after, before[count:], method="asymp").pvalue.min()


@pytest.mark.parametrize("preset", PRESET_PRIORS)
@pytest.mark.parametrize("name", MOVES)
def test_move_leaves_the_prior_unchanged(name, preset):
    assert (
        smallest_p_value(setting(preset), *MOVES[name]) > 1e-5
    )  # of some 2,700 comparisons in all


@pytest.mark.parametrize("name", ["pick", "leap", "world z", "redraw on 1"])
def test_move_leaves_a_posterior_unchanged(name):
    assert smallest_p_value(posterior_setting(), *MOVES[name], count=1300) > 1e-5


@pytest.mark.parametrize("name", ["world", "slide 0", "leap", "world z"])
def test_this_check_notices_a_forgotten_truncation_constant(name, monkeypatch):
    monkeypatch.setattr(Model, "log_truncations", lambda self, mean, *_: np.zeros_like(mean))
    assert smallest_p_value(setting("un"), *MOVES[name]) < 1e-5


@pytest.mark.parametrize("name", ["pick", "world z"])
def test_this_check_notices_a_forgotten_likelihood(name):
    model, *rest = posterior_setting()
    blind, nothing = copy(model), np.full((2, 1), np.nan)
    blind.gains = Gains(nothing, nothing, nothing)
    assert smallest_p_value((blind, *rest), *MOVES[name], count=1300) < 1e-5


def test_a_penalty_tilts_the_prior_by_just_so_much():
    model, tuning, world, countries = setting("un")
    penalty = Penalty(np.array([20.0, 28, 40]), np.array([0.0, 3, 0]))
    tilted = np.random.default_rng(5).random(len(world)) < np.exp(-penalty.at(world[:, 1]))
    found = (model.with_penalty(penalty.at), tuning, world[tilted], countries[tilted])
    assert smallest_p_value(found, *MOVES["whole scan"], count=CHAINS // 2, seed=6) > 1e-4
