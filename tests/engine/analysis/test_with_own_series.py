"""A yearly own series among the longer periods of the world."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from engine.analysis.adjustments import shift
from engine.analysis.analyses import Analyses, adjusted_projection, full_projection
from engine.analysis.life_tables import recommended_life_tables
from engine.analysis.places.areas import subdivide
from engine.analysis.places.correlation import correlated_projection
from engine.analysis.places.regions import Region
from engine.analysis.questions.chances import chance_of_overtaking
from engine.analysis.questions.crossovers import crossovers
from engine.analysis.questions.overview import location_table, quantile_by_location
from engine.analysis.questions.sexes import sex_gap
from engine.bayes.fitting import run_to_end
from engine.bayes.project.projecting import with_own
from engine.data.calendar import Period, Timeline
from engine.data.location import Location
from engine.data.population import joined
from engine.storage.study import Study
from tests.support.analysis import INDIA, NEPAL, panel_of
from tests.support.bayes import quick_settings, small_panel
from tests.support.own import ATLANTIS, JAPAN, own_series, world_run

PAIR = Region("Pair", (JAPAN, INDIA), None)
PERIODS = {10: Period(2050, 2050), 5: Period(2045, 2050), 1: Period(2050, 2050)}
every_world = pytest.mark.parametrize("step", PERIODS)


def run_with(step, *series):
    return with_own(world_run(step), series or (own_series(location=JAPAN),))


def paths_in(forecast, period):
    """By hand: a yearly forecast's mean over the period, from July to July."""
    if (column := forecast.future.index(period)) is not None:
        return forecast.trajectories[:, column]
    first = period.start - forecast.future.start
    return forecast.trajectories[:, first : first + 6] @ [0.1, 0.2, 0.2, 0.2, 0.2, 0.1]


@every_world
@pytest.mark.parametrize("values", [{1978: 51.2, 2002: 58.9, 2022: 68.4}, {2027: 70}, {1999: 60}])
def test_a_region_has_the_world_s_periods_and_follows_the_own_member(step, values):
    run, period = run_with(step, own_series(values, JAPAN)), PERIODS[step]
    own, other = (run.projection.find(place.key, "male") for place in PAIR.members)
    made = shift(own, 2, Period(2040, 2040), Period(2060, 2060))
    for adjustments, moved in (((), 0), ((made,), 1)):
        region = full_projection(run, Analyses(adjustments, (PAIR,))).find("name:Pair", "male")
        assert region.timeline.aligns_with(other.timeline) and np.isfinite(region.history).all()
        expected = (paths_in(own, period) + paths_in(other, period)) / 2 + moved
        assert paths_in(region, period) == pytest.approx(expected, abs=1e-3)


@every_world
def test_a_region_by_life_table_takes_an_own_member(step):
    run, regions = run_with(step), (PAIR, replace(PAIR, name="Pooled", life_table=True))
    *_, mean, _, pooled, _ = full_projection(run, Analyses(regions=regions)).forecasts
    assert pooled.timeline == mean.timeline
    assert pooled.median == pytest.approx(mean.median, abs=3)


def test_an_own_series_of_both_sexes_adds_no_sex_to_a_region():
    run = run_with(5, own_series(location=JAPAN, sexes=["both"]))
    forecasts = full_projection(run, Analyses(regions=(PAIR,))).forecasts
    assert [f.sex for f in forecasts if f.location == PAIR.location] == ["female", "male"]


def test_a_new_own_series_shares_the_correlated_changes_of_a_region(monkeypatch):
    monkeypatch.setattr(
        "engine.analysis.places.correlation.estimate_correlation",
        lambda rows: (0.9 + 0.1 * np.eye(len(rows)), 0.0),
    )
    places = (ATLANTIS, INDIA, NEPAL)
    drawn = correlated_projection(run_with(5, own_series()), [place.key for place in places])
    own, india = (drawn.find(place.key, "female") for place in places[:2])
    assert (own.future[4].label, india.future[1].label) == ("2027", "2025-2030")
    changes = own.trajectories[:, 4], np.diff(india.trajectories)[:, 0]
    assert np.corrcoef(*changes)[0, 1] > 0.6


