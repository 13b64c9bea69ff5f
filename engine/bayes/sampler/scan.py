"""One scan of all moves, and a block of scans: the unit of work that a worker process gets."""

from dataclasses import dataclass, fields, replace

import numpy as np

from engine.arrays import Floats
from engine.bayes.run import SamplerState
from engine.bayes.sampler.chains import Chains
from engine.bayes.sampler.collapsed import Collapsed
from engine.bayes.sampler.guide import Guide
from engine.bayes.sampler.linear import Linear
from engine.bayes.sampler.model import Model
from engine.bayes.sampler.paths import CARRYING_PATHS, LINES, Paths
from engine.bayes.sampler.world import update_world

BLOCK_SCANS = 50
_SLIDES_A_SCAN = 3


@dataclass(frozen=True, eq=False)
class Block:
    """The next `BLOCK_SCANS` scans of a group of chains. They depend on nothing else."""

    state: SamplerState
    seed: tuple[int, ...]
    scans_before: int
    thinning: int
    adapt: bool


@dataclass(frozen=True, eq=False)
class BlockResult:
    """`world` is (chains, draws, 13), and `countries` is (chains, draws, countries, 6)."""

    state: SamplerState
    world: Floats
    countries: Floats


def pack(chains: Chains, guide: Guide, paths: Paths) -> SamplerState:
    draws = {"world": chains.world_draw(), "countries": chains.country_draw()}
    return {**draws, **vars(guide), **vars(paths)}


def unpack(state: SamplerState) -> tuple[Chains, Guide, Paths]:
    """Copies that the moves may change."""
    guide, paths = ({f.name: state[f.name].copy() for f in fields(kind)} for kind in (Guide, Paths))
    return Chains.from_draws(state["world"], state["countries"]), Guide(**guide), Paths(**paths)


def run_block(model: Model, block: Block) -> BlockResult:
    chains, guide, paths = unpack(block.state)
    # Now and then the prior guides, so that what the warm-up never saw can still be found.
    guides = (*[guide] * 9, replace(Guide.from_prior(model), walk_factors=guide.walk_factors))
    rng = np.random.default_rng(block.seed)
    numbers = block.scans_before + 1 + np.arange(BLOCK_SCANS)
    kept = numbers[numbers % block.thinning == 0].tolist()
    count = chains.omega.shape[0]
    world = np.empty((count, len(kept), 13))
    countries = np.empty((count, len(kept), model.gains.countries, 6), dtype=np.float32)
    for number in numbers.tolist():
        scan(model, chains, guides[number % len(guides)], paths, rng, block.adapt)
        if number in kept:
            world[:, kept.index(number)] = chains.world_draw()
            countries[:, kept.index(number)] = chains.country_draw()
    return BlockResult(pack(chains, guide, paths), world, countries)


def scan(
    model: Model, chains: Chains, guide: Guide, paths: Paths, rng: np.random.Generator, adapt: bool
) -> None:
    """Every kind of move. With `adapt`, the steps of `paths` change too."""
    collapsed = Collapsed(model, chains, rng)
    slides = np.searchsorted(paths.slide_shares().cumsum()[:-1], rng.random(_SLIDES_A_SCAN))
    for path in (*slides.tolist(), CARRYING_PATHS[rng.integers(len(CARRYING_PATHS))]):
        if path in CARRYING_PATHS:
            collapsed.walk(guide)
            accepted = collapsed.carry(*paths.propose(model, chains, path, rng))
        else:
            collapsed.redraw(guide)
            accepted = collapsed.slide(LINES[path], *paths.propose(model, chains, path, rng))
        if adapt:
            paths.adapt(path, float(accepted.mean()))
    collapsed.restore_k()
    linear = Linear(model, chains, rng)
    linear.draw_z()
    linear.carry_z(paths.z_steps.reshape(2, 1, 1) * rng.standard_normal((2, *chains.omega.shape)))
    linear.update_omega()
    update_world(model, chains, rng)
