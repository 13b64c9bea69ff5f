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
from engine.bayes.sampler.scouts import Scouts
from engine.bayes.sampler.start import dispersed_chains
from engine.bayes.sampler.world import update_world

BLOCK_SCANS = 50
_SLIDES_A_SCAN = 2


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


@dataclass(eq=False)
class Group:
    """Chains that are computed together, with their scouts and their tuning."""

    chains: Chains
    guide: Guide
    paths: Paths
    scouts: Scouts

    @classmethod
    def initial(cls, model: Model, size: int, rng: np.random.Generator) -> "Group":
        chains = dispersed_chains(model, 2 * size, rng)
        return cls(chains, Guide.from_prior(model), Paths.initial(model), Scouts.initial(model))

    @classmethod
    def unpack(cls, state: SamplerState) -> "Group":
        """Of copies, which the moves may change."""
        guide, paths, scouts = (
            {field.name: state[field.name].copy() for field in fields(kind)}
            for kind in (Guide, Paths, Scouts)
        )
        chains = Chains.from_draws(state["world"], state["countries"])
        return cls(chains, Guide(**guide), Paths(**paths), Scouts(**scouts))

    def pack(self) -> SamplerState:
        draws = {"world": self.chains.world_draw(), "countries": self.chains.country_draw()}
        return {**draws, **vars(self.guide), **vars(self.paths), **vars(self.scouts)}


def run_block(model: Model, block: Block) -> BlockResult:
    group, rng = Group.unpack(block.state), np.random.default_rng(block.seed)
    chains, scouts = group.chains, group.scouts
    model = model.with_scouts(scouts.penalty_at)
    # Now and then the prior guides, so that what the warm-up never saw can still be found.
    wide = replace(Guide.from_prior(model), walk_factors=group.guide.walk_factors)
    numbers = range(block.scans_before + 1, block.scans_before + 1 + BLOCK_SCANS)
    kept = [number for number in numbers if number % block.thinning == 0]
    count = len(chains.omega) // 2
    world = np.empty((count, len(kept), 13))
    countries = np.empty((count, len(kept), model.gains.countries, 6), dtype=np.float32)
    for number in numbers:
        scan(model, chains, group.guide if number % 10 else wide, group.paths, rng, block.adapt)
        scouts.swap(chains, rng)
        if block.adapt:
            scouts.learn(model, chains)
        if number in kept:
            world[:, kept.index(number)] = chains.world_draw()[:count]
            countries[:, kept.index(number)] = chains.country_draw()[:count]
    return BlockResult(group.pack(), world, countries)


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
