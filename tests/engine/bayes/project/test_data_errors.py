"""The typical error of the last observed level."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from engine.analysis.adjustments import set_median
from engine.analysis.analyses import Analyses, full_projection
from engine.analysis.life_tables import recommended_life_tables
from engine.analysis.places.adding import with_areas
from engine.analysis.places.correlation import correlated_projection
from engine.analysis.places.regions import Region
from engine.bayes.methods import METHODS
from engine.bayes.project.data_errors import LARGEST_ERROR, SHARED, scale_at
from engine.bayes.project.projecting import project_few, reproject, with_own
from engine.cautions import has_kind
from engine.data.location import Location
from engine.storage.study import Study
from tests.support.analysis import INDIA, NEPAL
from tests.support.bayes import small_run
from tests.support.own import ATLANTIS, own_series, world_run


def pair(run, **changes):
    """The run without typical errors, and with them."""
    chosen = replace(run.settings, **changes)
    return [reproject(run, replace(chosen, data_error=error)) for error in ("none", "typical")]


def errors_of(runs, key, sex):
    plain, moved = (run.projection.find(key, sex).trajectories for run in runs)
    return moved - plain


@pytest.mark.parametrize("method", METHODS)
def test_each_trajectory_gets_one_laplace_error_of_which_a_part_fades(method):
    runs = pair(small_run(male_method="separate"), method=method, trajectories=2000)
    assert runs[1].fits is runs[0].fits
    females, males = (errors_of(runs, INDIA.key, sex) for sex in ("female", "male"))
    scale = scale_at(runs[0].projection.find(INDIA.key, "female").history[-1])
    for errors in (females, males):
        assert stats.kstest(errors[:1000, 0], "laplace", (0, 0.96 * scale)).pvalue > 0.01
        assert errors.mean(axis=0) == pytest.approx(0, abs=1e-3)
        assert np.corrcoef(errors[:, 0], errors[:, -1])[0, 1] > 0.999
        sizes = np.abs(errors).mean(axis=0)
        assert (np.diff(sizes) < 0).all() and 0.6 < sizes[-1] / sizes[0] < 0.7
        assert np.abs(errors).max() <= LARGEST_ERROR
    assert np.corrcoef(females[:, 0], males[:, 0])[0, 1] == pytest.approx(SHARED, abs=0.05)
    assert abs(np.corrcoef(females[:, 0], errors_of(runs, NEPAL.key, "female")[:, 0])[0, 1]) < 0.1


def test_the_error_shrinks_with_the_level_but_never_vanishes():
    assert scale_at(np.array([55, 70, 82, 100])) == pytest.approx([4, 2.1, 0.5, 0.2], abs=0.05)


@pytest.mark.parametrize("method", METHODS)
def test_males_who_follow_females_stay_below_them(method):
    plain, moved = pair(small_run(), method=method)
    assert "typical data errors" in moved.projection.model
    assert "error" not in plain.projection.model
    for place in moved.projection.locations:
        females, males = (moved.projection.find(place.key, sex) for sex in ("female", "male"))
        assert (males.trajectories <= females.trajectories).all()
        assert np.abs(errors_of((plain, moved), place.key, "male")).mean() > 0.1


def test_switching_back_and_a_quick_look_give_the_same_numbers():
    run = small_run()
    moved = pair(run)[1]
    back, few = reproject(moved, run.settings), project_few(run, [INDIA.key], moved.settings)
    for made, wanted in ((back.projection, run.projection), (few, moved.projection)):
        for forecast in made.forecasts:
            same = wanted.find(forecast.location.key, forecast.sex)
            assert np.array_equal(forecast.trajectories, same.trajectories)


def test_only_the_sex_that_states_no_error_gets_the_typical_one():
    series = own_series()
    females, males = series.series
    stated = replace(series, series=(replace(females, se=np.full(len(females), 0.5)), males))
    runs = pair(with_own(world_run(5), (stated,)))
    assert not errors_of(runs, ATLANTIS.key, "female").any()
    assert np.abs(errors_of(runs, ATLANTIS.key, "male")[:, 0]).mean() > 1
    said = [runs[1].projection.find(ATLANTIS.key, sex).cautions for sex in ("female", "male")]
    assert [has_kind(cautions, "stated-error") for cautions in said] == [True, False]


@pytest.mark.parametrize("sex", ["female", "male", "both"])
def test_an_own_series_of_any_one_sex_gets_the_error_of_its_level(sex):
    runs = pair(with_own(world_run(5), (own_series(sexes=[sex]),)), trajectories=1000)
    assert np.abs(errors_of(runs, ATLANTIS.key, sex)[:, 0]).mean() == pytest.approx(2.3, abs=0.4)


def test_regions_adjustments_and_correlated_members_carry_the_errors():
    runs = pair(small_run(), trajectories=1000)
    india = runs[0].projection.find(INDIA.key, "female")
    target = set_median(india, india.future[3], india.median[3] + 2)
    region = Region("South", (INDIA, NEPAL), None)
    before, after = (full_projection(run, Analyses((target,), (region,))) for run in runs)
    assert after.find(INDIA.key, "female").median[3] == pytest.approx(india.median[3] + 2, abs=1e-3)
    widths = [
        p.find(region.location.key, "female").trajectories[:, 0].std() for p in (before, after)
    ]
    assert widths[1] > 1.2 * widths[0]
    apart, joint = (
        correlated_projection(run, [INDIA.key, NEPAL.key]).find(INDIA.key, "female") for run in runs
    )
    moved_by = joint.trajectories - apart.trajectories
    assert moved_by == pytest.approx(errors_of(runs, INDIA.key, "female"), abs=1e-4)


def test_areas_and_life_tables_follow_trajectories_that_start_far_apart():
    low, north = own_series({1990: 42.0, 2005: 45.0, 2018: 50.0}), Location("North")
    own = with_areas([low], [own_series({2018: 52.0}, north)], ATLANTIS, False)
    run = pair(with_own(world_run(5), own), end_year=2040)[1]
    whole = full_projection(run, Analyses())
    first = {f.location.name: f.trajectories[:, 0] for f in whole.forecasts if f.sex == "female"}
    nation, area = first["Atlantis"], first["North"]
    assert np.ptp(nation) > 25 and area - nation == pytest.approx(2, abs=1)
    for result in recommended_life_tables(Study(run), ATLANTIS.key):
        found = result.life_expectancy()
        wanted = whole.find(ATLANTIS.key, found.sex).trajectories
        assert found.trajectories == pytest.approx(wanted, abs=0.02)
