"""The move of the world means and σ that holds the countries still."""

import numpy as np

from engine.bayes.fit.moves.ensemble import candidates, choose
from engine.bayes.fit.target.chains import Chains
from engine.bayes.fit.target.model import Model


def update_world(model: Model, chains: Chains, rng: np.random.Generator) -> None:
    """Moves all six pairs of mean and σ, from the countries' averages and variances."""
    count = chains.countries.shape[2]
    average = chains.countries.sum(axis=2, keepdims=True) / count
    variance = ((chains.countries - average) ** 2).sum(axis=2, keepdims=True) / count
    # Near a bound the countries say less about the mean, so some steps must be longer.
    scale = np.exp(rng.uniform(0.2, 1.4, average.shape)) / np.sqrt(count)
    means = candidates(rng, chains.mean, scale * np.sqrt(variance + model.spread**2 / count))
    log_sds = candidates(rng, np.log(chains.sd), np.sqrt(scale / np.sqrt(count)))
    sds = np.exp(log_sds)
    inside = np.minimum(np.maximum(means, model.world_lower), model.world_upper)
    density = (
        model.log_world_prior(means, log_sds)
        - count * (log_sds + (variance + (average - means) ** 2) / (2 * sds**2))
        - model.log_truncations(inside, sds)
    )
    chosen = choose(rng, density)
    mean = np.take_along_axis(means, chosen, axis=2)
    allowed = model.allows_sum(mean)
    np.copyto(chains.mean, mean, where=allowed)
    np.copyto(chains.sd, np.take_along_axis(sds, chosen, axis=2), where=allowed)
