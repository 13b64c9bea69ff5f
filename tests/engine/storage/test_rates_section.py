from dataclasses import replace
from pathlib import Path

import h5py
import numpy as np
import pytest

from engine.data.periods import Timeline
from engine.projection import Forecast, Projection
from engine.rates.fitting import fit_models
from engine.rates.settings import RatesSettings
from engine.storage.rates_section import read_rates, write_rates
from tests.support.rates import PLACE, simulated

FORMAT_1 = Path(__file__).parents[2] / "formats" / "rates-section-1.h5"


def small_results():
    data = simulated(ages=np.array([0, 1, 5, 30, 60, 80]), periods=22)
    timeline = Timeline(2010, 5, 3, 5)
    paths = np.linspace(80, 82, 100)[:, None]
    projection = Projection((Forecast(PLACE, "female", timeline, np.array([78.0, 79]), paths),), "")
    base = RatesSettings(end_year=2025, trajectories=100, components=1, error_rounds=3)
    choices = [
        replace(base, model="hyndman-ullah", first_year=2000, decay=None),
        replace(base, model="direct-extrapolation"),
        replace(base, model="bayesian"),
    ]
    return fit_models([data], ["female"], choices, projection)[0]


def test_results_come_back_the_same(tmp_path):
    results = small_results() * 4  # more than nine, since HDF5 lists "10" before "2"
    with h5py.File(tmp_path / "rates.h5", "w") as file:
        write_rates(file, results)
        reread = read_rates(file)
    assert len(reread) == 12
    for before, after in zip(results, reread, strict=True):
        for name in ("settings", "notes", "cautions", "description", "future"):
            assert getattr(after, name) == getattr(before, name)
        assert after.data.location == PLACE
        assert np.array_equal(after.data.exposures, before.data.exposures)
        assert np.array_equal(
            after.life_expectancy(60).trajectories, before.life_expectancy(60).trajectories
        )


def test_format_1_still_gives_the_trajectories_that_were_saved():
    with h5py.File(FORMAT_1) as file:
        results = read_rates(file)
        assert [r.settings.model for r in results] == [
            "hyndman-ullah",
            "direct-extrapolation",
            "bayesian",
        ]
        for number, result in enumerate(results, start=1):
            saved = file[f"{number}/life_expectancy"][()]
            assert result.life_expectancy().trajectories == pytest.approx(saved)
