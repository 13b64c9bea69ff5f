"""One scan of all moves, and a block of scans: the unit of work that a worker process gets."""

from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Floats
from engine.bayes.run import SamplerState, Stage
from engine.bayes.sampler.chains import Chains
from engine.bayes.sampler.collapsed import Collapsed
from engine.bayes.sampler.group import Tuning
from engine.bayes.sampler.guide import Guide
from engine.bayes.sampler.linear import Linear
from engine.bayes.sampler.model import Model
from engine.bayes.sampler.paths import CARRYING_PATHS, LINES
from engine.bayes.sampler.pool import Pools
from engine.bayes.sampler.world import update_world

BLOCK_SCANS = 50
_FEWEST_PATHS, _MOST_PATHS = 0.2, 3  # a scan, on average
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
    elif block.stage == "sampling" and block.scans_before == 0:
        for _ in range(_SETTLING_SCANS):
            scan(model, chains, tuning, rng, adapt=False)
    # Now and then the prior guides, so that what the warm-up never saw can still be found.
    guide = replace(Guide.from_prior(model), walk_factors=tuning.guide.walk_factors)
    wide = replace(tuning, guide=guide)
    numbers = range(block.scans_before + 1, block.scans_before + 1 + BLOCK_SCANS)
    kept = [number for number in numbers if number % block.thinning == 0]
    world = np.empty((len(chains.omega), len(kept), 13))
    countries = np.empty((*world.shape[:2], model.gains.countries, 6), dtype=np.float32)
    for number in numbers:
        scan(model, chains, tuning if number % 10 else wide, rng, block.stage != "sampling")
        if block.stage == "warm-up":
            tuning.penalty.adapt(model, chains)
        if number in kept:
            world[:, kept.index(number)] = chains.world_draw()
            countries[:, kept.index(number)] = chains.country_draw()
    return BlockResult(tuning.pack(chains.world_draw(), chains.country_draw()), world, countries)


def scan(
    model: Model, chains: Chains, tuning: Tuning, rng: np.random.Generator, adapt: bool
) -> None:
    """Every kind of move. With `adapt`, the steps and the penalty of `tuning` change too."""
    pools, reach = Pools(model, chains, tuning.survey, rng), tuning.survey.reach.item()
    leapt = pools.leap(reach)
    if rng.random() > reach:
        pools.leap(1.0)  # between modes there may be nowhere for a short leap to land
    pools.pick()
    if adapt:
        tuning.survey.adapt(float(leapt.mean()))
    # Short leaps are the sign of pools that serve badly, as before the first survey.
    wanted = min(_FEWEST_PATHS / reach**2, _MOST_PATHS)
    if count := int(wanted + rng.random()):
        _follow_paths(model, chains, tuning, count, rng, adapt)
    linear = Linear(model, chains, rng)
    linear.update_world_z(tuning.survey.usual_z)
    linear.draw_z()
    linear.update_omega()
    update_world(model, chains, rng)


def _follow_paths(
    model: Model, chains: Chains, tuning: Tuning, count: int, rng: np.random.Generator, adapt: bool
) -> None:
    collapsed, paths = Collapsed(model, chains, rng), tuning.paths
    for _ in range(count):
        if rng.random() < 0.5:
            path = CARRYING_PATHS[rng.integers(len(CARRYING_PATHS))]
            collapsed.walk(tuning.guide)
            accepted = collapsed.carry(*paths.propose(model, chains, path, rng))
        else:
            path = int(np.searchsorted(paths.slide_shares().cumsum()[:-1], rng.random()))
            collapsed.redraw(tuning.guide)
            accepted = collapsed.slide(LINES[path], *paths.propose(model, chains, path, rng))
        if adapt:
            paths.adapt(path, float(accepted.mean()))
    collapsed.restore_k()
