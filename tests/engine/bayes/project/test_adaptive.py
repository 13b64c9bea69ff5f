"""The adaptive method on series whose truth is known."""

from dataclasses import replace

import numpy as np
import pytest

from engine.bayes.model.variance_curve import CONSTANT_VARIANCE
from engine.bayes.project.adaptive.constants import constants_for
from engine.bayes.project.adaptive.filtering import Observed, filter_series
from engine.bayes.project.batch import Batch
from engine.bayes.project.path import forecasts_of
from engine.bayes.run import Posterior, Run
from engine.bayes.selection import select
from engine.bayes.settings import Settings
from engine.cautions import has_kind
from engine.data.calendar import Timeline
from engine.data.location import Location
from engine.data.panel import Inclusion, Panel

DRAWS = 300


def forecasts(values, timeline, gain, sd, **settings):
    """Under a posterior that is sure of a constant `gain` and `sd`."""
    places = tuple(Location(str(row)) for row in range(len(values)))
    panel = Panel(places, timeline, {"female": values}, (Inclusion.INFORM,) * len(places), "")
    curve = np.array([0, 1, 0, 1, gain, gain], dtype=np.float32)
    posterior = Posterior(
        places, np.full((DRAWS, 13), sd), np.tile(curve, (len(places), DRAWS, 1)), CONSTANT_VARIANCE
    )
    chosen = Settings(**{"method": "adaptive", "end_year": timeline[-1].end + 80, **settings})
    run = Run(panel, chosen, (), posteriors={"female": posterior})
    batch = Batch.of(run, select(panel, chosen))
    return [forecasts_of(batch, row)[0] for row in range(len(places))]


def trends(count, periods, gain, sd, seed=0):
    steps = np.random.default_rng(seed).normal(gain, sd, (count, periods))
    return 60 + steps.cumsum(axis=1)


def filtered(values, step=1):
    values = np.array([values], dtype=float)
    observed = Observed(values, np.zeros(values.shape, bool), step, step)
    return filter_series(observed, lambda x, t: 0 * x + 0.25, np.ones_like, constants_for(step))


