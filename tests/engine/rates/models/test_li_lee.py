from dataclasses import replace

import numpy as np
import pytest

from engine.rates.fitting import fit_model
from engine.rates.settings import RatesSettings
from tests.support.rates import SINGLE, schedule, simulated

SEXES = ["female", "male"]


def population(remainder):
    """One common decline, and an opposite remainder for each sex."""
    common = -np.outer(0.03 - 0.00025 * SINGLE, np.arange(-39, 1))
    own = np.outer(np.exp(-(((SINGLE - 30) / 15) ** 2)), remainder)
    return [
        replace(
            simulated(sex),
            rates=np.exp(schedule(sex=sex)[:, None] + common + sign * own),
            deaths=None,
            exposures=None,
        )
        for sex, sign in zip(SEXES, (1, -1), strict=True)
    ]


def log_ratio(model, data):
    female, male = fit_model(
        data, SEXES, RatesSettings(model, end_year=2250, trajectories=100), withhold=False
    )
    return male.fit.central() - female.fit.central()


def test_the_sexes_settle_at_their_mean_ratio_where_lee_miller_s_drift_apart():
    remainder = np.linspace(-0.1, 0.1, 40) + np.random.default_rng(0).normal(0, 0.03, 40)
    data = population(remainder - remainder.mean())
    assert log_ratio("li-lee", data)[:, -1] == pytest.approx(0.4, abs=0.01)
    assert abs(log_ratio("lee-miller", data)[30, -1] - 0.4) > 0.5


def test_the_remainder_fades_at_its_own_autocorrelation():
    remainder = 0.1 * np.cos(2 * np.pi * np.arange(1, 41) / 10)
    gap = log_ratio("li-lee", population(remainder))[30, :3] - 0.4
    persistence = remainder[1:] @ remainder[:-1] / (remainder[:-1] @ remainder[:-1])
    assert gap == pytest.approx(-0.2 * persistence ** np.arange(1, 4), abs=0.003)


def test_the_sexes_share_the_first_index_in_every_trajectory():
    data = [simulated(sex) for sex in SEXES]
    female, male = fit_model(data, SEXES, RatesSettings("li-lee", end_year=2030))
    assert np.array_equal(female.fit.kt_paths[0], male.fit.kt_paths[0])
    assert np.array_equal(female.fit.bx[:, 0], male.fit.bx[:, 0])
    assert not np.allclose(female.fit.kt_paths[1], male.fit.kt_paths[1])
