"""Whatever passes validation must end in finite numbers, without a numerical warning."""

from dataclasses import replace

import numpy as np
import pytest

from engine.bayes.fit.diagnostics import parameter_table, verdict
from engine.bayes.fitting import run_to_end
from engine.bayes.model.priors import PRESET_PRIORS
from engine.bayes.model.variance_curve import VarianceCurve
from engine.bayes.settings import CountryBounds
from tests.support.bayes import quick_settings, small_panel

UN = PRESET_PRIORS["un"]
STEPS = np.arange(14.0)

SETTINGS = {
    "pinned priors": {"priors": replace(UN, centre_sd=(0.001,) * 6, spread=(0.001,) * 6)},
    "vague priors": {"priors": replace(UN, centre_sd=(1000,) * 6, spread=(1000,) * 6)},
    "centres out of bounds": {"priors": replace(UN, centre=(-500, 900, 900, -500, 900, -500))},
    "narrow bounds": {
        "priors": replace(
            UN, lower=(15, 40, 1, 19, 3, 0.5), upper=(15.01, 40.01, 1.01, 19.01, 3.01, 0.51)
        )
    },
    "wide bounds": {
        "priors": replace(
            UN, lower=(-1000, 0, -1000, 0, -1000, -1000), upper=(1000,) * 6, sum_range=None
        )
    },
    "narrow sum": {"priors": replace(UN, sum_range=(70, 70.01))},
    "small omega": {"priors": replace(UN, omega_upper=0.001)},
    "tiny f": {"variance": VarianceCurve((50.0,), (1e-4,))},
    "huge f": {"variance": VarianceCurve((50.0,), (1e4,))},
    "a country far from the world": {
        "country_bounds": (CountryBounds("392", (60, 1, 1, 1, 9, 5), (70, 2, 2, 2, 10, 6)),)
    },
}
DATA = {
    "constant": np.full((16, 14), 70.0),
    "straight": 40 + np.arange(16.0)[:, None] + 2 * STEPS,
    "falling": 80 - np.arange(16.0)[:, None] - 3 * STEPS,
    "noise": np.random.default_rng(0).uniform(10, 115, (16, 14)),
}


def assert_sound(panel, **changes):
    run = run_to_end(panel, quick_settings(chains=2, warm_up=150, **changes), workers=1)
    assert all(np.isfinite(f.trajectories).all() for f in run.projection.forecasts)
    assert np.isfinite(parameter_table(run.fits[0])["mean"]).all()
    assert verdict(run).startswith("Not converged")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", SETTINGS)
def test_extreme_settings(name):
    assert_sound(small_panel(), **SETTINGS[name])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", DATA)
def test_extreme_data(name):
    values = {"female": DATA[name], "male": DATA[name] - 4}
    assert_sound(replace(small_panel(), values=values), outliers="keep")
