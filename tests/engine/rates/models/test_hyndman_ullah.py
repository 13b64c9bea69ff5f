import warnings

import numpy as np
import pytest

from engine.rates.estimation.arima import Order, choose_arima, fit_arima, kpss
from engine.rates.estimation.smoothing import smooth_log_rates
from engine.rates.fitting import fit_model
from engine.rates.settings import RatesSettings
from tests.support.rates import SINGLE, schedule, simulated


def arma_series(count=80):
    shocks = np.random.default_rng(3).standard_normal(count + 1)
    values = shocks[1:] + 0.4 * shocks[:-1]
    for t in range(1, count):
        values[t] += 0.5 * values[t - 1]
    return values + 0.7


def fitted(model, data, **options):
    settings = RatesSettings(model, end_year=2040, components=2, **options)
    return fit_model([data], ["female"], settings)[0]


def test_arima_agrees_with_statsmodels():
    from statsmodels.tsa.arima.model import ARIMA

    changes = arma_series()
    peer = ARIMA(changes, order=(1, 0, 1), trend="c").fit()
    own = fit_arima(np.append(0, changes.cumsum()), 1, Order(1, 1, True))
    assert [own.mean, *own.coefficients] == pytest.approx(peer.params[:3], abs=0.002)
    assert own.aicc == pytest.approx(peer.aicc, abs=0.001)
    central = own.forecast(np.zeros((11, 1)))[:, 0]
    assert central == pytest.approx(changes.sum() + peer.forecast(10).cumsum(), abs=0.01)

    normals = np.random.default_rng(0).standard_normal((11, 20_000))
    normals[0] = 0
    spread = np.diff(own.forecast(normals), axis=0).std(axis=1)
    # The variance here is the unbiased one, and statsmodels' that of maximum likelihood.
    assert spread == pytest.approx(peer.get_forecast(10).se_mean[1:] * np.sqrt(80 / 77), rel=0.02)


def test_kpss_agrees_with_statsmodels():
    from statsmodels.tsa.stattools import kpss as peer

    with warnings.catch_warnings(action="ignore"):
        assert kpss(arma_series()) == pytest.approx(peer(arma_series(), nlags=2)[0])


def test_the_search_finds_a_random_walk_with_drift():
    walk = np.cumsum(np.random.default_rng(1).normal(-1, 0.5, 60))
    assert choose_arima(walk).label == "ARIMA(0,1,0) with drift"


def test_smoothing_comes_closer_to_the_truth_and_rises_from_65():
    truth = np.repeat(schedule()[:, None], 5, axis=1)
    noisy = truth + np.random.default_rng(0).normal(0, 0.2, truth.shape)
    noisy[97:] -= 1
    smooth = smooth_log_rates(noisy, np.ones_like(noisy), SINGLE)
    assert np.abs(smooth - truth)[:90].mean() < 0.5 * np.abs(noisy - truth)[:90].mean()
    assert np.diff(smooth[65:], axis=0).min() > -1e-9


def test_the_robust_model_sets_a_war_aside():
    data = simulated(size=1e6)
    for counts in (data.rates, data.deaths):
        counts[18:40, 12] *= 8
    robust, plain = (fitted(model, data) for model in ("hyndman-ullah-robust", "hyndman-ullah"))
    assert "Outlying periods, which get no weight: 1992." in robust.notes
    assert robust.residuals()[20:38, 12].mean() > 1 > 10 * abs(plain.residuals()[20:38, 12].mean())


def test_the_weighted_mean_leans_on_recent_years():
    result = fitted("hyndman-ullah-weighted", simulated(size=1e8), decay=0.3)
    weights = 0.7 ** np.arange(39, -1, -1)
    expected = np.average(np.log(result.data.rates), axis=1, weights=weights)
    assert result.fit.ax[10:] == pytest.approx(expected[10:], abs=0.02)


def test_validation_prefers_recent_years_after_a_change_of_pattern():
    data = simulated(size=1e7)
    data.rates[60:, 15:] *= np.exp(-0.04 * np.arange(25))
    data.deaths[:] = data.rates * data.exposures
    settings = RatesSettings("hyndman-ullah-weighted", end_year=2030, components=1, decay=None)
    (result,) = fit_model([data], ["female"], settings)
    note = next(note for note in result.notes if "chosen by validation" in note)
    assert float(note.split()[2].rstrip(",")) >= 0.1
