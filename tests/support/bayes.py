"""Small simulated panels, and quick runs on them."""

from dataclasses import replace
from functools import cache

import numpy as np

from engine.bayes.fitting import run_to_end
from engine.bayes.model.curve import expected_gain
from engine.bayes.model.priors import PRESET_PRIORS
from engine.bayes.model.variance_curve import VarianceCurve
from engine.bayes.settings import CountryBounds, LocalCrisis, Settings
from engine.data.calendar import Timeline
from engine.data.location import Location
from engine.data.panel import Inclusion, Panel

COUNTRIES = (
    ("Afghanistan", 4), ("Bangladesh", 50), ("Brazil", 76), ("Sri Lanka", 144), ("Chile", 152),
    ("Denmark", 208), ("France", 250), ("India", 356), ("Japan", 392), ("Latvia", 428),
    ("Madagascar", 450), ("Nepal", 524), ("Pakistan", 586), ("Sweden", 752),
    ("Kenya", 404), ("Monaco", 492),
)  # fmt: skip
FIVE_YEARLY = Timeline(start=1950, step=5, count=14, width=5)
_UN = PRESET_PRIORS["un"]
OTHER_SETTINGS = {
    "preset": "raftery2013",
    "sexes": ("male",),
    "male_method": "separate",
    "first_year": 1950,
    "last_year": 2000,
    "end_year": 2050,
    "five_year_means": True,
    "skipped_years": (1918,),
    "priors": replace(_UN, omega_upper=5.0),
    "country_bounds": (CountryBounds("356", _UN.lower, _UN.upper),),
    "outliers": (-1.0, 4.0),
    "variance": VarianceCurve((40.0, 80.0), (1.0, 0.5)),
    "chains": 2,
    "warm_up": 200,
    "max_scans": 300,
    "trajectories": 400,
    "seed": 2,
    "method": "adaptive",
    "data_error": "typical",
    "crisis_years": (),
    "local_crises": (LocalCrisis("356", (1971,)),),
}
"""For each setting, a value that is not its default."""


def small_panel(sexes=("female", "male"), timeline=FIVE_YEARLY, locations=None, seed=0):
    """Invented values under real names. Kenya and Monaco are only projected under `un`."""
    locations = tuple(locations or (Location(name, code) for name, code in COUNTRIES))
    rng = np.random.default_rng(seed)
    count, scale = len(locations), timeline.step / 5
    curves = rng.normal([16, 35, 4, 19, 3.5, 0.55], [3, 3, 1, 3, 0.6, 0.04], (count, 6))
    females = np.empty((count, len(timeline)))
    females[:, 0] = rng.uniform(36, 72, count)
    for t in range(1, len(timeline)):
        level = females[:, t - 1]
        noise = rng.normal(0, np.interp(level, [40, 80], [1.0, 0.4])) * np.sqrt(scale)
        females[:, t] = level + scale * expected_gain(level, curves) + noise
    drift = rng.normal(0.05 * scale, 0.2 * np.sqrt(scale), females.shape).cumsum(axis=1)
    gaps = np.abs(rng.uniform(2.5, 5, (count, 1)) + drift)
    values = {"female": females, "male": females - gaps, "both": females - gaps / 2}
    return Panel(
        locations,
        timeline,
        {sex: values[sex] for sex in sexes},
        (Inclusion.DEFAULT,) * count,
        source="Simulated data",
    )


def earlier_revision():
    """`small_panel` as it was known in 2010: each country 1.5 years too high or too low."""
    panel = small_panel().on_timeline(FIVE_YEARLY.through(2010))
    errors = np.resize([1.5, -1.5], (len(panel.locations), 1))
    values = {sex: values + errors for sex, values in panel.values.items()}
    return replace(panel, values=values, source="Earlier data")


def quick_settings(**changes):
    """Far too short to converge."""
    return Settings(**{"warm_up": 100, "max_scans": 100, "trajectories": 200, **changes})


@cache
def small_run(sexes=("female", "male"), converged=False, **changes):
    """A projected run of `small_panel`. A converged one takes some seconds."""
    if converged:
        changes = {"warm_up": 600, "max_scans": 50_000, **changes}
    return run_to_end(small_panel(sexes), quick_settings(**changes), workers=1)
