"""One scan of all moves, and a block of scans: the unit of work that a worker process gets."""

from dataclasses import dataclass, fields, replace

import numpy as np

from engine.arrays import Floats
from engine.bayes.run import SamplerState
from engine.bayes.sampler.chains import Chains
from engine.bayes.sampler.collapsed import Collapsed
from engine.bayes.sampler.linear import Linear
from engine.bayes.sampler.model import Model
from engine.bayes.sampler.tuning import Tuning
from engine.bayes.sampler.world import update_world

BLOCK_SCANS = 50
_RIDGE = 0
_OTHER_LEADERS = (1, 2, 3, 5, 6, 7, 8)  # k's mean and σ move well without carrying
_WANTED_ACCEPTANCE = 0.35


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


def pack(chains: Chains, tuning: Tuning) -> SamplerState:
    return {"world": chains.world_draw(), "countries": chains.country_draw(), **vars(tuning)}


def unpack(state: SamplerState) -> tuple[Chains, Tuning]:
    tuning = Tuning(**{field.name: state[field.name] for field in fields(Tuning)})
    return Chains.from_draws(state["world"], state["countries"]), tuning


def run_block(model: Model, block: Block) -> BlockResult:
    chains, tuning = unpack(block.state)
    tuning = replace(tuning, carry_steps=tuning.carry_steps.copy())
    rng = np.random.default_rng(block.seed)
    numbers = block.scans_before + 1 + np.arange(BLOCK_SCANS)
    kept = numbers[numbers % block.thinning == 0].tolist()
    count = chains.omega.shape[0]
    world = np.empty((count, len(kept), 13))
    countries = np.empty((count, len(kept), model.gains.countries, 6), dtype=np.float32)
    for number in numbers.tolist():
        scan(model, chains, tuning, rng, number, block.adapt)
        if number in kept:
            world[:, kept.index(number)] = chains.world_draw()
            countries[:, kept.index(number)] = chains.country_draw()
    return BlockResult(pack(chains, tuning), world, countries)


def scan(
    model: Model, chains: Chains, tuning: Tuning, rng: np.random.Generator, number: int, adapt: bool
) -> None:
    """Every kind of move, once. With `adapt`, `tuning.carry_steps` changes too."""
    collapsed = Collapsed(model, chains, rng)
    collapsed.walk(tuning.walk_factors)
    collapsed.redraw(1.0)
    for leader in (_RIDGE, _OTHER_LEADERS[number % len(_OTHER_LEADERS)]):
        steps = tuning.carry_steps[leader] * rng.standard_normal(len(chains.omega))
        accepted = collapsed.carry(*tuning.follow(chains, leader, steps))
        if adapt:
            tuning.carry_steps[leader] *= np.exp(0.05 * (accepted.mean() - _WANTED_ACCEPTANCE))
    collapsed.restore_k()
    linear = Linear(model, chains, rng)
    linear.draw_z()
    linear.carry_z(tuning.z_steps.reshape(2, 1, 1) * rng.standard_normal((2, *chains.omega.shape)))
    linear.update_omega()
    update_world(model, chains, rng)
