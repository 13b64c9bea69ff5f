"""A penalty that drives the warm-up across the dip between the modes.

The dip in the posterior of Δ1's world mean can be so deep that a chain would hardly ever cross it,
and the survey would know one mode alone. So in the warm-up the chains pay for the values of Δ1 that
they have visited most (well-tempered metadynamics: Barducci et al. 2008). Sampling pays nothing.
"""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.bayes.sampler.chains import Chains
from engine.bayes.sampler.model import Model

_GRID_POINTS = 201
_DEPOSIT = 0.5
_FLATTENING = 4.0  # the warm-up's density of Δ1 tends to this root of the posterior's


@dataclass(frozen=True, eq=False)
class Penalty:
    """What is taken from a chain's log density, by Δ1's world mean."""

    penalty_grid: Floats
    penalty: Floats

    @classmethod
    def initial(cls, model: Model) -> "Penalty":
        grid = np.linspace(model.priors.lower[0], model.priors.upper[0], _GRID_POINTS)
        return cls(grid, np.zeros_like(grid))

    def at(self, delta1: Floats) -> Floats:
        return np.asarray(np.interp(delta1, self.penalty_grid, self.penalty))

    def adapt(self, model: Model, chains: Chains) -> None:
        """Raises the penalty where the chains stand, in place."""
        grid, here = self.penalty_grid, chains.mean[0]
        width = max(model.priors.spread[0] / 12, grid[1] - grid[0])
        heights = _DEPOSIT / len(here) * np.exp(-self.at(here) / (_FLATTENING - 1))
        for centre in (here, 2 * grid[0] - here):  # mirrored, so that the bound is no dip
            self.penalty[:] += (heights * np.exp(-0.5 * ((grid - centre) / width) ** 2)).sum(axis=0)