@every_world
def test_the_overview_and_the_map_read_an_own_series_in_the_world_s_period(step):
    projection, period = run_with(step).projection, PERIODS[step]
    expected = np.median(paths_in(projection.find("392", "male"), period))
    row = location_table(projection, "male", period).loc["392"]
    assert (row["median"], row["last_observed"]) == (pytest.approx(expected), "2022")
    assert quantile_by_location(projection, "male", period)["392"] == pytest.approx(expected)
    first = projection.find("356", "male").timeline[0]
    assert "392" not in quantile_by_location(projection, "male", first)


@every_world
def test_overtaking_is_counted_in_the_periods_that_both_have(step):
    india = world_run(step).projection.find("356", "male")
    run = run_with(step, own_series({2010: india.history[-1], 2022: india.history[-1] + 4}))
    own, period = run.projection.find(ATLANTIS.key, "male"), PERIODS[step]
    for chaser, leader, by in ((own, india, Period(2050, 2050)), (india, own, period)):
        ahead = (paths_in(chaser, period) > paths_in(leader, period)).mean()
        sentence = chance_of_overtaking(chaser, leader, by).sentence
        assert 0.01 < ahead < 0.99 and period.label in sentence
        assert sentence.endswith(f"{ahead:.0%}.")


def test_crossovers_leave_out_a_series_with_other_periods():
    run = run_with(10, own_series({year: 60 + (year - 1950) / 4 for year in range(1950, 2021)}))
    assert crossovers(run.projection, "male") == crossovers(world_run(10).projection, "male")


def test_a_shift_made_in_tenth_years_leaves_no_spikes_in_the_yearly_series_that_replaces_it():
    earlier, run = world_run(10).projection.find("392", "male"), run_with(10)
    made = Analyses((shift(earlier, 1, Period(2030, 2030), Period(2050, 2050)),))
    before, after = (
        p.find("392", "male") for p in (run.projection, adjusted_projection(run, made))
    )
    assert after.median - before.median == pytest.approx([0] * 7 + [1] * 21 + [0] * 50, abs=1e-4)


def test_areas_the_gap_and_life_tables_follow_the_own_series_year_by_year():
    run = run_with(5, own_series())
    female, male = run.projection.forecasts[-2:]
    north = panel_of({Location("North"): [62.3, 66.4]}, Timeline(2012, 10, 2))
    north = replace(subdivide(ATLANTIS, north)[0], follows="difference")
    area = full_projection(with_own(run, (*run.own, north)), Analyses()).forecasts[-1]
    assert area.future == male.future and area.median == pytest.approx(male.median + 2, abs=1e-4)
    assert sex_gap(female, male).mean == pytest.approx(female.mean - male.mean, abs=1e-4)
    tables = recommended_life_tables(Study(run), ATLANTIS.key, 2050)[0]
    assert tables.future.labels == female.future.labels[:28]
    assert tables.central(0) == pytest.approx(female.median[:28], abs=0.05)


@pytest.mark.parametrize("sex", ["female", "male"])
@pytest.mark.parametrize("male_method", ["gap", "separate"])
def test_a_member_of_one_sex_is_correlated_with_the_others(monkeypatch, sex, male_method):
    run = with_own(five_year_world(male_method), (own_series({2000: 66, 2017: 70}, sexes=(sex,)),))
    other = run.posteriors["female"].locations[0]
    close = np.array([[1, 0.99], [0.99, 1]])
    monkeypatch.setattr(
        "engine.analysis.places.correlation.estimate_correlation", lambda _: (close, 0.0)
    )
    joint = correlated_projection(run, [ATLANTIS.key, other.key])
    own, theirs = (joint.find(place.key, sex).trajectories for place in (ATLANTIS, other))
    assert np.corrcoef(own[:, 4], theirs[:, 0])[0, 1] > 0.5


@cache
def five_year_world(male_method):
    if male_method == "gap":
        return world_run(5)
    return run_to_end(small_panel(), quick_settings(male_method=male_method), workers=1)


def test_sexes_that_share_no_date_have_a_gap():
    females = own_series({1990: 60, 2010: 70}, sexes=("female",))
    males = own_series({2000: 66, 2020: 76}, sexes=("male",))
    run = with_own(world_run(5), joined([females], [males]))
    gap = sex_gap(*(run.projection.find(ATLANTIS.key, sex) for sex in ("female", "male")))
    assert (gap.past[0].start, gap.past[-1].start) == (2000, 2010)
    assert gap.history[[0, -1]] == pytest.approx([65 - 62, 70 - 67])
    assert any("different years" in caution for caution in gap.cautions)
