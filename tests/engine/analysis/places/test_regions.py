from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.analysis.adjustments import is_adjusted, set_median, shift
from engine.analysis.analyses import Analyses, analysis_notes, full_projection, region_forecasts
from engine.analysis.places.regions import Region, membership
from engine.analysis.places.weights import Weights, built_in_weights, fixed_weights
from engine.cautions import briefed, warnings_among
from engine.data.location import Location
from engine.errors import DataError, SettingsError
from tests.support.analysis import BHUTAN, INDIA, JAPAN, NEPAL, random_walk, run_of, three_countries

RUN = three_countries()
india, nepal, japan = RUN.projection.forecasts


def weighted(weights, **options):
    return Region("Mine", tuple(weights), fixed_weights(weights, "weights.csv"), **options)


def project(region, run=RUN, adjustments=()):
    return region_forecasts(run, Analyses(tuple(adjustments)), region)[0]


@pytest.mark.parametrize("correlated", [False, True])
def test_a_region_of_one_country_equals_that_country(correlated):
    region = project(Region("One", (NEPAL,), built_in_weights([NEPAL]), correlated=correlated))
    assert np.array_equal(region.trajectories, nepal.trajectories)
    assert np.array_equal(region.history, nepal.history)
    assert region.timeline == nepal.timeline


@given(st.lists(st.floats(0.001, 1e9), min_size=3, max_size=3))
def test_a_region_is_the_weighted_mean_of_each_possible_world(numbers):
    region = project(weighted(dict(zip((INDIA, NEPAL, JAPAN), numbers, strict=True))))
    for field in ("history", "trajectories"):
        members = [getattr(forecast, field) for forecast in (india, nepal, japan)]
        assert np.allclose(getattr(region, field), np.average(members, axis=0, weights=numbers))
    assert "approximates" in region.cautions[0]


def test_weights_over_time_are_read_mid_period_held_outside_and_can_be_fixed():
    values = {"male": np.array([[0.0, 20], [20, 0]])}
    weights = Weights((INDIA, NEPAL), np.array([2005.0, 2025]), values, "pop.txt")
    region = Region("Mine", (INDIA, NEPAL), weights)
    shares = membership(region, RUN.projection, "male").shares
    assert np.allclose(shares[0], [0, 0.125, 0.375, 0.625, 0.875, 1, 1, 1, 1])
    fixed = membership(replace(region, weights_year=2010), RUN.projection, "male")
    assert np.allclose(fixed.shares[0], 0.25)


def test_each_sex_takes_its_own_weights_and_borrowed_ones_are_marked():
    run = three_countries(["female", "male"])
    values = {"female": np.array([[1.0], [0]]), "male": np.array([[0.0], [1]])}
    weights = Weights((INDIA, NEPAL), np.zeros(1), values, "pop.txt")
    female, male = region_forecasts(run, Analyses(), Region("Mine", (INDIA, NEPAL), weights))
    assert (female.history[0], male.history[0]) == (64, 55)
    assert weights.at("356", "both", np.zeros(1)) == 1
    males_only = replace(weights, values={"male": values["male"]})
    borrowed = project(Region("Mine", (INDIA, NEPAL), males_only), run)
    assert "Weighted by the number of males." in borrowed.cautions


def test_missing_members_and_the_population_covered_are_named():
    region = weighted({INDIA: 70, NEPAL: 5, BHUTAN: 25})
    assert "Left out: Bhutan (not in this run). The rest hold 75% of the population." in (
        caution.finding for caution in project(region).cautions
    )
    unweighted = Region("Mine", (INDIA, JAPAN), fixed_weights({INDIA: 1}, "weights.csv"))
    parts = membership(unweighted, RUN.projection, "male")
    assert parts.without_weight == (JAPAN,)
    assert parts.covered == pytest.approx(0.91, abs=0.01)  # by the built-in population


def test_members_that_start_late_or_end_early_never_change_the_composition():
    early = random_walk(NEPAL, history=(np.nan, 56), periods=7)
    region = project(Region("Mine", (INDIA, NEPAL), None), run_of(india, early))
    assert region.past.labels == ["2005-2010"]
    assert np.allclose(region.trajectories[:, 0], (62 + early.trajectories[:, 0]) / 2)
    assert np.allclose(
        region.trajectories[:, 1:], (india.trajectories + early.trajectories[:, 1:]) / 2
    )


