"""Proposals for the world parameters: one of them leads, and the others follow it on a path."""

from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Floats
from engine.bayes.sampler.chains import Chains
from engine.bayes.sampler.model import Model, Z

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
_POWERS = np.array([[1], [2], [3]])
_WANTED_ACCEPTANCE = 0.3


@dataclass(frozen=True, eq=False)
class Paths:
    """Attributes:
    cubics: (paths, 10, 3), how each parameter follows the powers of the leader.
    ranges: (paths, 2), the leader's values outside which the others stay behind.
    steps: (paths,), the size of each leader's step.
    leader_sds: (lines,), the posterior sd of the leaders of the slides.
    z_steps: (2,), the steps of z's world mean and log σ.
    """

    cubics: Floats
    ranges: Floats
    steps: Floats
    leader_sds: Floats
    z_steps: Floats

    @classmethod
    def initial(cls, model: Model) -> "Paths":
        cubics = np.zeros((len(_LEADERS), 10, 3))
        for path, line in enumerate(LINES):
            cubics[path, :4, 0] = line / line[_LEADERS[path]]
        spread = model.spread.ravel()
        steps = np.concatenate([spread[:5] / 15, np.full(5, 0.1)])[list(_LEADERS)]
        ranges = np.tile([-1e6, 1e6], (len(_LEADERS), 1))
        return cls(cubics, ranges, steps, steps[: len(LINES)], np.array([spread[Z] / 20, 0.15]))

    def learnt_from(self, world: Floats) -> "Paths":
        """Through the posterior means given each leader, in the draws `world` (draws, 13)."""
        values = np.column_stack([world[:, :5], np.log(world[:, 6:11])])
        cubics, constant = np.zeros_like(self.cubics), np.ones((1, len(world)))
        for path, leader in enumerate(_LEADERS):
            powers = values[:, leader] ** _POWERS
            if path >= _RIDGES:
                # Straight, and across the ridges: travelling along those is left to their slides.
                powers = powers[:1]
                held = [values[:, 0] ** _POWERS] + [values[np.newaxis, :, 2]] * (leader != 2)
            else:
                held = []
            design = np.concatenate([powers, constant, *held]).T
            cubics[path, :, : len(powers)] = np.linalg.lstsq(design, values)[0][: len(powers)].T
        leaders = values[:, _LEADERS]
        return replace(
            self,
            cubics=cubics,
            ranges=np.column_stack([leaders.min(axis=0), leaders.max(axis=0)]),
            leader_sds=leaders.std(axis=0)[: len(LINES)],
            z_steps=1.3 * np.array([world[:, Z].std(), np.log(world[:, 6 + Z]).std()]) + 1e-6,
        )

    def slide_shares(self) -> Floats:
        """How often each slide is wanted: most, where its leader has many steps to go."""
        need = np.clip(self.leader_sds / self.steps[: len(LINES)], 0.3, 2) ** 2
        need[_RIDGES:] /= 4
        return np.asarray(need / need.sum())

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
        values += np.einsum("jp,pk->jk", self.cubics[path], ends[1] - ends[0])
        values[leader] = target
        mean, sd = chains.mean.copy(), chains.sd.copy()
        mean[:5, :, 0] = values[:5]
        sd[:5, :, 0] = np.exp(np.minimum(np.maximum(values[5:], -50), 50))
        return mean, sd

    def adapt(self, path: int, accepted: float) -> None:
        """Lengthens or shortens a path's step, in place."""
        self.steps[path] *= np.exp(0.08 * (accepted - _WANTED_ACCEPTANCE))
