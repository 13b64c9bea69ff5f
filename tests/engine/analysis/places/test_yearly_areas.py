from dataclasses import replace

import numpy as np
import pytest

from engine.analysis.adjustments import shift
from engine.analysis.analyses import Analyses, area_forecasts, full_projection, region_forecasts
from engine.analysis.other_periods import on_periods
from engine.analysis.places.adding import nation_called, with_areas
from engine.analysis.places.regions import Region
from engine.analysis.places.weights import built_in_weights
from engine.bayes.project.projecting import reproject, with_own
from engine.cautions import warnings_among
from engine.data.calendar import YEARS, Period
from engine.data.location import Location
from engine.data.series import Series
from engine.errors import DataError
from tests.support.analysis import INDIA, forecast_of, run_of
from tests.support.own import ATLANTIS, JAPAN, own_series, world_run


def area(name, values, people=None, error=0):
    made = own_series(values, Location(name)).with_error(error)
    size = Series.of(made.location, "both", {Period(2020, 2020): people})
    return replace(made, size=(size,) if people else ())


def divided(*areas, scale=False):
    own = with_areas([own_series()], areas, ATLANTIS, scale)
    return with_own(world_run(5), own)


def females(run, analyses=None):
    found = full_projection(run, analyses or Analyses()).forecasts
    return {f.location.name: f for f in found if f.sex == "female"}


NORTH, SOUTH = area("North", {2022: 71.4}, 1e6), area("South", {2022: 68.9}, 3e6)


def test_exact_areas_start_from_their_figures_and_their_mean_is_reported():
    made = females(divided(NORTH, SOUTH))
    assert made["North"].median[0] - made["Atlantis"].median[0] == pytest.approx(3, abs=0.15)
    (warning,) = (c for c in warnings_among(made["South"].cautions) if c.kind == "areas-mean")
    assert "in 2022 the areas average 1.1 years more than Atlantis" in warning


def test_scaled_areas_average_to_the_nation_in_every_trajectory_and_keep_their_distance():
    plain, made = (females(divided(NORTH, SOUTH, scale=scale)) for scale in (False, True))
    north, south = (made[name].trajectories for name in ("North", "South"))
    assert np.allclose(0.25 * north + 0.75 * south, made["Atlantis"].trajectories, atol=1e-3)
    apart = plain["North"].trajectories - plain["South"].trajectories
    assert np.allclose(north - south, apart, atol=1e-3)
    assert made["North"].history.tolist() == [71.4]
    assert any("1.1 years more" in c and "shifted alike" in c for c in made["North"].cautions)


def test_scaling_needs_every_areas_population():
    run = divided(NORTH, area("South", {2022: 68.9}), scale=True)
    with pytest.raises(DataError, match="without the population of South"):
        area_forecasts(run, Analyses(), ATLANTIS)


def test_a_noisy_area_is_drawn_to_the_others_as_far_as_their_spread_says():
    nation = forecast_of([70.0], np.full((4000, 5), 70.0), sex="female", step=1, start=2020)
    others = [area(f"A{n}", {2020: 70 + (-1) ** n}) for n in range(200)]
    own = with_areas([], [area("Noisy", {2020: 73}, error=1), *others], INDIA)
    own = tuple(replace(each, follows="difference") for each in own)
    noisy = area_forecasts(replace(run_of(nation), own=own), Analyses(), INDIA)[0]
    assert noisy.median[0] == pytest.approx(71.5, abs=0.1)  # spread and error are both 1
    assert noisy.trajectories[:, 0].var() == pytest.approx(0.5, rel=0.1)


def test_an_area_of_a_five_yearly_country_is_yearly_and_starts_from_its_later_figure():
    run = with_own(world_run(5), with_areas([], [area("Nara", {2023: 90})], JAPAN))
    made = females(run)
    assert made["Nara"].future.labels[::76] == ["2024", "2100"]
    spreads = made["Nara"].trajectories.std(axis=0)
    assert made["Nara"].median[0] == pytest.approx(90, abs=0.4)
    assert spreads[0] < on_periods(made["Japan"], YEARS).trajectories.std(axis=0)[6]


