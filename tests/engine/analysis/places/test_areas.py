from dataclasses import replace

import numpy as np
import pytest

from engine.analysis.adjustments import is_adjusted, shift
from engine.analysis.analyses import Analyses, area_forecasts
from engine.analysis.places.areas import subdivide
from engine.data.calendar import Timeline
from engine.data.location import Location
from engine.errors import DataError
from tests.support.analysis import INDIA, forecast_of, panel_of, run_of, three_countries

KERALA = Location("Kerala")
RUN = three_countries(["female", "male"])
NATION = RUN.projection.find("356", "male")


def project(values, method, timeline=NATION.past, run=RUN, sexes=("male",), adjustments=()):
    (area,) = subdivide(INDIA, panel_of({KERALA: values}, timeline, sexes))
    run = replace(run, own=(replace(area, follows=method),))
    return area_forecasts(run, Analyses(tuple(adjustments)), INDIA)


def test_constant_difference_and_ratio_start_from_the_last_observation():
    (area,) = project([70, np.nan, 68.2], "difference")
    assert np.allclose(area.trajectories, NATION.trajectories + 6.2)
    assert np.array_equal(area.history, [70, np.nan, 68.2], equal_nan=True)
    assert area.location == Location("Kerala", None, "area", 356)
    assert np.allclose(project([70, 69, 68.2], "ratio")[0].trajectories, NATION.trajectories * 1.1)


@pytest.mark.parametrize("step", [1, 5, 10])
@pytest.mark.parametrize(("level", "variance"), [(85, 0.0482), (62.5, 0.0482 + 20 * 0.0154)])
def test_the_difference_has_the_mean_and_variance_of_its_ar1_process(step, level, variance):
    nation = forecast_of([level], np.full((20_000, 50 // step), level), step=step)
    (area,) = project([level + 4], "ar1", nation.past, run_of(nation))
    differences = area.trajectories[:, -1] - level
    assert differences.mean() == pytest.approx(4 * 0.95**10, abs=0.03)
    assert differences.var() == pytest.approx(variance * (1 - 0.95**20) / (1 - 0.95**2), rel=0.03)


def test_an_area_observed_earlier_follows_the_nations_later_observations():
    (area,) = project([65], "difference", NATION.past.part(0, 1))
    assert np.allclose(area.trajectories[:, :2], [66, 67])


def test_a_single_year_is_carried_to_its_period_without_the_national_trend():
    (area,) = project([66.7], "difference", Timeline(2011, 1, 1))
    assert area.history[-1] == pytest.approx(67)  # the nation had 61.7 in 2011
    assert any("periods differ" in caution for caution in area.cautions)


def test_an_observation_after_the_nations_last_is_compared_with_its_median():
    (area,) = project([NATION.median[0] + 2], "difference", NATION.future.part(0, 1))
    assert np.allclose(area.trajectories, NATION.trajectories[:, 1:] + 2)
    assert any("projected median" in caution for caution in area.cautions)


def test_both_sexes_share_their_random_changes_and_repeat_with_the_seed():
    female, male = project([66, 67, 68], "ar1", sexes=("female", "male"))
    own = [
        (f.trajectories - RUN.projection.find("356", f.sex).trajectories) for f in (female, male)
    ]
    assert np.corrcoef(own[0][:, -1], own[1][:, -1])[0, 1] > 0.95
    assert np.array_equal(project([66, 67, 68], "ar1")[0].trajectories, male.trajectories)


def test_areas_known_for_both_sexes_together_follow_the_average():
    (area,) = project([63, 64, 65], "difference", sexes=("both",))
    female = RUN.projection.find("356", "female")
    assert np.allclose(area.trajectories, (female.trajectories + NATION.trajectories) / 2 + 1)


def test_areas_follow_the_nations_adjustment():
    step = shift(NATION, 2, NATION.future[0], NATION.future[-1])
    (area,) = project([61, 62, 63], "difference", adjustments=[step])
    assert np.allclose(area.trajectories, NATION.trajectories + 3)
    assert is_adjusted(area) and "by the user in India: shifted" in area.cautions[-1]


def test_only_the_countrys_own_areas_are_taken():
    timeline = NATION.past.part(0, 1)
    listed = {Location("Goa", 1, "area", 356): [70], Location("Nara", 1, "area", 392): [80]}
    assert [a.location.name for a in subdivide(INDIA, panel_of(listed, timeline))] == ["Goa"]
    unlisted = panel_of({INDIA: [60], Location("Georgia", 268): [70]}, timeline)
    assert [a.location for a in subdivide(INDIA, unlisted)] == [
        Location("Georgia", None, "area", 356)
    ]


def test_refusals_name_the_cause():
    with pytest.raises(DataError, match="a sex in common"):
        project([60, 61, 62], "ar1", run=three_countries(["female"]))
    with pytest.raises(DataError, match="no observation between 2000-2005"):
        project([60], "ar1", Timeline(1950, 5, 1, 5))
