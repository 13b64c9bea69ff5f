"""The rule by which a fit has converged (statistics of Vehtari et al. 2021)."""

import numpy as np

from engine.arrays import Floats
from engine.bayes.fit.chain_statistics import bulk_ess, rank_rhat, tail_ess
from engine.bayes.model.curve import expected_gain
from engine.bayes.run import Diagnostics, Fit
from engine.bayes.selection import Selection

MOST_RHAT = 1.01
LEAST_ESS = 400
MOST_GAIN_RHAT = 1.05


def diagnose(fit: Fit, selection: Selection, complete: bool) -> Diagnostics:
    """Without `complete`, the countries are examined only if the world parameters pass."""
    draws = np.ascontiguousarray(fit.world_draws.transpose(2, 0, 1))
    rhat, ess_bulk, ess_tail = rhat_and_ess(draws)
    passed = bool((rhat <= MOST_RHAT).all() and (np.minimum(ess_bulk, ess_tail) >= LEAST_ESS).all())
    gain_rhat = rank_rhat(_next_gains(fit, selection)) if passed or complete else None
    return Diagnostics(
        mean=draws.mean(axis=(1, 2)),
        sd=draws.std(axis=(1, 2), ddof=1),
        rhat=rhat,
        ess_bulk=ess_bulk,
        ess_tail=ess_tail,
        gain_rhat=gain_rhat,
        converged=passed and gain_rhat is not None and bool((gain_rhat <= MOST_GAIN_RHAT).all()),
    )


def rhat_and_ess(draws: Floats) -> tuple[Floats, Floats, Floats]:
    """Rank-normalised split R-hat, bulk ESS and tail ESS of (parameters, chains, draws)."""
    return rank_rhat(draws), bulk_ess(draws), tail_ess(draws)


def _next_gains(fit: Fit, selection: Selection) -> Floats:
    """Each informing country's expected gain from its last value: (countries, chains, draws)."""
    values = selection.panel.values[fit.sex][selection.informing(fit.sex)]
    return np.array(
        [
            expected_gain(series[np.isfinite(series)][-1], fit.country_draws[:, :, country])
            for country, series in enumerate(values)
        ]
    )
