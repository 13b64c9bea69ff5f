"""Series that end in or after a crisis: how they recover, and what either method says of them."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.bayes.project.adaptive.constants import (
    CATCHING_UP,
    FASTEST,
    NAMED_DEEP,
    SUDDEN,
    constants_for,
)
from engine.bayes.project.adaptive.filtering import Observed, filter_series
from engine.bayes.project.adaptive.recovery import Deviation
from engine.bayes.project.caveats import is_cured_by_adaptive
from engine.bayes.project.projecting import reproject, with_own
from engine.cautions import has_kind, warnings_among
from engine.loading import load_own_series
from tests.support.own import ATLANTIS, CASES, own_series, world_run

TESTLAND_CENSUSES = {1970: 50.2, 1984: 53.8, 2000: 60.3, 2010: 63.4, 2021: 64.0}
STEPS = (1, 5, 10)
DECLINES = {
    "two values": {1980: 62.0, 2015: 58.0},
    "censuses": {1980: 62.0, 1990: 61.0, 2001: 60.0, 2015: 58.0},
    "yearly": {year: 62 - (year - 1980) * 4 / 35 for year in range(1980, 2016)},
    "into the pandemic": {1980: 62.0, 2021: 58.0},
}


def both_methods(step, series):
    """The forecasts of each, by sex."""
    classic = with_own(world_run(step), (series,))
    runs = (classic, reproject(classic, replace(classic.settings, method="adaptive")))
    key = series.location.key
    return [{sex: run.projection.find(key, sex) for sex in series.sexes} for run in runs]


def females(step, values):
    return [made["female"] for made in both_methods(step, own_series(values, sexes=["female"]))]


def median_in(forecast, year):
    return forecast.median[forecast.future.labels.index(str(year))]


@pytest.mark.parametrize("years", [1, 4, 12])
def test_the_onset_of_an_even_fall_is_the_years_that_it_took(years):
    # Nothing fades, and all of a fall passes, so that the deviation is the fall itself.
    plain = replace(constants_for(1), persistence=1.0, threshold=0.0)
    values = np.array([[70.0] * 5 + list(np.linspace(70, 58, years + 1))])
    observed = Observed(values, np.zeros(values.shape, bool), 1, 1)
    found = filter_series(observed, lambda x, t: 0 * x, np.ones_like, plain)
    assert (found.deviations[0, -1], found.onset[0]) == pytest.approx((-12, years))


def repaid_by_year(depth, onset, fall, rising=False, span=1):
    """(years, trajectories), of a deviation that neither eases nor deepens."""
    ends = np.random.default_rng(0).standard_exponential((1, 200))
    deviation = Deviation(*(np.array([[v]]) for v in (-depth, onset, fall, rising)), span)
    left = deviation.left(np.arange(500.0), ends, np.zeros_like(ends))[:, 0]
    assert left[0] == pytest.approx(-depth) and left[-1] == pytest.approx(0, abs=1e-5)
    return np.diff(left, axis=0)


@given(
    depth=st.floats(2, 35),
    onset=st.floats(20, 60),
    fallen=st.floats(0, 1),
    rising=st.booleans(),
    span=st.sampled_from([1, 5, 10, 35]),
)
def test_no_recovery_from_a_crisis_of_decades_is_quicker_than_the_quickest_seen(
    depth, onset, fallen, rising, span
):
    repaid = repaid_by_year(depth, onset, fallen * depth, rising, span)
    catching_up = (1 - fallen) * depth / (CATCHING_UP * (onset - SUDDEN))
    assert repaid.min() > -1e-5 and repaid.max() < FASTEST + catching_up + 1e-4


def test_a_sudden_fall_ends_at_once_and_a_slow_one_sooner_if_it_has_turned():
    assert repaid_by_year(10, SUDDEN, 10).max(axis=0) == pytest.approx(10)
    turned, falling, forgone = (
        repaid_by_year(10, 25, fall, rising)[:5].sum(axis=0).mean()
        for fall, rising in ((10, True), (10, False), (0, True))
    )
    assert turned > 2 * falling and turned > 4 * forgone


@pytest.mark.parametrize("step", [1, 5])
def test_the_same_depth_passes_soon_after_a_sudden_fall_and_slowly_after_a_long_one(step):
    calm = {year: 60 + 0.3 * (year - 1970) for year in range(1970, 2016)}
    sudden, slow = (
        females(step, {y: e - 12 * max(1 - (2015 - y) / years, 0) for y, e in calm.items()})[1]
        for years in (1, 20)
    )
    assert sudden.history[-1] == slow.history[-1]
    assert median_in(sudden, 2025) - sudden.history[-1] > 9
    assert median_in(slow, 2025) - slow.history[-1] < 4


@pytest.mark.parametrize("step", STEPS)
@pytest.mark.parametrize("kind", DECLINES)
def test_after_a_long_decline_neither_method_leaps_or_advises_the_other(step, kind):
    for forecast in females(step, DECLINES[kind]):
        regained = NAMED_DEEP * has_kind(forecast.cautions, "taken-as-passing")
        assert forecast.median[9] - 58 < 3.5 + regained
        first = next(c for c in warnings_among(forecast.cautions) if c.kind == "long-decline")
        assert "level of 1980" in first and "Neither method suits" in first
        assert not any(is_cured_by_adaptive(c) or "Switch" in c for c in forecast.cautions)


@pytest.mark.parametrize("step", STEPS)
@pytest.mark.parametrize("last", [{2018: 63.0}, {2021: 66.0}, {(2018, 2020): 65.0}])
def test_the_advice_to_switch_works_when_it_is_followed(step, last):
    classic, adaptive = females(step, {1985: 58.0, 1995: 61.5, 2005: 65.0, 2013: 67.5} | last)
    assert has_kind(filter(is_cured_by_adaptive, classic.cautions), "below-trend")
    assert not warnings_among(adaptive.cautions)
    assert median_in(adaptive, 2040) > median_in(classic, 2040) + 2


@pytest.mark.parametrize("step", STEPS)
@pytest.mark.parametrize("from_file", [True, False])
def test_a_census_in_the_pandemic_is_named_and_leaves_the_adaptive_trend_alone(step, from_file):
    series = own_series(TESTLAND_CENSUSES, sexes=["female"])
    if from_file:
        (series,) = load_own_series([CASES.parent / "populations/census-in-a-pandemic.csv"]).series
    (classic, adaptive), (_, without) = (
        both_methods(step, each) for each in (series, series.between(1900, 2019))
    )
    for sex in series.sexes:
        assert median_in(adaptive[sex], 2030) == pytest.approx(median_in(without[sex], 2030), abs=1)
        for forecast, kind in ((classic[sex], "below-trend"), (adaptive[sex], "taken-as-passing")):
            assert any(c.kind == kind and "pandemic" in c for c in forecast.cautions)


def test_a_year_that_is_not_named_is_not_taken_for_the_pandemic():
    run = with_own(world_run(5, "adaptive"), (own_series(TESTLAND_CENSUSES),))
    unnamed = reproject(run, replace(run.settings, crisis_years=()))
    named, unnamed = (each.projection.find(ATLANTIS.key, "female") for each in (run, unnamed))
    assert median_in(named, 2030) > median_in(unnamed, 2030) + 2
    assert not has_kind(unnamed.cautions, "taken-as-passing")


def test_a_trend_that_a_crisis_hides_is_less_sure_than_one_that_was_seen():
    hidden = females(5, TESTLAND_CENSUSES)[1]
    seen = females(5, {year - 5: value for year, value in TESTLAND_CENSUSES.items()} | {2016: 67})[
        1
    ]
    assert np.ptp(np.array(hidden.interval(80))[:, 4]) > 1.15 * np.ptp(
        np.array(seen.interval(80))[:, 4]
    )


def test_a_lone_value_of_a_crisis_year_is_doubted_by_both_methods():
    for forecast in females(5, {2021: 70.0}):
        assert has_kind(forecast.cautions, "only-crisis-years")
    for forecast in females(5, {2011: 68.0, 2021: 70.5}):
        assert not has_kind(forecast.cautions, "only-crisis-years")
