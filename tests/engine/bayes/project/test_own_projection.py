from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from engine.analysis.analyses import Analyses, analysis_notes
from engine.bayes.methods import METHODS
from engine.bayes.project.caveats import HIV_CAUTION
from engine.bayes.project.own.tracks import early_level, tracks_of
from engine.bayes.project.own.wording import outcome
from engine.bayes.project.projecting import project, project_few, reproject, with_own
from engine.bayes.selection import select
from engine.data.calendar import Period
from engine.data.location import Location
from engine.data.population import Population, series_in
from engine.errors import DataError
from engine.loading import load_own_series
from engine.storage.run_file import Study, load_study, save_study
from tests.support.bayes import quick_settings, small_run
from tests.support.own import ATLANTIS, CASES, CENSUSES, JAPAN, own_series, world_run

RELEASED = Path(__file__).resolve().parents[3] / "formats" / "run-1-added.h5"
every_world = pytest.mark.parametrize("step", [10, 5, 1])
every_method = pytest.mark.parametrize("method", METHODS)


def forecast_of(run, series, sex="female"):
    return with_own(run, (series,)).projection.find(series.location.key, sex)


def assert_same(first, second):
    for ours, theirs in zip(first.forecasts, second.forecasts, strict=True):
        assert (ours.location, ours.sex, ours.timeline) == (
            theirs.location,
            theirs.sex,
            theirs.timeline,
        )
        np.testing.assert_array_equal(ours.history, theirs.history)
        np.testing.assert_array_equal(ours.trajectories, theirs.trajectories)


@every_world
@every_method
def test_all_five_uneven_censuses_are_used_and_the_world_is_untouched(step, method):
    run, own = world_run(step, method), load_own_series([CASES / "uneven-censuses.csv"]).series
    added = with_own(run, own)
    *others, female, male = added.projection.forecasts
    assert others == list(run.projection.forecasts)
    assert added.fits is run.fits and added.posteriors is run.posteriors
    seen = np.isfinite(female.history)
    assert dict(zip(female.past.starts[seen], female.history[seen], strict=True)) == CENSUSES
    assert female.future.labels == male.future.labels == [str(y) for y in range(2023, 2101)]
    assert (female.median[0], male.median[0]) == pytest.approx((68.4 + 0.35, 63.7 + 0.35), abs=0.3)
    assert (female.median > male.median).all()
    for year in CENSUSES:
        changed = own_series({**CENSUSES, year: CENSUSES[year] - 2}, female.location)
        assert not np.array_equal(forecast_of(run, changed).median, female.median)


@every_world
def test_a_dip_lasts_under_the_classic_method_with_a_caution_and_passes_under_the_adaptive(step):
    (series,) = load_own_series([CASES / "yearly-ending-in-a-dip.csv"]).series
    classic, adaptive = (forecast_of(world_run(step, method), series) for method in METHODS)
    for forecast in (classic, adaptive):
        assert (forecast.past[-1].label, forecast.history[-1]) == ("2021", 75.23)
        assert forecast.future[4].label == "2026"
    assert classic.median[4] < 77 and "below the trend" in " ".join(classic.cautions)
    assert 78.4 < adaptive.median[4] < 80.5


@every_method
def test_no_other_location_changes_when_the_run_is_projected_again(method):
    run = world_run(5, method)
    added = with_own(run, (own_series(location=JAPAN), own_series()))
    again = project(replace(added, projection=None))
    assert_same(again.projection, added.projection)
    assert_same(with_own(again, ()).projection, run.projection)
    alone = project_few(added, [ATLANTIS.key]).forecasts[0]
    np.testing.assert_array_equal(alone.trajectories, forecast_of(run, own_series()).trajectories)


def test_a_world_series_given_as_an_own_one_gets_the_same_forecast():
    run = reproject(small_run(), quick_settings(trajectories=2000))
    for series in series_in(run.panel.with_rows([14, 15])):
        ours, theirs = forecast_of(run, series), run.projection.find(series.location.key, "female")
        assert ours.future[4].label == "2022"
        ours, theirs = (f.quantiles([0.1, 0.5, 0.9]) for f in (ours, theirs))
        assert ours[:, 4:50:5] == pytest.approx(theirs[:, :10], abs=0.45)


