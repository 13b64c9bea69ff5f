"""R-hat and effective sample sizes (Vehtari et al. 2021), each of (parameters, chains, draws).

They are ArviZ's numbers, and tested against it. Importing that library would take a tenth of a
run's time and memory. What cannot be judged is NaN, which fails every rule.
"""

from collections.abc import Callable

import numpy as np
from scipy.special import ndtri

from engine.arrays import Floats

_FEWEST_DRAWS = 4
_TAILS = (0.05, 0.95)


def rank_rhat(draws: Floats) -> Floats:
    """The larger of two split R-hats: of the draws, and of their distances from the median."""

    def of_one(chains: Floats) -> float:
        halves = _halves(chains)
        folded = np.abs(halves - np.median(halves))
        return float(np.fmax(_rhat(_normal_scores(halves)), _rhat(_normal_scores(folded))))

    return _for_each(of_one, draws)


def bulk_ess(draws: Floats) -> Floats:
    return _for_each(lambda chains: _ess(_normal_scores(_halves(chains))), draws)


def tail_ess(draws: Floats) -> Floats:
    """The smaller of those for the 5% and the 95% point."""

    def of_one(chains: Floats) -> float:
        return min(_ess(_halves(chains <= point) * 1.0) for point in np.quantile(chains, _TAILS))

    return _for_each(of_one, draws)


def _for_each(statistic: Callable[[Floats], float], draws: Floats) -> Floats:
    usable = np.isfinite(draws).all(axis=(1, 2)) & (draws.shape[2] >= _FEWEST_DRAWS)
    with np.errstate(divide="ignore", invalid="ignore"):  # chains that are stuck
        return np.array(
            [statistic(chains) if ok else np.nan for chains, ok in zip(draws, usable, strict=True)]
        )


def _halves(chains: Floats) -> Floats:
    length = chains.shape[1] // 2
    return np.concatenate([chains[:, :length], chains[:, -length:]])


def _normal_scores(chains: Floats) -> Floats:
    """Blom's, with tied values at their mean rank."""
    _, which, counts = np.unique(chains, return_inverse=True, return_counts=True)
    ranks = counts.cumsum() - (counts - 1) / 2
    return np.asarray(ndtri((ranks - 3 / 8) / (chains.size + 1 / 4))[which].reshape(chains.shape))


def _variances(chains: Floats) -> tuple[float, float]:
    """Within the chains, and of the posterior as all of them estimate it."""
    within = chains.var(axis=1, ddof=1).mean()
    return within, within * (1 - 1 / chains.shape[1]) + chains.mean(axis=1).var(ddof=1)


def _rhat(chains: Floats) -> float:
    within, overall = _variances(chains)
    return float(np.sqrt(overall / within))


def _ess(chains: Floats) -> float:
    """By Geyer's initial monotone sequence: pairs of autocorrelations, while they are positive."""
    if np.ptp(chains) == 0:
        return float(chains.size)
    length, (within, overall) = chains.shape[1], _variances(chains)
    spectrum = np.fft.rfft(chains - chains.mean(axis=1, keepdims=True), 2 * length)
    covariances = np.fft.irfft((np.abs(spectrum) ** 2).mean(axis=0))[:length] / length
    correlations = 1 - (within - covariances) / overall
    correlations[0] = 1
    pairs = correlations[: 2 * max((length - 1) // 2, 1)].reshape(-1, 2).sum(axis=1)
    end = int(np.argmax(pairs <= 0)) if (pairs <= 0).any() else len(pairs) - 1
    # The first lag of the pair that ends the sequence still counts, unless both are negative.
    last = correlations[2 * end] if pairs[end] >= 0 else max(correlations[2 * end], 0)
    time = 2 * np.minimum.accumulate(pairs[:end]).sum() - 1 + last
    return float(chains.size / max(time, 1 / np.log10(chains.size)))
