"""Where the chains begin."""

import numpy as np

from engine.arrays import Floats
from engine.bayes.fit.target.chains import Chains
from engine.bayes.fit.target.model import Model


def dispersed_chains(model: Model, count: int, rng: np.random.Generator) -> Chains:
    """Scattered starts, by turns at the low and the high end of the ridge between Δ1 and Δ2."""
    mean = model.centre + model.centre_sd * rng.uniform(-0.3, 0.3, (6, count, 1))
    along_ridge = 0.9 * model.centre_sd[0] * (-1.0) ** np.arange(1, count + 1)[:, np.newaxis]
    mean[0], mean[1] = model.centre[0] + along_ridge, model.centre[1] - along_ridge
    mean = within_bounds(model, mean, model.world_lower, model.world_upper)
    sd = model.spread * rng.uniform(0.2, 0.5, mean.shape)
    omega = min(2.0, model.priors.omega_upper) * rng.uniform(0.5, 1, (count, 1))
    return Chains(mean, sd, omega, countries_near(model, mean, sd, rng))


def countries_near(model: Model, mean: Floats, sd: Floats, rng: np.random.Generator) -> Floats:
    """Permitted parameters (6, chains, countries) around the world means."""
    noise = rng.standard_normal((6, mean.shape[1], model.gains.countries))
    return within_bounds(model, mean + sd * noise / 2, model.lower, model.upper)


def within_bounds(model: Model, values: Floats, lower: Floats, upper: Floats) -> Floats:
    """The values, pulled strictly inside their bounds and the range of the sum."""
    margin = 1e-3 * (upper - lower)
    values = np.clip(values, lower + margin, upper - margin)
    if model.priors.sum_range is None:
        return values
    total = values[:4].sum(axis=0)
    least = np.maximum(model.priors.sum_range[0], lower[:4].sum(axis=0))
    most = np.minimum(model.priors.sum_range[1], upper[:4].sum(axis=0))
    wanted = np.clip(total, least + 0.05 * (most - least), most - 0.05 * (most - least))
    corner = np.where(wanted < total, lower[:4], upper[:4])
    values[:4] += (corner - values[:4]) * (wanted - total) / (corner.sum(axis=0) - total)
    return values
