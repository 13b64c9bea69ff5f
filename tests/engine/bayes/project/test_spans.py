from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.bayes.model.curve import expected_gain
from engine.bayes.project.own.spans import draw_curves, span_ends, spans_of
from engine.bayes.project.own.tracks import tracks_of
from engine.bayes.selection import select
from engine.bayes.settings import Settings
from engine.progress import ignore_progress
from tests.support.bayes import small_panel, small_run
from tests.support.own import own_series


def spans(values, **settings):
    world = select(small_panel(), Settings(**settings))
    return spans_of(tracks_of(own_series(values), world)[0], world)


@given(st.sets(st.integers(1950, 2023), min_size=1), st.sampled_from([1, 5, 10]))
def test_spans_cover_the_whole_series_and_none_is_shorter_than_half_a_step(years, step):
    years = np.array(sorted(years))
    ends = years[span_ends(years, step)]
    assert ends[-1] == years[-1] and (np.diff(ends) >= step / 2).all()
    assert ends[0] == years[0] or years[-1] - years[0] < step / 2
    assert step > 1 or ends.tolist() == years.tolist()


def test_yearly_values_give_spans_of_one_step_counted_back_from_the_last():
    found = spans({year: 60 + (year - 2000) / 4 for year in range(2000, 2022)})
    assert found.labels == ["2000 to 2006", "2006 to 2011", "2011 to 2016", "2016 to 2021"]
    assert found.gains == pytest.approx(1.25)


def test_years_left_out_are_bridged_and_outliers_dropped():
    values = {1990: 60, 1995: 45, 2000: 50, 2005: 40, 2010: 53}
    assert spans(values, skipped_years=(2005,)).labels == ["1995 to 2000", "2000 to 2010"]


def test_a_long_span_is_expected_to_gain_what_following_the_curve_gains():
    curve, levels = np.array([13, 41, 9, 22, 3.5, 0.6]), [55.0]
    for _ in range(4):
        levels.append(levels[-1] + float(expected_gain(levels[-1], curve)))
    found = spans({2000: levels[0], 2020: levels[-1]})
    assert expected_gain(found.levels, curve) == pytest.approx(found.gains, rel=0.02)


def test_the_curves_are_those_that_weighting_the_prior_by_the_exact_likelihood_gives():
    run, values = small_run(), {1980: 48.0, 1990: 54.0, 2005: 62.5, 2010: 64.5}
    world, fitted = select(run.panel, run.settings), run.posteriors["female"]
    one_world = replace(fitted, world=fitted.world[:1].repeat(4000, axis=0))
    drawn, prior = (
        draw_curves("x", tracks_of(own_series(v), world)[0], world, one_world, ignore_progress)
        for v in (values, {2010: 61.0})
    )
    years, log_weights = list(values), np.zeros(len(prior))
    for start, end in pairwise(years):
        level, variance = np.full(len(prior), values[start]), 0
        for _ in range((end - start) // 5):
            variance += (fitted.world[0, -1] * fitted.variance_curve(level)) ** 2
            level = level + expected_gain(level, prior)
        log_weights -= (values[end] - level) ** 2 / variance / 2 + np.log(variance) / 2
    weights, gains = np.exp(log_weights - log_weights.max()), expected_gain(58.0, prior)
    mean = np.average(gains, weights=weights)
    sd = np.sqrt(np.average((gains - mean) ** 2, weights=weights))
    assert abs(gains.mean() - mean) > 0.6 * sd  # so the prior alone would fail
    assert expected_gain(58.0, drawn).mean() == pytest.approx(mean, abs=0.2 * sd)
    assert expected_gain(58.0, drawn).std() == pytest.approx(sd, rel=0.15)
