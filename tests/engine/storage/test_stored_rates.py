from dataclasses import replace

import h5py
import numpy as np
import pytest

from engine.data.calendar import Timeline
from engine.exports.rates_tables import life_tables
from engine.projection import Forecast, Projection
from engine.rates.fitting import fit_model, fit_models
from engine.rates.settings import RatesSettings
from engine.storage.study import Study
from tests.support.rates import PLACE, both_sexes
from tests.support.stored import FORMATS, released_rates, reopened


def small_results():
    """`rates-section-2.h5` holds these."""
    population = both_sexes(ages=np.array([0, 1, 5, 30, 60, 80]), periods=22)
    timeline = Timeline(2010, 5, 3, 5)
    forecasts = tuple(
        Forecast(PLACE, sex, timeline, e0 + np.arange(2), np.linspace(e0 + 2, e0 + 4, 100)[:, None])
        for sex, e0 in (("female", 78.0), ("male", 74.0))
    )
    base = RatesSettings(end_year=2025, open_age=80, trajectories=100, components=1, error_rounds=3)
    choices = [
        replace(base, model="hyndman-ullah", first_year=2000, decay=None),
        replace(base, model="direct-extrapolation"),
    ]
    derived = replace(base, model="bayesian")
    return (
        *fit_models(population[:1], ["female"], choices)[0],
        *fit_model(population, ["female", "male"], derived, Projection(forecasts, "Bayesian")),
    )


def test_results_come_back_the_same():
    results = small_results() * 3  # more than nine, since HDF5 lists "10" before "2"
    reread = reopened(Study(rates=results)).rates
    assert len(reread) == 12
    for before, after in zip(results, reread, strict=True):
        for name in ("settings", "notes", "cautions", "description", "future"):
            assert getattr(after, name) == getattr(before, name)
        assert (after.history is after.data) == (before.history is before.data)
        assert after.data.location == PLACE
        assert np.array_equal(after.data.exposures, before.data.exposures)
        assert np.array_equal(
            after.life_expectancy(60).trajectories, before.life_expectancy(60).trajectories
        )


@pytest.mark.parametrize(("version", "count"), [(1, 1), (2, 2)])
def test_each_format_still_gives_the_trajectories_that_were_saved(version, count):
    with h5py.File(FORMATS / f"rates-section-{version}.h5") as file:
        results = released_rates(version)
        models = ["hyndman-ullah", "direct-extrapolation", *["bayesian"] * count]
        assert [r.settings.model for r in results] == models
        for number, result in enumerate(results, start=1):
            saved = file[f"{number}/life_expectancy"][()]
            assert result.life_expectancy().trajectories == pytest.approx(saved)
            assert len(life_tables(result, None)) == len(result.data.ages) * len(result.future)
