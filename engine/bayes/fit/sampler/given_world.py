"""Parameters of locations that are only projected: from their own data, given the world's."""

from concurrent.futures import ThreadPoolExecutor
from itertools import repeat

import numpy as np

from engine.arrays import Floats, Ints
from engine.bayes.fit.moves.collapsed import Collapsed
from engine.bayes.fit.moves.guide import Guide
from engine.bayes.fit.moves.linear import Linear
from engine.bayes.fit.sampler.start import countries_near
from engine.bayes.fit.target.chains import Chains
from engine.bayes.fit.target.model import Model
from engine.progress import Progress

_LANES = 200
_MANY_COUNTRIES = 16  # from which the lanes are computed in two halves, side by side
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
    count = 2 if model.gains.countries >= _MANY_COUNTRIES and lanes > 1 else 1
    parts = [
        _Lanes(model, world, own_schedule, own_rng)
        for own_schedule, own_rng in zip(
            np.array_split(schedule, count, axis=1), rng.spawn(count), strict=True
        )
    ]
    guide, settling = Guide.from_prior(model), _SETTLING_SWEEPS // _SWEEPS_BETWEEN_GUIDES
    steps = [(0, _SWEEPS_BETWEEN_GUIDES)] * settling
    steps += [(turn, _SWEEPS_A_DRAW) for turn in range(1, rounds)]
    with ThreadPoolExecutor(count) as threads:
        for step, (turn, sweeps) in enumerate(steps):
            progress(step / len(steps), "Fitting the locations that are only projected")
            moved = threads.map(_Lanes.sweep, parts, repeat(turn), repeat(sweeps), repeat(guide))
            chains = Chains.from_draws(world[schedule[turn]], np.concatenate(list(moved)))
            if step + 1 < settling:
                guide = Guide.from_draws(model, chains)
            drawn[:, schedule[turn]] = chains.countries.transpose(2, 1, 0)
    return drawn


class _Lanes:
    """Chains that serve the draws `world[schedule[turn]]`, turn by turn."""

    def __init__(
        self, model: Model, world: Floats, schedule: Ints, rng: np.random.Generator
    ) -> None:
        self._model, self._worlds, self._rng = model, world[schedule], rng
        self._sums: Floats | None = None
        mean, sd = self._worlds[0, :, :12].T.reshape(2, 6, -1, 1)
        self._countries = countries_near(model, mean, sd, rng).transpose(1, 2, 0)

    def sweep(self, turn: int, times: int, guide: Guide) -> Floats:
        """Gives the countries' parameters afterwards: (lanes, countries, 6)."""
        model, rng = self._model, self._rng
        chains = Chains.from_draws(self._worlds[turn], self._countries)
        for _ in range(times):
            collapsed = Collapsed(model, chains, rng, self._sums)
            collapsed.walk(guide)
            collapsed.redraw(guide)
            collapsed.restore_k()
            self._sums = collapsed.sums
            Linear(model, chains, rng, self._sums).draw_z()
        self._countries = chains.country_draw()
        return self._countries
