"""The UN publishes WPP 2024 by year and by five-year period, so one must give the other."""

import numpy as np
import pytest

from engine.analysis.other_periods import on_periods
from engine.bayes.selection import select
from engine.bayes.settings import Settings
from engine.data.calendar import UN_PERIODS, Timeline
from engine.loading import load_panel
from engine.projection import Forecast

PERIODS = Timeline(1950, 5, 14, 5)


@pytest.fixture(scope="module", params=["F", "M"])
def tables(shared, request):
    folder = shared / "data" / "wpp2024"
    yearly, coarse = (load_panel([folder / f"e0{request.param}{n}.txt"]) for n in ("", "5"))
    coarse = coarse.with_rows([coarse.row(place.key) for place in yearly.locations])
    return yearly, coarse.on_timeline(PERIODS).values[yearly.sexes[0]]


def test_five_year_means_are_the_un_s_own(tables):
    yearly, published = tables
    means = select(yearly, Settings(five_year_means=True)).panel
    assert means.timeline == PERIODS
    assert np.abs(means.values[yearly.sexes[0]] - published).mean() < 0.04


def test_trajectories_are_moved_to_the_un_s_own_periods(tables):
    yearly, published = tables
    (sex,), misses = yearly.sexes, []
    for place, values, wanted in zip(yearly.locations, yearly.values[sex], published, strict=True):
        forecast = Forecast(place, sex, yearly.timeline, values[:33], values[np.newaxis, 33:])
        moved = on_periods(forecast, UN_PERIODS)
        misses.append(np.append(moved.history, moved.median) - wanted)
    assert np.abs(misses).mean() < 0.04
