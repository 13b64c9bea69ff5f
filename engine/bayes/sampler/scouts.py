"""Scouts: chains that cross the dip between the modes, and hand their state to the real ones.

The dip in the posterior of Δ1's world mean can be so deep that a chain would hardly ever cross it,
and a run would converge on one mode alone. So each chain has a scout, which samples the posterior
less a penalty on the values of Δ1 that are visited most. The two swap states by Metropolis' rule,
which keeps the chain's own distribution exact whatever the penalty. Scouts' draws are not kept.

The penalty is built in the warm-up, by well-tempered metadynamics (Barducci et al. 2008).
"""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.bayes.sampler.chains import Chains, accepts
from engine.bayes.sampler.model import Model

_GRID_POINTS = 201
_DEPOSIT = 0.06
_FLATTENING = 6.0  # the scouts' density of Δ1 tends to this root of the posterior's
_LONGEST_TRAIL = 3000


@dataclass(eq=False)
class Scouts:
    """The second half of a group's chains are the scouts of the first half.

    Attributes:
        penalty_grid, penalty: What is taken from a scout's log density, by Δ1's world mean.
        trail: (draws, 13), their latest world parameters in the warm-up, which map the ridge.
    """

    penalty_grid: Floats
    penalty: Floats
    trail: Floats

    @classmethod
    def initial(cls, model: Model) -> "Scouts":
        grid = np.linspace(model.priors.lower[0], model.priors.upper[0], _GRID_POINTS)
        return cls(grid, np.zeros_like(grid), np.empty((0, 13)))

    def penalty_at(self, delta1: Floats) -> Floats:
        return np.asarray(np.interp(delta1, self.penalty_grid, self.penalty))

    def swap(self, chains: Chains, rng: np.random.Generator) -> None:
        """Offers each chain its scout's state."""
        own, scouted = self.penalty_at(chains.mean[0, :, 0]).reshape(2, -1)
        pairs = np.flatnonzero(accepts(rng, scouted - own))
        lanes = np.concatenate([pairs, pairs + len(own)])
        others = np.roll(lanes, len(pairs))
        for values in (chains.mean, chains.sd, chains.countries, chains.omega[np.newaxis]):
            values[:, lanes] = values[:, others]

    def learn(self, model: Model, chains: Chains) -> None:
        """Raises the penalty where the scouts stand."""
        grid, world = self.penalty_grid, np.split(chains.world_draw(), 2)[1]
        here, width = world[:, :1], max(model.priors.spread[0] / 12, grid[1] - grid[0])
        heights = _DEPOSIT * np.exp(-self.penalty_at(here) / (_FLATTENING - 1))
        for centre in (here, 2 * grid[0] - here):  # mirrored, so that the bound is no dip
            self.penalty += (heights * np.exp(-0.5 * ((grid - centre) / width) ** 2)).sum(axis=0)
        self.trail = np.concatenate([self.trail[-_LONGEST_TRAIL:], world])
