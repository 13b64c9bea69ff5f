"""Proposals for the world parameters: one of them leads, and the others follow it on a path."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats
from engine.bayes.fit.target.chains import Chains
from engine.bayes.fit.target.model import Model

LINES = np.array(
    [
        [1.0, -1.0, 0.0, 0.0],  # an earlier and wider rise: the ridge between the two modes
        [-0.5, 1.0, -0.5, 0.0],  # a wider rise about the same middle: the ridge of annual data
        [0.0, 0.0, -0.5, 1.0],  # a wider slowdown about the same middle
    ]
)
"""Directions in the Δs that change a curve little. The first paths slide countries along them."""

# Among the ten parameters on a path: five world means (z is apart), then their log σ.
_LEADERS = (0, 2, 3, 1, 2, 3, 5, 6, 7, 8)
CARRYING_PATHS = range(len(LINES), len(_LEADERS))
_RIDGES = 2  # the first lines
_STRAIGHT = np.zeros((len(_LEADERS), 10, 1))
_STRAIGHT[: len(LINES), :4, 0] = [line / line[_LEADERS[path]] for path, line in enumerate(LINES)]
_POWERS = np.array([[1], [2], [3]])
_WANTED_ACCEPTANCE = 0.3


@dataclass(frozen=True, eq=False)
class Paths:
    """Attributes:
    cubics: (paths, 10, 3), how each parameter follows the powers of the leader.
    ranges: (paths, 2), the leader's values outside which the others follow the plain line.
    steps: (paths,), the size of each leader's step.
    leader_sds: (lines,), the posterior sd of the leaders of the slides.
    """

    cubics: Floats
    ranges: Floats
    steps: Floats
    leader_sds: Floats

    @classmethod
    def initial(cls, model: Model) -> "Paths":
        cubics = np.zeros((len(_LEADERS), 10, 3))
        spread = model.spread.ravel()
        steps = np.concatenate([spread[:5] / 15, np.full(5, 0.1)])[list(_LEADERS)]
        ranges = np.zeros((len(_LEADERS), 2))
        return cls(cubics, ranges, steps, np.ones(len(LINES)))

    def learnt_from(self, world: Floats) -> "Paths":
        """Through the posterior means given each leader, in the draws `world` (draws, 13)."""
        cubics, ranges, sds = np.zeros_like(self.cubics), np.empty_like(self.ranges), []
        values = np.column_stack([world[:, :5], np.log(world[:, 6:11])])
        for path, leader in enumerate(_LEADERS):
            powers, held = values[:, leader] ** _POWERS, [np.ones((1, len(values)))]
            if path >= _RIDGES:
                # Straight, and across the ridges: travelling along those is left to their slides.
                powers = powers[:1]
                held += [values[:, 0] ** _POWERS] + [values[np.newaxis, :, 2]] * (leader != 2)
            design = np.concatenate([powers, *held]).T
            cubics[path, :, : len(powers)] = np.linalg.lstsq(design, values)[0][: len(powers)].T
            ranges[path] = np.quantile(powers[0], [0.002, 0.998])
            sds.append(powers[0].std())
        return Paths(cubics, ranges, self.steps, np.array(sds[: len(LINES)]))

    def some_line(self, rng: np.random.Generator) -> int:
        """Most often one whose slide has far to go and gets on well."""
        need = self.leader_sds * self.steps[: len(LINES)] + 1e-12
        shares = 0.9 * need / need.sum() + 0.1 / len(need)
        return int(np.searchsorted(shares.cumsum()[:-1], rng.random()))

    def propose(
        self, model: Model, chains: Chains, path: int, rng: np.random.Generator
    ) -> tuple[Floats, Floats]:
        """New world means and σ. A path is a shear, so the proposal is symmetric."""
        leader = _LEADERS[path]
        values = np.concatenate([chains.mean[:5, :, 0], np.log(chains.sd[:5, :, 0])])
        side, size = rng.standard_normal((2, values.shape[1]))
        # Short steps cost as much as long ones, so few are proposed (Yang and Rodríguez 2013).
        target = values[leader] + self.steps[path] * (0.95 * np.sign(side) + 0.31 * size)
        if leader < 5:
            floor = model.world_lower[leader, 0]
            target = floor + np.abs(target - floor)
        low, high = self.ranges[path]
        ends = np.minimum(np.maximum([values[leader], target], low), high)[:, np.newaxis] ** _POWERS
        inside = ends[1] - ends[0]
        values += _STRAIGHT[path] * (target - values[leader] - inside[0])
        values += np.einsum("jp,pk->jk", self.cubics[path], inside)
        values[leader] = target
        mean, sd = chains.mean.copy(), chains.sd.copy()
        mean[:5, :, 0] = values[:5]
        sd[:5, :, 0] = np.exp(np.minimum(np.maximum(values[5:], -50), 50))
        return mean, sd

    def adapt(self, path: int, accepted: float) -> None:
        """Lengthens or shortens a path's step, in place."""
        self.steps[path] *= np.exp(0.4 * (accepted - _WANTED_ACCEPTANCE))