@pytest.mark.parametrize(
    ("timeline", "sd"),
    [(Timeline(1950, 1, 70), 0.2), (Timeline(1950, 5, 14, 5), 0.5), (Timeline(1940, 10, 8), 0.7)],
)
def test_with_a_flat_curve_the_mean_trajectory_stays_flat_for_80_years(timeline, sd):
    # Skewed errors, as in the UN's data: crises, and jumps. Neither may become a drift.
    rng, shape = np.random.default_rng(1), (250, len(timeline))
    falls = (rng.random(shape) < 0.04) * rng.exponential(8 * sd, shape)
    values = trends(*shape, 0, sd) - falls
    mean = np.mean([f.mean - f.history[-1] for f in forecasts(values, timeline, 0, sd)], axis=0)
    assert len(mean) * timeline.step == 80
    assert np.abs(mean).max() < 0.2
    assert abs(mean[-1] - mean[len(mean) // 2]) < 0.05


@pytest.mark.parametrize("named", [False, True])
def test_the_trend_is_recovered_from_beneath_known_crises(named):
    timeline, truth = Timeline(1950, 1, 60), trends(40, 60, 0.25, 0.2)
    depths = np.zeros(60)
    depths[[20, 21, 22, 40, 58, 59]] = [6, 8, 3, 12, 4, 7]
    years = tuple(timeline.starts[depths > 0].tolist()) * named
    made = forecasts(truth - depths, timeline, 0.25, 0.2, crisis_years=years)
    errors = np.array([forecast.trend for forecast in made]) - truth
    assert np.abs(errors[:, depths > 0]).mean() < (0.4 if named else 0.7)
    assert np.abs(errors[:, depths == 0]).mean() < 0.3
    ahead = np.mean([forecast.median[19] for forecast in made]) - truth[:, -1].mean()
    # Of the 7 years lost at the end. Unnamed, the fall may be the start of a slower pace.
    assert ahead == pytest.approx(20 * 0.25, abs=0.3 if named else 2)


def test_a_named_crisis_is_named_only_where_the_settings_say():
    timeline, values = Timeline(1980, 1, 36), np.tile(trends(1, 36, 0.25, 0.2), (12, 1))
    values[:2, -1] -= 3
    local = Settings().with_local_crisis("name:0", [2015]).local_crises
    named, unnamed, calm, *_ = forecasts(values, timeline, 0.25, 0.2, local_crises=local)
    assert named.median[3] == pytest.approx(calm.median[3], abs=0.5)
    assert unnamed.median[3] < calm.median[3] - 1.5
    # The crisis may drag on or end at once, so the next year is less certain than a calm one's.
    assert np.ptp(np.array(named.interval(80))[:, 0]) > 2 * np.ptp(
        np.array(calm.interval(80))[:, 0]
    )


def test_one_step_of_the_filter_is_that_of_the_manual():
    c, found = constants_for(1), filtered([70, 65.25, 70])
    fall = -5 + c.threshold + (1 - c.lasting) * -c.threshold
    assert found.deviations[0, 1] == pytest.approx(fall)
    assert found.trend[0, 1] == pytest.approx(70.25 - c.lasting * c.threshold)
    volatility = 1 - c.volatility_gain + c.volatility_gain * 6
    expected = found.trend[0, 1] + 0.25 - c.momentum_gain * c.threshold
    ordinary = c.threshold * volatility  # the rest of the jump repays the fall
    assert found.trend[0, 2] == pytest.approx(expected + c.lasting * ordinary)
    assert found.momentum[0] == pytest.approx(c.momentum_gain * c.threshold * (1 - c.momentum_kept))


def test_the_error_over_a_gap_is_shared_as_its_conditional_expectation():
    c, rng = constants_for(1), np.random.default_rng(0)
    trend, deviation, momentum = np.zeros((3, 100_000))
    for error in rng.standard_normal((6, 100_000)):
        trend += momentum + c.lasting * error
        deviation = c.persistence * deviation + (1 - c.lasting) * error
        momentum = c.momentum_kept * momentum + c.momentum_gain * error
    slopes = np.polyfit(trend + deviation, np.array([deviation, momentum]).T, 1)[0]
    found = filtered([70, *[np.nan] * 5, 70 + 6 * 0.25 + 1])
    assert [found.deviations[0, -1], found.momentum[0]] == pytest.approx(slopes, rel=0.02)


def test_the_classic_method_warns_of_a_series_that_ends_far_below_its_trend():
    values = trends(30, 40, 0.25, 0.2)
    values[0, -1] -= 5
    values[1, -9] -= 5
    made = forecasts(values, Timeline(1975, 1, 40), 0.25, 0.2, method="classic")
    assert [f.location.name for f in made if has_kind(f.cautions, "below-trend")] == ["0"]
    assert made[0].cautions[0].startswith("2014 lies 4.") and made[0].trend is None
    assert not any(f.cautions for f in forecasts(values, Timeline(1975, 1, 40), 0.25, 0.2))


@pytest.mark.parametrize(
    ("depth", "changes", "warns"),
    [
        (2, {}, True),
        (0, {}, False),
        (2, {"skipped_years": (2020, 2021, 2022)}, False),
        (2, {"variance": "constant"}, False),
    ],
)
def test_the_classic_method_warns_when_crisis_years_widen_the_variance(depth, changes, warns):
    values = trends(30, 44, 0.25, 0.2)
    values[:, -3] -= depth
    made = forecasts(values, Timeline(1980, 1, 44), 0.25, 0.2, method="classic", **changes)
    assert {has_kind(forecast.cautions, "crisis-variance") for forecast in made} == {warns}


def test_settings_share_a_fit_unless_they_differ_in_more_than_the_projection():
    base = Settings(last_year=2150, end_year=2200)
    other = replace(base, method="adaptive", end_year=2160, trajectories=100, crisis_years=())
    assert other.with_local_crisis("4", [1990]).fit_key == base.fit_key
    for change in ({"seed": 2}, {"skipped_years": (2020,)}, {"male_method": "separate"}):
        assert replace(base, **change).fit_key != base.fit_key
