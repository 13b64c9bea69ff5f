"""The gain curves that the priors imply, before any data."""

import numpy as np

from engine.arrays import Floats
from engine.bayes.fit.target.truncated import draw
from engine.bayes.model.curve import expected_gain
from engine.bayes.model.priors import Priors
from engine.errors import SettingsError

_CANDIDATES_A_CURVE = 40


def prior_fan(priors: Priors, levels: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """Drawn curves, the bounds that hold 80% of them, and the curve of the priors' centre."""
    curves = prior_gain_curves(priors, levels)
    lower, upper = np.quantile(curves, [0.1, 0.9], axis=0)
    centre = np.clip(priors.centre, priors.lower, priors.upper)
    return curves, lower, upper, expected_gain(levels, centre)


def prior_gain_curves(priors: Priors, levels: Floats, count: int = 500, seed: int = 0) -> Floats:
    """Five-year gains at `levels` of up to `count` countries drawn from the priors: (n, levels)."""
    rng = np.random.default_rng(seed)
    centre, centre_sd, spread, lower, upper = np.array(
        [priors.centre, priors.centre_sd, priors.spread, priors.lower, priors.upper]
    )
    shape = (count * (1 if priors.sum_range is None else _CANDIDATES_A_CURVE), 6)
    world = draw(rng, np.broadcast_to(centre, shape), centre_sd, lower, upper)
    countries = draw(rng, world, spread / np.sqrt(rng.gamma(2, size=shape)), lower, upper)
    if priors.sum_range is not None:
        sums = np.array([world, countries])[:, :, :4].sum(axis=2)
        allowed = ((sums >= priors.sum_range[0]) & (sums <= priors.sum_range[1])).all(axis=0)
        countries = countries[allowed][:count]
    if not len(countries):
        raise SettingsError(
            "These priors put almost no weight on the allowed range of Δ1+Δ2+Δ3+Δ4. "
            "Widen that range, or move the centres towards it."
        )
    return expected_gain(levels, countries[:, np.newaxis])
