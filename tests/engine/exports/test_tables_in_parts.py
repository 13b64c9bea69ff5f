from dataclasses import replace

import numpy as np
import pytest

from engine.data.location import Location
from engine.exports.catalogue import EXPORTS, Request
from tests.support.analysis import random_walk, run_of


@pytest.mark.parametrize("unsure", [0, 30])
def test_all_parts_have_the_column_of_errors_wherever_the_series_with_errors_is(unsure):
    forecasts = [random_walk(Location(f"Place {n}"), count=10) for n in range(31)]
    forecasts[unsure] = replace(forecasts[unsure], se=np.array([0, 0, 1.5]))
    parts = list(EXPORTS["summary-observed"].make(Request(run_of(*forecasts)))[0])
    assert [part.columns[-1] for part in parts] == ["observed_se"] * 2
    assert [error for part in parts for error in part["observed_se"].dropna()] == [1.5]
