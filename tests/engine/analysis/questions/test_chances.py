import numpy as np
import pytest
from scipy.stats import norm

from engine.analysis.questions.chances import chance_of_overtaking, chance_of_passing, when_reached
from engine.errors import SettingsError
from tests.support.analysis import NEPAL, forecast_of, random_walk

FOUR = forecast_of(
    [60], [[61, 66, 64], [62, 63, 67], [65, 66, 67], [59, 60, 61]], cautions=("HIV",)
)


def test_the_chance_of_passing_matches_the_normal_distribution():
    walk = random_walk(count=20_000)
    answer = chance_of_passing(walk, 64, walk.future[0])
    assert answer.chance == pytest.approx(norm.sf(1), abs=0.01)


def test_passing_counts_trajectories_that_fall_back():
    answer = chance_of_passing(FOUR, 65, FOUR.future[2])
    assert answer.chance == 0.75
    assert "reaches 65 years by 2015-2020 is 75%" in answer.sentence
    assert answer.sentence.endswith("itself is 50%.")
    assert answer.cautions == ("HIV",)


def test_nothing_is_called_certain_or_impossible():
    assert "less than 1%" in chance_of_passing(FOUR, 90, FOUR.future[2]).sentence
    assert "more than 99%" in chance_of_passing(FOUR, 60.5, FOUR.future[2]).sentence


def test_a_level_already_reached_is_said_to_be():
    assert "already reached 60" in when_reached(FOUR, 60).sentence
    assert chance_of_passing(FOUR, 60, FOUR.future[0]).chance == 0.75


def test_when_a_level_is_reached_counts_those_that_never_reach_it():
    answer = when_reached(FOUR, 65)
    assert (
        "in 2010-2015 in the median (80% interval: 2005-2010 to after 2015-2020)" in answer.sentence
    )
    assert answer.chance == 0.75
    assert "more likely than not stays below 68" in when_reached(FOUR, 68).sentence


def test_overtaking_compares_the_same_possible_world():
    leader = forecast_of([63], np.tile([63, 65, 66], (4, 1)), NEPAL)
    answer = chance_of_overtaking(FOUR, leader, FOUR.future[2])
    assert answer.chance == 0.75
    assert answer.sentence.endswith("ahead in that period is 50%.")
    assert "already ahead" in chance_of_overtaking(leader, FOUR, FOUR.future[2]).sentence
    with pytest.raises(SettingsError, match="two different"):
        chance_of_overtaking(FOUR, FOUR, FOUR.future[0])


def test_overtaking_a_series_that_was_observed_for_longer():
    leader = forecast_of([63, 64], np.tile([70, 70], (4, 1)), NEPAL)
    assert chance_of_overtaking(FOUR, leader, FOUR.future[2]).chance == 0.25
