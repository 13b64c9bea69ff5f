"""The shapes and sizes of proposals, learnt from the draws of the warm-up and then held fixed."""

from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Floats
from engine.bayes.sampler.chains import Chains
from engine.bayes.sampler.model import Model, Z

CARRIED = 10
"""The world parameters that a carrying move changes: five means (not z), then their log σ."""

_POWERS = np.array([[1], [2], [3]])


@dataclass(frozen=True, eq=False)
class Tuning:
    """Attributes:
    walk_factors: (4, 4, countries), the Cholesky factor of each country's random walk.
    paths: (10, 10, 3). When carried parameter i leads, parameter j follows it on the cubic with
        the coefficients `paths[i, j]`. Only Δ1's path, the ridge between the modes, bends.
    bend_range: (2,), the values of Δ1 outside which its path runs straight on.
    carry_steps: (10,), the size of each leader's step.
    z_steps: (2,), the same for z's world mean and log σ.
    """

    walk_factors: Floats
    paths: Floats
    bend_range: Floats
    carry_steps: Floats
    z_steps: Floats

    @classmethod
    def initial(cls, model: Model) -> "Tuning":
        paths = np.zeros((CARRIED, CARRIED, 3))
        paths[:, :, 0] = np.eye(CARRIED)
        paths[0, 1, 0] = -1  # Δ2 absorbs a change in Δ1
        spread = model.spread.ravel()
        return cls(
            walk_factors=np.diag(spread[:4] / 6)[:, :, np.newaxis] * np.ones(model.gains.countries),
            paths=paths,
            bend_range=np.zeros(2),
            carry_steps=np.concatenate([spread[:5] / 15, np.full(5, 0.1)]),
            z_steps=np.array([spread[Z] / 20, 0.15]),
        )

    def learnt_from(self, world: Floats, countries: Floats) -> "Tuning":
        """`world` is (draws, 13), and `countries` is (draws, countries, 6)."""
        carried = np.column_stack([world[:, :5], np.log(world[:, 6:11])])
        lead = carried[:, 0]
        design = np.column_stack([np.ones_like(lead), (lead**_POWERS).T])
        ridge = np.linalg.lstsq(design, carried)[0]
        covariance = np.cov((carried - design @ ridge).T) + 1e-12 * np.eye(CARRIED)
        paths = np.zeros_like(self.paths)
        paths[:, :, 0] = covariance / np.diag(covariance)[:, np.newaxis]
        paths[0, 1:] = ridge[1:, 1:].T
        paths[:, 0, 0] = np.eye(CARRIED)[0]
        return replace(
            self,
            walk_factors=walk_factors(countries[:, :, :4] - _shared_part(countries[:, :, :4])),
            paths=paths,
            bend_range=np.array([lead.min(), lead.max()]),
            z_steps=1.3 * np.array([world[:, Z].std(), np.log(world[:, 6 + Z]).std()]) + 1e-6,
        )

    def follow(self, chains: Chains, leader: int, steps: Floats) -> tuple[Floats, Floats]:
        """The world means and σ after `steps` (chains,) along a leader's path.

        Every path is a shear, so volume is kept, and the opposite steps lead back.
        """
        change = self.paths[leader, :, :1] * steps
        if leader == 0:
            start = chains.mean[0, :, 0]
            low, high = self.bend_range
            ends = np.minimum(np.maximum([start, start + steps], low), high)
            ends = ends[:, np.newaxis] ** _POWERS
            inside = np.einsum("jp,pk->jk", self.paths[0], ends[1] - ends[0])
            change = np.where(high > low, inside, change)
            change[0] = steps
        mean, sd = chains.mean.copy(), chains.sd.copy()
        mean[:5, :, 0] += change[:5]
        sd[:5, :, 0] *= np.exp(np.minimum(np.maximum(change[5:], -20), 20))
        return mean, sd


def walk_factors(deltas: Floats) -> Floats:
    """Random-walk factors (4, 4, countries) that suit the draws `deltas` (draws, countries, 4)."""
    centred = (deltas - deltas.mean(axis=0)).astype(float)
    covariance = np.einsum("dci,dcj->cij", centred, centred) / len(centred)
    floor = 1e-3 * np.einsum("cii->i", covariance) / len(covariance) + 1e-10
    return np.ascontiguousarray(
        1.2 * np.linalg.cholesky(covariance + np.diag(floor)).transpose(1, 2, 0)
    )


def _shared_part(deltas: Floats) -> Floats:
    """What all countries of a draw have in common: no single country can move that way."""
    others = deltas.shape[1] - 1
    shared: Floats = (deltas.sum(axis=1, keepdims=True) - deltas) / max(others, 1)
    return shared
