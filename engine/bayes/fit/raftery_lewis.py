"""The run length that Raftery and Lewis (1992) ask for, to estimate a quantile."""

import math

import numpy as np
from scipy.special import ndtri, xlogy

from engine.arrays import Bools, Floats, Ints

_ACCURACY = 0.0125
_PROBABILITY = 0.95
_QUANTILES = (0.025, 0.975)


def draws_needed(draws: Floats) -> float:
    """The draws, of all chains together, that place the 2.5% and 97.5% quantiles of `draws`
    (chains, draws) to within 0.0125 in probability, 19 times in 20. NaN if it cannot be told.
    """
    return float(np.max([_needed(draws <= np.quantile(draws, q)) for q in _QUANTILES]))


def _needed(below: Bools) -> float:
    for thinning in range(1, below.shape[1] // 10):
        states = below[:, ::thinning].astype(int)
        if _is_first_order(states):
            break
    else:
        return math.nan
    pairs = np.bincount((2 * states[:, :-1] + states[:, 1:]).ravel(), minlength=4).reshape(2, 2)
    if not pairs[0, 1] or not pairs[1, 0]:
        return math.nan
    enter, leave = pairs[0, 1] / pairs[0].sum(), pairs[1, 0] / pairs[1].sum()
    variance = enter * leave * (2 - enter - leave) / (enter + leave) ** 3
    return thinning * math.ceil(float(variance * (ndtri((1 + _PROBABILITY) / 2) / _ACCURACY) ** 2))


def _is_first_order(states: Ints) -> bool:
    """Whether BIC prefers a first-order Markov chain to one of second order."""
    codes = 4 * states[:, :-2] + 2 * states[:, 1:-1] + states[:, 2:]
    triples = np.bincount(codes.ravel(), minlength=8).reshape(2, 2, 2)
    middle = np.maximum(triples.sum(axis=(0, 2), keepdims=True), 1)
    expected = triples.sum(axis=2, keepdims=True) * triples.sum(axis=0, keepdims=True) / middle
    deviance = 2 * (xlogy(triples, triples) - xlogy(triples, expected)).sum()
    return bool(deviance < 2 * math.log(codes.size))
