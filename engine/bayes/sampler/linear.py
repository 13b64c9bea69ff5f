"""Moves that hold the Δs still. The curve is then linear in k and z, and a few sums suffice."""

import numpy as np
from scipy.special import ndtr, ndtri

from engine.arrays import Floats
from engine.bayes.sampler.chains import Chains, accepts
from engine.bayes.sampler.ensemble import candidates, choose
from engine.bayes.sampler.model import K, Model, Z
from engine.bayes.sampler.quantiles import LEAST_MASS
from engine.bayes.sampler.truncated import draw


class Linear:
    """The chains while their Δs stay as they are."""

    def __init__(self, model: Model, chains: Chains, rng: np.random.Generator) -> None:
        self._model, self._chains, self._rng = model, chains, rng
        aa, ab, self._bb, ay, by, yy = model.gains.sums_for_k_and_z(chains.countries[:4])
        k = chains.countries[K]
        # The squared error of a country is constant - 2·slope·z + bb·z².
        self._constant = yy + k * (k * aa - 2 * ay)
        self._slope = by - k * ab

    def draw_z(self) -> None:
        """Draws each country's z given all the rest."""
        model, chains = self._model, self._chains
        precision = self._bb * chains.omega**-2 + chains.sd[Z] ** -2
        centre = (self._slope * chains.omega**-2 + chains.mean[Z] * chains.sd[Z] ** -2) / precision
        chains.countries[Z] = draw(
            self._rng, centre, precision**-0.5, model.lower[Z], model.upper[Z]
        )

    def carry_z(self, steps: Floats) -> None:
        """Adds `steps` (2, chains, 1) to z's world mean and log σ; carrying countries along."""
        model, chains = self._model, self._chains
        means, sds = np.repeat(chains.mean, 2, axis=2), np.repeat(chains.sd, 2, axis=2)
        means[Z, :, 1:] += steps[0]
        sds[Z, :, 1:] *= np.exp(steps[1])
        prior = model.log_world_prior(means, np.log(sds))[Z]
        mean, sd = means[Z].T[:, :, np.newaxis], sds[Z].T[:, :, np.newaxis]
        below = ndtr((model.lower[Z] - mean) / sd)
        mass = ndtr((model.upper[Z] - mean) / sd) - below
        z = chains.countries[Z]
        quantiles = (ndtr((z - mean[0]) / sd[0]) - below[0]) / np.maximum(mass[0], LEAST_MASS)
        proposed = mean[1] + sd[1] * ndtri(below[1] + quantiles * mass[1])
        proposed = np.minimum(np.maximum(proposed, model.lower[Z]), model.upper[Z])
        change = (self._squared_error(proposed) - self._squared_error(z)) / chains.omega**2
        accepted = accepts(self._rng, prior[:, 1:] - prior[:, :1] - change / 2)
        accepted &= mass.min(axis=(0, 2))[:, np.newaxis] > LEAST_MASS
        np.copyto(z, proposed, where=accepted)
        np.copyto(chains.mean[Z], mean[1], where=accepted)
        np.copyto(chains.sd[Z], sd[1], where=accepted)

    def update_omega(self) -> None:
        """Moves ω given all the rest."""
        count, chains = self._model.gains.count, self._chains
        logs = candidates(self._rng, np.log(chains.omega), np.array(1.5 / np.sqrt(count + 1)))
        squared_error = self._squared_error(chains.countries[Z])
        density = (1 - count) * logs - squared_error * np.exp(-2 * logs) / 2
        density[:, 1:][logs[:, 1:] > np.log(self._model.priors.omega_upper)] = -np.inf
        chains.omega[:] = np.exp(np.take_along_axis(logs, choose(self._rng, density), axis=-1))

    def _squared_error(self, z: Floats) -> Floats:
        errors = self._constant + z * (z * self._bb - 2 * self._slope)
        total: Floats = errors.sum(axis=1, keepdims=True)
        return total