def test_a_region_follows_its_members_adjustments_and_takes_its_own():
    region = weighted({INDIA: 3, NEPAL: 1})
    steps = [set_median(india, india.future[2], 70), shift(japan, 5, *[japan.future[0]] * 2)]
    projection = full_projection(RUN, Analyses(tuple(steps), (region,)))
    mean = projection.find(region.location.key, "male")
    expected = 0.75 * projection.find("356", "male").trajectories + 0.25 * nepal.trajectories
    assert np.allclose(mean.trajectories, expected)
    assert mean.cautions[-1] == "Adjusted by the user in India."
    assert not is_adjusted(project(region))
    own = set_median(mean, mean.future[-1], 66)
    assert project(region, adjustments=[*steps, own]).median[-1] == pytest.approx(66)


def test_members_cautions_reach_the_region():
    run = run_of(india, random_walk(NEPAL, cautions=("An epidemic.",)))
    assert "Nepal: An epidemic." in project(Region("Mine", (INDIA, NEPAL), None), run).cautions


def test_renaming_keeps_a_regions_adjustments_and_removing_drops_them():
    region = weighted({INDIA: 1, NEPAL: 1})
    mean = project(region)
    analyses = Analyses((set_median(mean, mean.future[0], 62),), (region,))
    renamed = replace(region, name="Ours")
    analyses = analyses.with_region(renamed, replacing=region)
    assert full_projection(RUN, analyses).find("name:Ours", "male").median[0] == pytest.approx(62)
    with pytest.raises(SettingsError, match="already a region called Ours"):
        analyses.with_region(replace(region, name="Ours"))
    assert analyses.without_region(renamed).is_empty


@pytest.mark.parametrize(
    ("region", "cause"),
    [
        (Region("Mine", (BHUTAN,), None), "none of its members"),
        (weighted({INDIA: 0, NEPAL: 0}), "are 0 in 2000-2005"),
        (Region("Mine", (INDIA, NEPAL), fixed_weights({JAPAN: 1}, "w")), "no number for India"),
        (Region("Atlantis", (INDIA,), None), "Rename the region"),
    ],
)
def test_a_region_that_does_not_suit_the_run_says_why_and_spoils_nothing(region, cause):
    run = run_of(india, nepal, random_walk(Location("Atlantis")))
    with pytest.raises(DataError, match=cause):
        project(region, run)
    assert full_projection(run, Analyses(regions=(region,))) is run.projection


def test_bad_definitions_are_refused():
    with pytest.raises(DataError, match="-1 cannot be the weight of Nepal"):
        weighted({INDIA: 1, NEPAL: -1})
    with pytest.raises(SettingsError, match="lists India twice"):
        Region("Mine", (INDIA, INDIA), None)
    with pytest.raises(SettingsError, match="no members"):
        Region("Mine", (), None)


def test_the_notes_name_the_weights_and_all_that_a_later_run_cannot_use():
    regions = (Region("Pair", (INDIA, NEPAL), None), Region("Alone", (JAPAN,), None))
    first = india.future[0]
    analyses = Analyses(tuple(shift(f, 1, first, first) for f in (india, nepal)), regions)
    assert analysis_notes(RUN, analyses) == ["Pair: Equal weights.", "Alone: Equal weights."]
    later = run_of(india, random_walk(NEPAL, history=(55, 56, 57, 58), periods=5))
    _, left_out, unused = analysis_notes(later, analyses)
    assert left_out.startswith("The region Alone is left out.") and "Japan" in left_out
    assert unused.startswith("Adjustments of Nepal (males) are not applied")


@pytest.mark.parametrize(("weight", "on_chart"), [(5, False), (50, True)])
def test_a_members_warning_is_on_the_regions_chart_only_if_the_member_weighs(weight, on_chart):
    warned = replace(nepal, cautions=("Doubtful.",))
    run = replace(RUN, projection=replace(RUN.projection, forecasts=(india, warned, japan)))
    cautions = project(weighted({INDIA: 100, NEPAL: weight}), run).cautions
    assert "Nepal: Doubtful." in cautions
    assert briefed(warnings_among(cautions)) == ["Nepal: Doubtful."] * on_chart