@every_world
def test_the_pace_follows_the_dates_and_not_the_order_of_the_values(step):
    def gain(apart):
        values = {2020 - apart * back: 60 - 3 * back for back in range(4)}
        return forecast_of(world_run(step), own_series(values)).median[9] - 60

    assert gain(5) > gain(18) + 0.5


@every_world
@every_method
@pytest.mark.parametrize("sexes", [("female",), ("male",), ("both",), ("female", "male", "both")])
def test_a_single_value_of_any_sex_is_projected_at_the_world_s_pace(step, method, sexes):
    series = own_series({2022: 66.0}, sexes=sexes)
    made = with_own(world_run(step, method), (series,)).projection.forecasts
    made = [forecast for forecast in made if forecast.location == ATLANTIS]
    assert [forecast.sex for forecast in made] == list(sexes[:2])
    for forecast in made:
        assert forecast.history.tolist() == [*series.values[forecast.sex].values()]
        assert 1 < forecast.median[9] - forecast.history[-1] < 6
        said = " ".join(forecast.cautions)
        assert "the pace of gains is the world's" in said
        assert ("follows that of females" in said) == (sexes[0] != "female")


@every_method
@pytest.mark.parametrize("own_sex", ["female", "male"])
def test_the_other_sex_stays_the_world_s_and_is_credited_so(method, own_sex):
    run, other = world_run(5, method), "male" if own_sex == "female" else "female"
    theirs = run.projection.find(JAPAN.key, other)
    level = run.projection.find(JAPAN.key, "female").history[-1]
    added = with_own(run, (own_series({2005: level - 2, 2021: level + 1}, JAPAN, [own_sex]),))
    kept = added.projection.find(JAPAN.key, other)
    assert kept.history[np.isfinite(kept.history)].tolist() == theirs.history.tolist()
    assert kept.future[0].label == "2018" and "those of the world data set" in kept.cautions[0]
    sources = [added.source_of(JAPAN.key, sex) for sex in (own_sex, other)]
    assert sources == ["census.csv", "Simulated data"]


@every_method
def test_earlier_years_are_shown_as_they_were_and_a_step_between_the_sources_is_no_gain(method):
    run = world_run(5, method)
    theirs = run.projection.find("4", "female")

    def added(step):
        values = {2012: theirs.history[-2] + step, 2017: theirs.history[-1] + step}
        return with_own(run, (replace(own_series(values, theirs.location), keeps_earlier=True),))

    level, lower = (added(step).projection.find("4", "female") for step in (0, -3))
    assert lower.history[::5][:-2].tolist() == theirs.history[:-2].tolist()
    assert lower.median[9] + 3 == pytest.approx(level.median[9], abs=0.5)
    assert "begins 3.0 years below" in " ".join(lower.cautions)
    assert added(0).source_of("4", "female") == "census.csv; before 2012, Simulated data"


def test_a_period_stands_at_its_middle_year_and_says_so():
    forecast = forecast_of(small_run(), own_series({(2000, 2002): 60, (2010, 2012): 63}))
    assert (forecast.past.labels[::10], forecast.future[0].label) == (["2001", "2011"], "2012")
    assert "2010-2012 at 2011" in " ".join(forecast.cautions)


def test_a_country_with_an_hiv_epidemic_keeps_its_caution():
    for place in (Location("Eswatini", 748), Location("Kenya", 404)):
        assert HIV_CAUTION in forecast_of(small_run(), own_series(location=place), "male").cautions


@pytest.mark.parametrize(
    ("series", "words"),
    [
        (
            own_series(location=JAPAN, sexes=["male"]),
            "about males, but the world is fitted for fem",
        ),
        (own_series({2100: 80}, JAPAN), "nothing is left to project"),
    ],
)
def test_a_series_that_does_not_suit_a_run_is_kept_but_left_out_and_named(series, words):
    run = small_run(("female",))
    with pytest.raises(DataError, match=words):
        outcome(series, select(run.panel, run.settings))
    added = project(replace(run, own=(series,)))
    assert_same(added.projection, run.projection)
    assert added.own == (series,) and added.source_of(JAPAN.key, "female") == "Simulated data"
    assert words in analysis_notes(added, Analyses())[0]


