"""Exact draws from the model's prior, made without any of the sampler's code."""

import numpy as np
from scipy.stats import truncnorm


def truncated_normal(rng, mean, sd, lower, upper):
    mean, sd, lower, upper = np.broadcast_arrays(mean, sd, lower, upper)
    values = rng.normal(mean, sd)
    for _ in range(20):  # rejection is much quicker than SciPy, but may never end
        outside = (values < lower) | (values > upper)
        values[outside] = rng.normal(mean[outside], sd[outside])
    outside = (values < lower) | (values > upper)
    mean, sd, lower, upper = (array[outside] for array in (mean, sd, lower, upper))
    scores = truncnorm.ppf(rng.random(mean.shape), (lower - mean) / sd, (upper - mean) / sd)
    values[outside] = mean + sd * scores
    return values


def prior_draws(rng, priors, bounds, count):
    """World (count, 13) and countries (count, len(bounds), 6)."""
    lower, upper = np.array(bounds, dtype=float).transpose(1, 0, 2)
    worlds, countries = [], []
    while sum(map(len, worlds)) < count:
        centre = np.tile(priors.centre, (count, 1))
        mean = truncated_normal(rng, centre, priors.centre_sd, priors.lower, priors.upper)
        sd = rng.gamma(2, 1 / np.square(priors.spread), mean.shape) ** -0.5
        omega = rng.uniform(0, priors.omega_upper, count)
        own = truncated_normal(rng, mean[:, None], sd[:, None], lower, upper)
        sums = np.column_stack([mean[:, :4].sum(axis=1), own[:, :, :4].sum(axis=2)])
        least, most = priors.sum_range or (-np.inf, np.inf)
        kept = ((sums >= least) & (sums <= most)).all(axis=1)
        worlds.append(np.column_stack([mean, sd, omega])[kept])
        countries.append(own[kept])
    return np.concatenate(worlds)[:count], np.concatenate(countries)[:count]


def paper_gain(level, parameters):
    """Equation 2 of Raftery et al. (2013), as printed."""
    d1, d2, d3, d4, k, z = np.moveaxis(parameters, -1, 0)
    with np.errstate(over="ignore"):
        rise = 1 + np.exp(-np.log(81) / d2 * (level - d1 - d2 / 2))
        fall = 1 + np.exp(-np.log(81) / d4 * (level - d1 - d2 - d3 - d4 / 2))
    return k / rise + (z - k) / fall
