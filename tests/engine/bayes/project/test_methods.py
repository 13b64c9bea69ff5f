"""Both methods on fitted runs: any series, and all that is made of a projection."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from engine.analysis.adjustments import shift
from engine.analysis.analyses import Analyses, full_projection
from engine.analysis.places.areas import subdivide
from engine.analysis.places.correlation import correlated_projection
from engine.analysis.places.regions import Region
from engine.bayes.fitting import run_to_end
from engine.bayes.methods import METHODS
from engine.bayes.project.batch import Batch
from engine.bayes.project.path import forecasts_of
from engine.bayes.project.projecting import project_few, reproject
from engine.bayes.selection import select
from engine.cautions import has_kind
from engine.data.calendar import Timeline
from engine.data.location import Location
from engine.progress import Cancelled
from engine.storage.older.first_cautions import with_present_cautions
from tests.support.analysis import INDIA, NEPAL, panel_of
from tests.support.bayes import FIVE_YEARLY, quick_settings, small_panel, small_run

TIMELINES = {1: Timeline(1984, 1, 40), 5: FIVE_YEARLY, 10: Timeline(1950, 10, 8)}


@cache
def run_of(step, method):
    if method == "classic":
        return run_to_end(small_panel(timeline=TIMELINES[step]), quick_settings(), workers=1)
    return reproject(run_of(step, "classic"), quick_settings(method=method))


def yearly_forecasts(run, females, males):
    """Of a series with these values by year, and India's curves."""
    timeline = Timeline(1960, 1, 66)
    values = {
        sex: np.array([[series.get(year, np.nan) for year in timeline.starts]])
        for sex, series in (("female", females), ("male", males))
    }
    world = Batch.of(run, select(run.panel, run.settings))
    india = replace(world, locations=(INDIA,), past=timeline, values=values, fitted=world)
    return forecasts_of(india, 0)


YEARS = st.sets(st.integers(1960, 2025), min_size=1, max_size=12)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("step", TIMELINES)
@settings(max_examples=25)
@example(female_years={1960, 1970}, male_years={1969})
@given(female_years=YEARS, male_years=YEARS)
def test_any_years_give_a_plausible_yearly_forecast(step, method, female_years, male_years):
    male_years |= {min(female_years)}
    females, males = (
        {year: start + 0.2 * (year - 1960) for year in years}
        for start, years in ((60, female_years), (55, male_years))
    )
    female, male = yearly_forecasts(run_of(step, method), females, males)
    for forecast, last in ((female, max(females)), (male, max(males))):
        assert forecast.future.labels[:: 2099 - last] == [str(last + 1), "2100"]
        assert np.isfinite(forecast.trajectories).all()
        assert forecast.median[0] == pytest.approx(forecast.history[-1], abs=2)
        assert forecast.history[-1] < forecast.median[-1] < 110
    if max(males) <= max(females):
        assert (male.trajectories[:, -70:] <= female.trajectories[:, -70:]).all()


@pytest.mark.parametrize("step", TIMELINES)
def test_a_pandemic_in_yearly_values_passes_in_years_under_any_world(step):
    calm = {year: 70 + 0.2 * (year - 1995) for year in range(1995, 2022)}
    struck = calm | {2020: calm[2020] - 2, 2021: calm[2021] - 3}
    with_it, without = (
        yearly_forecasts(run_of(step, "adaptive"), series, {y: e - 5 for y, e in series.items()})
        for series in (struck, calm)
    )
    for one, other in zip(with_it, without, strict=True):
        assert one.median[0] < other.median[0] - 0.5
        assert one.median[4:] == pytest.approx(other.median[4:], abs=0.1)


def test_a_census_in_a_crisis_year_is_not_thrown_away():
    earlier, run = {1990: 60.0, 2001: 63.0, 2012: 66.0}, run_of(5, "adaptive")
    low, high = (
        yearly_forecasts(run, earlier | {2022: last}, {2022: last - 5})[0] for last in (69, 73)
    )
    assert high.median[9] > low.median[9] + 2


