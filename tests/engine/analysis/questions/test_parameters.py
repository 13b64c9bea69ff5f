import numpy as np
import pytest

from engine.analysis.questions import parameters
from engine.bayes.model.curve import expected_gain
from engine.bayes.model.variance_curve import CONSTANT_VARIANCE
from engine.bayes.run import Posterior
from tests.support.analysis import INDIA, NEPAL, random_walk

CURVE = np.array([15.0, 40, 1, 20, 3, 0.5])
# Gains are proportional to k and z together, so their quantiles are those of this factor.
DRAWS = CURVE * np.where(np.arange(6) >= 4, np.linspace(0, 2, 101)[:, None], 1)
POSTERIOR = Posterior(
    (INDIA, NEPAL), np.ones((101, 13)), np.array([DRAWS, 2 * DRAWS]), CONSTANT_VARIANCE
)


def test_bands_are_quantiles_of_the_curves():
    levels = np.array([40.0, 60, 80])
    bands = parameters.gain_curve_quantiles(DRAWS, levels, [0.1, 0.5])
    assert np.allclose(bands, np.outer([0.2, 1], expected_gain(levels, CURVE)))


def test_summaries_are_of_the_named_location():
    table = parameters.parameter_summary(parameters.parameter_draws(POSTERIOR, "524"))
    k = table.set_index("parameter").loc["k"]
    assert (k["median"], k["lower80"], k["upper95"]) == pytest.approx((6, 1.2, 11.7))
    assert parameters.parameter_by_location(POSTERIOR, "z") == {"356": 0.5, "524": 1.0}
    assert parameters.parameter_draws(POSTERIOR, None).shape == (101, 6)
    assert parameters.parameter_draws(POSTERIOR, "name:Asia") is None


def test_a_gap_loses_only_the_gains_that_touch_it():
    levels, gains = parameters.observed_gains(random_walk(history=(60, 61, np.nan, 64, 66)))
    assert (list(levels), list(gains)) == ([60, 64], [1, 2])
