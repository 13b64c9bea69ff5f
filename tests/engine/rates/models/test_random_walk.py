import numpy as np
import pytest

from engine.rates.estimation.random_walk import fit_walk


def test_uneven_dates_give_the_true_drift_and_variance_on_average():
    observed = np.isin(np.arange(44), [0, 5, 15, 26, 35, 43])
    paths = np.random.default_rng(0).normal(-1, 2, (3000, 44)).cumsum(axis=1)
    walks = [fit_walk(path, observed) for path in paths]
    drifts = np.array([walk.drift for walk in walks])
    assert drifts.mean() == pytest.approx(-1, abs=0.02)
    assert np.mean([walk.sd**2 for walk in walks]) == pytest.approx(4, rel=0.04)
    assert np.mean([walk.drift_sd**2 for walk in walks]) == pytest.approx(drifts.var(), rel=0.08)