@pytest.mark.parametrize("step", TIMELINES)
def test_switching_there_and_back_changes_nothing(step):
    classic, adaptive = run_of(step, "classic"), run_of(step, "adaptive")
    assert adaptive.posteriors is classic.posteriors and adaptive.fits is classic.fits
    back = reproject(adaptive, classic.settings).projection
    few = project_few(classic, ["404", "492"], adaptive.settings)
    assert len(few.forecasts) == 4  # Kenya and Monaco are only projected
    for made, wanted in ((back, classic.projection), (few, adaptive.projection)):
        for forecast in made.forecasts:
            same = wanted.find(forecast.location.key, forecast.sex)
            assert np.array_equal(forecast.trajectories, same.trajectories)


def test_projecting_again_reports_progress_and_can_be_cancelled():
    shares = []
    reproject(small_run(), quick_settings(method="adaptive"), lambda f, text: shares.append(f))
    assert len(shares) >= 16 and shares == sorted(shares) and shares[-1] <= 1

    def cancel(fraction, message):
        raise Cancelled

    with pytest.raises(Cancelled):
        reproject(small_run(), quick_settings(method="adaptive"), cancel)


def test_correlated_members_follow_the_adaptive_method_and_keep_their_own_intervals():
    panel = small_panel(timeline=TIMELINES[1])
    shared = np.random.default_rng(3).normal(0, 0.5, 40).cumsum()
    panel = replace(panel, values={sex: values + shared for sex, values in panel.values.items()})
    run = run_to_end(panel, quick_settings(method="adaptive", trajectories=2000, end_year=2050), 1)
    keys = ["50", "356", "524"]
    together = correlated_projection(run, keys)
    for forecast in together.forecasts:
        alone = run.projection.find(forecast.location.key, forecast.sex)
        assert np.array_equal(forecast.trend, alone.trend)
        width = np.ptp(np.array(alone.interval(80))[:, -1])
        quantiles = [each.quantiles([0.1, 0.5, 0.9]) for each in (forecast, alone)]
        assert quantiles[0] == pytest.approx(quantiles[1], abs=0.07 * width)
    joint, apart = (
        np.corrcoef([each.find(key, "male").trajectories[:, -1] for key in keys])[0, 1]
        for each in (together, run.projection)
    )
    assert joint > 0.4 and abs(apart) < 0.1


def test_a_projection_of_the_first_release_gains_the_classic_cautions():
    panel = small_panel()
    panel.values["male"][0, -1] -= 8
    run = run_to_end(panel, quick_settings(), workers=1)
    bare = tuple(replace(forecast, cautions=()) for forecast in run.projection.forecasts)
    old = replace(run, projection=replace(run.projection, forecasts=bare, model="Bayesian"))
    renewed = with_present_cautions(old).projection
    assert renewed.model == run.projection.model
    assert has_kind(renewed.find("4", "male").cautions, "below-trend")
    assert not renewed.find("4", "female").cautions


def test_adjustments_regions_and_areas_follow_a_switch():
    classic, adaptive = run_of(5, "classic"), run_of(5, "adaptive")
    india = classic.projection.find(INDIA.key, "female")
    kerala = panel_of({Location("Kerala"): india.history + 4}, india.past, ("female",))
    region = Region("South", (INDIA, NEPAL), None)
    analyses = Analyses((shift(india, 2, india.future[0], india.future[-1]),), (region,))
    own = subdivide(INDIA, kerala)
    before, after = (
        {
            f.location.name: f.mean
            for f in full_projection(replace(run, own=own), analyses).forecasts
            if f.sex == "female"
        }
        for run in (classic, adaptive)
    )
    moved = {name: after[name] - before[name] for name in after}
    assert np.abs(moved["India"]).max() > 0.5
    plain = adaptive.projection.find(INDIA.key, "female").mean
    assert after["India"] == pytest.approx(plain + 2, abs=1e-3)
    assert moved["South"] == pytest.approx((moved["India"] + moved["Nepal"]) / 2, abs=1e-3)
    assert moved["Kerala"] == pytest.approx(moved["India"], abs=0.1)
