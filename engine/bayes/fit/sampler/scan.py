"""One scan of all moves, and a block of scans: the unit of work that a worker process gets."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.bayes.fit.moves.collapsed import Collapsed
from engine.bayes.fit.moves.guide import Guide
from engine.bayes.fit.moves.linear import Linear
from engine.bayes.fit.moves.paths import CARRYING_PATHS, LINES
from engine.bayes.fit.moves.pool import Pools
from engine.bayes.fit.moves.survey import Proposals
from engine.bayes.fit.moves.world import update_world
from engine.bayes.fit.sampler.group import Tuning
from engine.bayes.fit.target.chains import Chains
from engine.bayes.fit.target.model import Model
from engine.bayes.run import SamplerState, Stage

BLOCK_SCANS = 50
_FEWEST_PATHS, _MOST_PATHS = 0.2, 3  # a scan, on average
_WIDER, _SHARE_OF_WIDE_POOLS = 2.0, 0.2
_SETTLING_SCANS = 10  # between the last with a penalty and the first whose draw is kept


@dataclass(frozen=True, eq=False)
class Block:
    """The next `BLOCK_SCANS` scans of a group of chains. They depend on nothing else."""

    state: SamplerState
    seed: tuple[int, ...]
    scans_before: int
    thinning: int
    stage: Stage


@dataclass(frozen=True, eq=False)
class BlockResult:
    """`world` is (chains, draws, 13), and `countries` is (chains, draws, countries, 6)."""

    state: SamplerState
    world: Floats
    countries: Floats


def run_block(model: Model, block: Block) -> BlockResult:
    tuning, rng = Tuning.unpack([block.state]), np.random.default_rng(block.seed)
    chains = Chains.from_draws(block.state["world"], block.state["countries"])
    if block.stage == "warm-up":
        model = model.with_penalty(tuning.penalty.at)
    scanner = Scanner(model, tuning, rng, adapt=block.stage != "sampling")
    if block.stage == "sampling" and block.scans_before == 0:
        for _ in range(_SETTLING_SCANS):
            scanner.scan(chains)
    numbers = range(block.scans_before + 1, block.scans_before + 1 + BLOCK_SCANS)
    kept = [number for number in numbers if number % block.thinning == 0]
    world = np.empty((len(chains.omega), len(kept), 13))
    countries = np.empty((*world.shape[:2], model.gains.countries, 6), dtype=np.float32)
    for number in numbers:
        scanner.scan(chains)
        if block.stage == "warm-up":
            tuning.penalty.adapt(model, chains)
        if number in kept:
            world[:, kept.index(number)] = chains.world_draw()
            countries[:, kept.index(number)] = chains.country_draw()
    return BlockResult(tuning.pack(chains.world_draw(), chains.country_draw()), world, countries)


class Scanner:
    """Makes scans. With `adapt`, the steps of `tuning` change too."""

    def __init__(self, model: Model, tuning: Tuning, rng: np.random.Generator, adapt: bool) -> None:
        self._model, self._tuning, self._rng, self._adapt = model, tuning, rng, adapt
        self._proposals, self._prior = Proposals(model, tuning.survey), Guide.from_prior(model)
        self._wide = Proposals(model, tuning.survey.widened(_WIDER))

    def scan(self, chains: Chains) -> None:
        model, survey, rng = self._model, self._tuning.survey, self._rng
        # A country can have a second mode far from its first, in which it holds the world back.
        wide, reach = rng.random() < _SHARE_OF_WIDE_POOLS, survey.reach.item()
        pools = Pools(model, chains, self._wide if wide else self._proposals, rng)
        leapt = pools.leap(reach / _WIDER if wide else reach)
        if rng.random() > reach:
            pools.leap(1.0)  # between modes there may be nowhere for a short leap to land
        pools.pick()
        if self._adapt and not wide:
            survey.adapt(float(leapt.mean()))
        collapsed = Collapsed(model, chains, rng)
        # A curve that steps between two of a country's levels is too narrow a mode for a pool.
        # Such a country would hold the world where it is, if it could not move along the ridge.
        collapsed.redraw_on(LINES[self._tuning.paths.some_line(rng)])
        # Short leaps are the sign of pools that serve badly, as they do before the first survey.
        for _ in range(int(min(_FEWEST_PATHS / reach**2, _MOST_PATHS) + rng.random())):
            self._follow_a_path(collapsed, chains)
        collapsed.restore_k()
        linear = Linear(model, chains, rng, collapsed.sums)
        linear.update_world_z(survey.usual_z)
        linear.draw_z()
        linear.update_omega()
        update_world(model, chains, rng)

    def _follow_a_path(self, collapsed: Collapsed, chains: Chains) -> None:
        model, guide, paths, rng = self._model, self._tuning.guide, self._tuning.paths, self._rng
        if rng.random() < 0.5:
            path = CARRYING_PATHS[rng.integers(len(CARRYING_PATHS))]
            collapsed.walk(guide)
            accepted = collapsed.carry(*paths.propose(model, chains, path, rng))
        else:
            path = paths.some_line(rng)
            # Now and then the prior guides, so that what the warm-up never saw can still be found.
            collapsed.redraw(guide if rng.random() > 0.1 else self._prior)
            accepted = collapsed.slide(LINES[path], *paths.propose(model, chains, path, rng))
        if self._adapt:
            paths.adapt(path, float(accepted.mean()))
