"""bayesLife 5.3-2's results with its defaults on WPP 2019."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from engine.bayes.model.curve import WORLD_PARAMETERS
from engine.bayes.project.projecting import reproject, with_own
from engine.bayes.selection import select
from engine.cautions import warnings_among
from engine.loading import load_own_series
from engine.storage.run_file import load_study
from lifegui.cli import main
from tests.support.small_areas import scores, simulated_nation


@pytest.fixture(scope="module")
def run(shared, tmp_path_factory):
    path = tmp_path_factory.mktemp("bayeslife") / "run.h5"
    files = [shared / "data/wpp2019" / f"e0{part}.txt" for part in ("F", "F_supplemental", "M")]
    curve = shared / "reference/bayeslife_variance_curve.csv"
    assert main(["run", *map(str, files), "--variance-curve", str(curve), "--out", str(path)]) == 0
    return load_study(path).run


def test_the_same_gains_inform_a_converged_fit(run):
    selection = select(run.panel, run.settings)
    gains = selection.gains("female")[1][selection.informing("female")]
    assert (len(gains), np.isfinite(gains).sum()) == (180, 2646)
    assert run.converged


@pytest.mark.parametrize("mode", ["high", "low"])
def test_world_parameters_of_each_mode(run, shared, mode):
    theirs = pd.read_csv(shared / "reference/bayeslife_parameters.csv", index_col=0)
    mean, sd = theirs.loc[list(WORLD_PARAMETERS), [f"{mode}_mode_mean", f"{mode}_mode_sd"]].values.T
    draws = run.fits[0].world_draws
    ours = draws[(draws[:, :, 0] > 10) == (mode == "high")].mean(axis=0)
    assert (np.abs(ours - mean) / sd).max() <= 0.75


def test_every_chain_moves_between_the_modes_many_times(run):
    for chain in run.fits[0].world_draws[:, :, 0]:
        in_high_mode = chain[(chain < 4) | (chain > 16)] > 10
        assert np.diff(in_high_mode).sum() >= 10


@pytest.mark.parametrize(("sex", "tolerance"), [("female", 0.3), ("male", 0.4)])
def test_projections_for_the_end_of_the_century(run, shared, sex, tolerance):
    theirs = pd.read_csv(shared / "reference/bayeslife_projections.csv", index_col="code")
    theirs = theirs[(theirs["sex"] == sex) & (theirs["period"] == "2095-2100")]
    places = run.fits[0].locations
    ours = [run.projection.find(p.key, sex).quantiles([0.5, 0.1, 0.9])[:, -1] for p in places]
    expected = theirs.loc[[p.code for p in places], ["median", "lower80", "upper80"]].to_numpy()
    assert np.abs(ours - expected).mean(axis=0).max() <= tolerance


def test_gap_model(run):
    model = run.gap_model
    theirs = (-0.2929, 0.004626, 0.9610, 0.005721, -0.07436)
    assert model.coefficients == pytest.approx(theirs, rel=1e-3)
    found = (model.scale, model.degrees_of_freedom, model.high_level_sd)
    assert found == pytest.approx((0.2862, 2.35, 0.3829), rel=2e-3)


def test_no_male_trajectory_crosses_the_female_one(run):
    for place in run.projection.locations:
        female, male = (run.projection.find(place.key, sex) for sex in ("female", "male"))
        last_gap = female.history[-1] - male.history[-1]
        assert (female.trajectories - male.trajectories).min() >= min(last_gap - 1e-4, 0)


@pytest.mark.parametrize("code", ["646", "116"], ids=["Rwanda", "Cambodia"])
@pytest.mark.parametrize("sex", ["female", "male"])
def test_a_country_with_a_crisis_in_its_data_projects_sensibly(run, code, sex):
    forecast = run.projection.find(code, sex)
    assert np.nanmin(forecast.history) < 30
    assert np.isfinite(forecast.trajectories).all()
    assert (np.diff([forecast.history[-1], *forecast.median]) > 0).all()
    assert 75 < forecast.median[-1] < 92


# These need a converged fit of the UN's data, and share this one.
@pytest.mark.parametrize(
    ("method", "within", "most"),
    [("classic", False, 0.7), ("classic", True, 0.55), ("adaptive", True, 0.55)],
)
def test_forty_small_areas_are_forecast_from_their_true_levels(run, method, within, most):
    run = reproject(run, replace(run.settings, method=method, end_year=2030))
    (first, _, inside), (later, _, still) = scores(run, simulated_nation(11), within).values()
    assert first <= most and 70 <= inside <= 92
    assert later <= 2 * most and still >= 70


def test_the_small_town_is_forecast_near_its_truth_and_told_of_no_crisis(run):
    loaded = load_own_series([Path(__file__).parents[1] / "cases/populations/small-town.csv"])
    projection = with_own(run, loaded.series).projection
    for sex, truth in (("female", 85.0), ("male", 81.4)):
        forecast = projection.find("name:Testtown", sex)
        lower, upper = (bound[10] for bound in forecast.interval(80))
        assert lower < truth < upper and forecast.median[10] == pytest.approx(truth, abs=1)
        assert not warnings_among(forecast.cautions)
