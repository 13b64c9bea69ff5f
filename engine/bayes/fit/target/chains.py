"""The state of a group of chains, and the likelihood with k integrated out."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.arrays import Bools, Floats
from engine.bayes.fit.target.model import K, Model
from engine.bayes.fit.target.truncated import log_mass


@dataclass
class Chains:
    """`mean` and `sd` are (6, chains, 1), `omega` is (chains, 1), `countries` (6, chains, n).

    Moves change these arrays in place.
    """

    mean: Floats
    sd: Floats
    omega: Floats
    countries: Floats

    @classmethod
    def from_draws(cls, world: Floats, countries: Floats) -> "Chains":
        """From `world` (chains, 13) and `countries` (chains, n, 6), which are copied."""
        columns = np.array(world.T[:, :, np.newaxis], dtype=float, order="C")
        by_parameter = np.array(countries.transpose(2, 0, 1), dtype=float, order="C")
        return cls(columns[:6], columns[6:12], columns[12], by_parameter)

    def world_draw(self) -> Floats:
        """(chains, 13)"""
        return np.concatenate([self.mean[:, :, 0].T, self.sd[:, :, 0].T, self.omega], axis=1)

    def country_draw(self) -> Floats:
        """(chains, n, 6)"""
        return self.countries.transpose(1, 2, 0).copy()


def log_evidence(
    model: Model, sums: Sequence[Floats], mean_k: Floats, sd_k: Floats, omega: Floats
) -> Floats:
    """Each country's log likelihood, averaged over its prior for k: (chains, countries).

    Moving the Δs with k integrated out lets k follow them. `sums` are `sums_for_k`.
    Terms in ω alone, and the normalising constant of k's prior, are left out.
    """
    aa, ar, rr = (each * omega**-2 for each in sums)
    return log_normal_evidence(aa, ar, mean_k, sd_k, model.lower[K], model.upper[K]) - rr / 2


def log_normal_evidence(
    square: Floats, product: Floats, mean: Floats, sd: Floats, lower: Floats, upper: Floats
) -> Floats:
    """The log integral of exp(product·x - square·x²/2) times a normal density, between bounds."""
    prior_precision = sd**-2
    precision = square + prior_precision
    pull = product + mean * prior_precision
    centre = pull / precision
    root = np.sqrt(precision)
    evidence: Floats = (
        0.5 * (pull * centre - mean**2 * prior_precision)
        - np.log(root * sd)
        + log_mass((lower - centre) * root, (upper - centre) * root)
    )
    return evidence


def accepts(rng: np.random.Generator, log_ratio: Floats) -> Bools:
    """Metropolis' rule for each element."""
    return np.asarray(log_ratio > -rng.standard_exponential(log_ratio.shape))
