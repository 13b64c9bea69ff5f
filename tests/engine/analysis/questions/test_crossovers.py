from itertools import combinations

import numpy as np
import pytest

from engine.analysis.questions.crossovers import crossovers
from engine.data.location import Location
from engine.errors import DataError
from engine.projection import Projection
from tests.support.analysis import random_walk


def share_by_hand(series):
    signs = [set(np.sign(a - b)) for a, b in combinations(series, 2)]
    return np.mean([{-1, 1} <= sign for sign in signs])


def countries(count):
    random = np.random.default_rng(1)
    histories = 60 + random.integers(-2, 3, (count, 5)).cumsum(axis=1)
    return [random_walk(Location(f"C{i}", i), history=h, count=30) for i, h in enumerate(histories)]


def test_shares_equal_a_count_pair_by_pair():
    forecasts = countries(8)
    result = crossovers(Projection(tuple(forecasts), "test"), "male", years=15)
    futures = [[np.r_[f.history[-1], f.trajectories[i, :3]] for f in forecasts] for i in range(30)]
    assert result.observed == share_by_hand([f.history[1:] for f in forecasts])
    assert result.predicted == pytest.approx(np.mean([share_by_hand(one) for one in futures]))
    medians = [np.r_[f.history[-1], f.median[:3]] for f in forecasts]
    assert result.among_medians == share_by_hand(medians)
    assert "28 pairs of 8 countries" in result.sentence
    assert "from 2005-2010 to 2020-2025" in result.sentence


def test_the_span_is_cut_to_the_data_and_countries_with_gaps_are_left_out():
    gappy = random_walk(history=(60, np.nan, 61, 62, 63), count=30)
    result = crossovers(Projection((*countries(3), gappy), "test"), "male", years=55)
    assert (result.countries, len(result.past), len(result.future)) == (3, 5, 5)


def test_one_country_is_refused():
    with pytest.raises(DataError, match="two projected countries"):
        crossovers(Projection(tuple(countries(3)), "test"), "male", keys={"1"})