def test_own_series_are_saved_with_the_run_and_before_one(tmp_path):
    series = replace(own_series({1990: 60, (2010, 2012): 66}, JAPAN), keeps_earlier=True)
    run = with_own(small_run(), (series, own_series(sexes=["both"])))
    save_study(tmp_path / "run.h5", Study(run, own_series=()))
    study = load_study(tmp_path / "run.h5")
    assert (study.run.own, study.own_series) == (run.own, ())
    assert_same(reproject(study.run, run.settings).projection, run.projection)
    save_study(tmp_path / "run.h5", Study(own_series=run.own))
    assert load_study(tmp_path / "run.h5").own_series == run.own


def test_series_that_version_1_added_open_whole_and_can_be_removed():
    run = load_study(RELEASED).run
    assert [series.location.name for series in run.own] == ["Japan", "Kenya", "Atlantis"]
    japan = run.projection.find(JAPAN.key, "female")
    assert japan.history.tolist() == list(run.own[0].values["female"].values())
    assert japan.future.labels == ["2020-2025", "2025-2030"]
    assert run.source_of(JAPAN.key, "male") == "mine.xlsx"
    assert_same(reproject(run, run.settings).projection, run.projection)
    without, fresh = with_own(run, ()), project(replace(run, own=()))
    assert without.projection.locations == run.panel.locations
    row = run.panel.row(JAPAN.key)
    restored = without.projection.find(JAPAN.key, "male")
    assert restored.history.tolist() == run.panel.values["male"][row].tolist()
    np.testing.assert_array_equal(
        *(r.posteriors["female"].countries[row] for r in (without, fresh))
    )
    kenya, usual = (r.projection.find("404", "male").median for r in (without, fresh))
    assert kenya == pytest.approx(usual, abs=0.5)


@pytest.mark.parametrize(
    ("females", "males", "words", "on_charts"),
    [
        ({2022: 6.84}, {}, "6.84 in 2022 is outside the range", True),
        ({2022: 86.4}, {}, "rises from 64.3 in 2012 to 86.4 in 2022", True),
        ({1988: 35.0}, {}, "rises from 35 in 1988 to 58.9 in 2002", False),
        ({2022: 63.7}, {2022: 68.4}, "sexes are not swapped", True),
    ],
)
def test_a_value_that_makes_no_sense_is_named(females, males, words, on_charts):
    run, values = small_run(), own_series().values
    world = select(run.panel, run.settings)
    assert len(outcome(own_series(), world)) == 1
    for sex, changes in (("female", females), ("male", males)):
        values[sex] |= {Period(year, year): value for year, value in changes.items()}
    series = Population.of(ATLANTIS, values, "typed")
    assert words in " ".join(outcome(series, world))
    made = with_own(run, (series,)).projection.forecasts[-2:]
    assert any(words in caution for forecast in made for caution in forecast.cautions) == on_charts


def test_a_series_that_begins_late_gets_the_gap_model_s_level_of_1950():
    panel = small_run().panel
    world, firsts = select(panel, small_run().settings), panel.values["female"][:, 0]
    late = [series.between(2005, None) for series in series_in(panel)]
    known, new = (
        np.array([early_level(key or s.location.key, tracks_of(s, world)[0], world) for s in late])
        for key in (None, "name:New")
    )
    assert known.tolist() == firsts.tolist()
    assert abs((new - firsts).mean()) < 1.5 < 10 < (panel.values["female"][:, 11] - firsts).mean()
    assert early_level("4", tracks_of(series_in(panel)[0], world)[0], world) is None


def test_the_uns_periods_are_projected_from_their_dates_and_not_from_their_rows():
    def line(date):
        return 60 + 0.4 * (date - 2000)

    periods = {(start, start + 5): line(start + 2.5) for start in range(1990, 2020, 5)}
    years = {year: line(year) for year in range(1992, 2018, 5)}
    by_period, by_year = (
        with_own(small_run(), (own_series(values),)).projection.find(ATLANTIS.key, "female")
        for values in (periods, years)
    )
    assert by_period.future == by_year.future
    assert by_period.median[0] == pytest.approx(by_year.median[0], abs=0.08)  # 0.2 if undated


def test_a_series_that_begins_where_two_periods_meet_is_compared_with_the_later():
    run = world_run(5)
    world = select(run.panel, run.settings)
    before, at, within = (
        early_level("", tracks_of(own_series({year: 60.0, 2018: 69.0}), world)[0], world)
        for year in (1989, 1990, 1992)
    )
    assert at == within != before