def test_areas_make_a_region_by_their_sizes_and_follow_their_nations_adjustment():
    run = divided(NORTH, SOUTH)
    members = tuple(each.location for each in run.own[1:])
    nation = females(run)["Atlantis"]
    moved = shift(nation, 2, nation.future[0], nation.future[-1])
    region = Region("Coast", members, built_in_weights(members), correlated=True)
    made = females(run, Analyses((moved,), (region,)))
    mean = 0.25 * made["North"].trajectories + 0.75 * made["South"].trajectories
    assert np.allclose(made["Coast"].trajectories, mean, atol=1e-3)
    assert made["North"].median[0] == pytest.approx(females(run)["North"].median[0] + 2, abs=0.1)
    twice = Region("Twice", (ATLANTIS, members[0]), None)
    with pytest.raises(DataError, match="North twice"):
        region_forecasts(run, Analyses(), twice)


def test_two_own_nations_keep_their_areas_of_one_name_apart():
    other = own_series(location=Location("Lemuria"))
    own = with_areas([own_series(), other], [NORTH], ATLANTIS)
    own = with_areas(own, [NORTH], other.location)
    assert [each.location.key for each in own[2:]] == ["area:9001:North", "area:9002:North"]
    assert nation_called("lemuria", own, [JAPAN]) == nation_called("9002", own, [JAPAN])
    assert nation_called("JPN", own, [JAPAN]) == JAPAN
    with pytest.raises(DataError, match=r"\(Atlantis and Lemuria\) have one called “Mu”"):
        nation_called("Mu", own, [JAPAN])


def test_areas_that_hold_more_people_than_their_nation_are_doubted():
    areas = [area(name, {2017: 87}, 2e8) for name in ("East", "West")]
    made = females(with_own(world_run(5), with_areas([], areas, JAPAN)))
    assert any("times as many people as Japan" in c for c in warnings_among(made["East"].cautions))


@pytest.mark.parametrize("method", ["classic", "adaptive"])
def test_an_area_with_its_own_error_does_not_take_on_its_nations(method):
    nation = own_series({1990: 60.0, 2000: 62.0, 2010: 64.0, 2019: 71.0}).with_error(1.5)
    own = with_areas([nation], [area("Counted", {2019: 71}, error=0.2)], ATLANTIS)
    run = with_own(world_run(5), own)
    made = females(reproject(run, replace(run.settings, method=method)))
    assert made["Atlantis"].median[0] < 70.5 and made["Atlantis"].trajectories[:, 0].std() > 1
    assert made["Counted"].median[0] == pytest.approx(71.25, abs=0.3)
    assert made["Counted"].trajectories[:, 0].std() < 0.8


@pytest.mark.parametrize("year", [2010, 2018, 2022])
def test_typical_errors_reach_just_the_areas_that_state_none_whenever_they_end(year):
    areas = [area("Exact", {year: 52}), area("Counted", {year: 52}, error=0.3)]
    nation = own_series({1990: 42.0, 2005: 45.0, 2018: 50.0})
    run = with_own(world_run(5), with_areas([nation], areas, ATLANTIS))
    plain, moved = (
        females(run),
        females(reproject(run, replace(run.settings, data_error="typical"))),
    )
    errors = {name: moved[name].trajectories - plain[name].trajectories for name in plain}
    assert np.abs(errors["Counted"]).max() < 1e-3
    assert errors["Exact"][:, 0] == pytest.approx(
        errors["Atlantis"][:, max(year - 2018, 0)], abs=0.01
    )


def test_an_area_keeps_figures_older_than_its_nations_and_can_share_its_only_period():
    nation, north = own_series({(2016, 2019): 70}), area("North", {2000: 50, (2016, 2019): 72})
    made = females(with_own(world_run(5), with_areas([nation], [north], ATLANTIS)))
    assert made["North"].history[[0, -1]].tolist() == [50, 72]
    assert made["North"].median[0] - made["Atlantis"].median[0] == pytest.approx(2, abs=0.15)
    assert any("shown, but not used" in caution for caution in made["North"].cautions)
