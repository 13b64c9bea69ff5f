"""Parameters of locations that are only projected: from their own data, given the world's."""

import numpy as np

from engine.arrays import Floats
from engine.bayes.sampler.chains import Chains
from engine.bayes.sampler.collapsed import Collapsed
from engine.bayes.sampler.guide import Guide
from engine.bayes.sampler.linear import Linear
from engine.bayes.sampler.model import Model
from engine.bayes.sampler.start import countries_near
from engine.progress import Progress

_LANES = 200
_SETTLING_SWEEPS = 30
_SWEEPS_BETWEEN_GUIDES = 6
_SWEEPS_A_DRAW = 4


def draw_given_world(
    model: Model, world: Floats, rng: np.random.Generator, progress: Progress
) -> Floats:
    """One set of parameters for each row of `world` (draws, 13): (countries, draws, 6).

    Many chains run side by side. Each serves a few draws that are neighbours in Δ1, so that it is
    already close to its next target, and never has to cross between the modes.
    """
    lanes = min(_LANES, len(world))
    rounds = -(-len(world) // lanes)
    ranks = np.arange(lanes * rounds) * len(world) // (lanes * rounds)
    schedule = np.argsort(world[:, 0], kind="stable")[ranks].reshape(lanes, rounds).T
    drawn = np.empty((model.gains.countries, len(world), 6), dtype=np.float32)
    chains = Chains.from_draws(world[schedule[0]], np.empty((lanes, model.gains.countries, 6)))
    chains.countries = countries_near(model, chains.mean, chains.sd, rng)
    guide = Guide.from_prior(model)
    for turn, rows in enumerate(schedule):
        chains = Chains.from_draws(world[rows], chains.country_draw())
        for sweep in range(_SWEEPS_A_DRAW if turn else _SETTLING_SWEEPS):
            if turn == 0 and sweep and sweep % _SWEEPS_BETWEEN_GUIDES == 0:
                guide = Guide.from_draws(model, chains)
            _sweep(model, chains, guide, rng)
            progress((turn + 1) / (rounds + 1), "Fitting the locations that are only projected")
        drawn[:, rows] = chains.countries.transpose(2, 1, 0)
    return drawn


def _sweep(model: Model, chains: Chains, guide: Guide, rng: np.random.Generator) -> None:
    collapsed = Collapsed(model, chains, rng)
    collapsed.walk(guide)
    collapsed.redraw(guide)
    collapsed.restore_k()
    Linear(model, chains, rng).draw_z()
