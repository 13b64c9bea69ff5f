"""A penalty that drives the warm-up along the posterior's ridges, and across the dips in them.

A dip can be so deep that a chain would hardly ever cross it, and the survey would know one mode
alone. So in the warm-up the chains pay for the values of Δ2's world mean that they have visited
most (well-tempered metadynamics: Barducci et al. 2008). Sampling pays nothing.
"""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.bayes.fit.target.chains import Chains
from engine.bayes.fit.target.model import RIDGE, Model

_GRID_POINTS = 201
_DEPOSIT = 0.5
_FLATTENING = 4.0  # the warm-up's density of Δ2 tends to this root of the posterior's


@dataclass(frozen=True, eq=False)
class Penalty:
    """What is taken from a chain's log density, by Δ2's world mean."""

    penalty_grid: Floats
    penalty: Floats

    @classmethod
    def initial(cls, model: Model) -> "Penalty":
        grid = np.linspace(model.priors.lower[RIDGE], model.priors.upper[RIDGE], _GRID_POINTS)
        return cls(grid, np.zeros_like(grid))

    def at(self, delta2: Floats) -> Floats:
        return np.asarray(np.interp(delta2, self.penalty_grid, self.penalty))

    def adapt(self, model: Model, chains: Chains) -> None:
        """Raises the penalty where the chains stand, in place."""
        grid, here = self.penalty_grid, chains.mean[RIDGE]
        width = max(model.priors.spread[RIDGE] / 12, grid[1] - grid[0])
        heights = _DEPOSIT / len(here) * np.exp(-self.at(here) / (_FLATTENING - 1))
        for centre in (here, 2 * grid[0] - here):  # mirrored, so that the bound is no dip
            self.penalty[:] += (heights * np.exp(-0.5 * ((grid - centre) / width) ** 2)).sum(axis=0)
