"""With the likelihood switched off, exact prior draws must still be prior draws after any move."""

from functools import cache

import numpy as np
import pytest
from scipy.stats import ks_2samp

from engine.bayes.priors import PRESET_PRIORS
from engine.bayes.sampler.chains import Chains
from engine.bayes.sampler.collapsed import Collapsed
from engine.bayes.sampler.guide import Guide
from engine.bayes.sampler.likelihood import Gains
from engine.bayes.sampler.linear import Linear
from engine.bayes.sampler.model import Model
from engine.bayes.sampler.paths import CARRYING_PATHS, LINES, Paths
from engine.bayes.sampler.scan import scan
from engine.bayes.sampler.scouts import Scouts
from engine.bayes.sampler.world import update_world
from tests.support.model_simulation import prior_draws

CHAINS, REPEATS = 5000, 8
OWN_BOUNDS = ((2, 10, 0, 5, 1, 0.1), (40, 60, 20, 30, 6, 0.6))


@cache
def setting(preset):
    priors, rng = PRESET_PRIORS[preset], np.random.default_rng(1)
    bounds = [(priors.lower, priors.upper)] * 2 + [OWN_BOUNDS]
    nothing = np.full((3, 1), np.nan)
    model = Model(Gains(nothing, nothing, nothing), priors, bounds)
    world, countries = prior_draws(rng, priors, bounds, 4 * CHAINS + 500)
    guide = Guide.from_draws(model, Chains.from_draws(world[-500:], countries[-500:]))
    paths = Paths.initial(model).learnt_from(world[-500:], world[-500:])
    paths.steps[:] *= 4
    return model, guide, paths, world[:-500], countries[:-500]


def collapsed(move):
    def apply(model, chains, guide, paths, rng):
        state = Collapsed(model, chains, rng)
        move(state, guide, lambda path: paths.propose(model, chains, path, rng))
        state.restore_k()

    return apply


def linear(move):
    return lambda model, chains, guide, paths, rng: move(Linear(model, chains, rng), rng)


def slide(path):
    return collapsed(lambda state, guide, propose: state.slide(LINES[path], *propose(path)))


def carry(path):
    return collapsed(lambda state, guide, propose: state.carry(*propose(path)))


# Each move, and a column of `statistics` that it must change.
MOVES = {
    "walk": (collapsed(lambda state, guide, _: state.walk(guide)), 13),
    "redraw": (collapsed(lambda state, guide, _: state.redraw(guide)), 13),
    "k": (collapsed(lambda *_: None), 17),
    **{f"slide {path}": (slide(path), 4) for path in range(len(LINES))},
    **{f"carry {path}": (carry(path), 4) for path in CARRYING_PATHS},
    "z": (linear(lambda state, rng: state.draw_z()), 18),
    "carry z": (linear(lambda state, rng: state.carry_z(rng.normal(0, 0.15, (2, CHAINS, 1)))), 5),
    "omega": (linear(lambda state, rng: state.update_omega()), 12),
    "world": (lambda model, chains, guide, paths, rng: update_world(model, chains, rng), 0),
    "whole scan": (lambda *arguments: scan(*arguments, adapt=False), 0),
}


def statistics(world, countries):
    """Every parameter, and what shows whether countries and world still belong together."""
    scores = (countries - world[:, None, :6]) / world[:, None, 6:12]
    parts = [countries, scores, countries[:, :, :4].sum(axis=2)]
    return np.column_stack([world, *(part.reshape(len(world), -1) for part in parts)])


def smallest_p_value(preset, move, changed):
    model, guide, paths, world, countries = setting(preset)
    chains, rng = Chains.from_draws(world[:CHAINS], countries[:CHAINS]), np.random.default_rng(2)
    for _ in range(REPEATS):
        move(model, chains, guide, paths, rng)
    before, after = (
        statistics(world, countries),
        statistics(chains.world_draw(), chains.country_draw()),
    )
    assert (before[:CHAINS, changed] != after[:, changed]).mean() > 0.5
    return ks_2samp(after, before[CHAINS:], method="asymp").pvalue.min()


@pytest.mark.parametrize("preset", PRESET_PRIORS)
@pytest.mark.parametrize("name", MOVES)
def test_move_leaves_the_prior_unchanged(name, preset):
    assert smallest_p_value(preset, *MOVES[name]) > 1e-5  # of some 1,900 comparisons in all


@pytest.mark.parametrize("name", ["world", "slide 0"])
def test_this_check_notices_a_forgotten_truncation_constant(name, monkeypatch):
    monkeypatch.setattr(Model, "log_truncations", lambda self, mean, sd: np.zeros_like(mean))
    assert smallest_p_value("un", *MOVES[name]) < 1e-5


def test_scouts_leave_their_chains_the_prior_whatever_the_penalty():
    model, guide, paths, world, countries = setting("un")
    rng, count = np.random.default_rng(5), CHAINS // 2
    scouts = Scouts(np.array([0.0, 8, 20]), np.array([0.0, 3, 0]), np.empty((0, 13)))
    tilted = np.flatnonzero(rng.random(len(world)) < np.exp(-scouts.penalty_at(world[:, 0])))
    start = np.concatenate([np.arange(count), tilted[-count:]])
    chains = Chains.from_draws(world[start], countries[start])
    for _ in range(REPEATS):
        scan(model.with_scouts(scouts.penalty_at), chains, guide, paths, rng, adapt=False)
        before = chains.world_draw()
        scouts.swap(chains, rng)
        assert 0.1 < (chains.world_draw() != before).all(axis=1).mean() < 0.9
    own, scouted = np.split(statistics(chains.world_draw(), chains.country_draw()), 2)
    exact = statistics(world, countries)
    assert ks_2samp(own, exact[count:], method="asymp").pvalue.min() > 1e-4
    assert ks_2samp(scouted, exact[tilted[:-count]], method="asymp").pvalue.min() > 1e-4
