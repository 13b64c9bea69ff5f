from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from engine.bayes.fit.residuals import in_sample_coverage, residuals
from engine.bayes.fitting import run_to_end, start_run
from engine.bayes.project.caveats import HIV_CAUTION
from engine.bayes.project.classic import gaps as classic_gaps
from engine.bayes.project.classic import plain_draws as released_steps
from engine.bayes.project.projecting import project, simulate
from engine.bayes.run import GapModel
from engine.errors import DataError, ModelError
from tests.support.bayes import quick_settings, small_panel, small_run
from tests.support.model_simulation import paper_gain

GAP_MODEL = GapModel((-0.29, 0.0046, 0.96, 0.0057, -0.074), 0.29, 2.35, 0.38)


def edited(change):
    panel = small_panel()
    values = {sex: series.copy() for sex, series in panel.values.items()}
    change(values["female"], values["male"])
    return replace(panel, values=values)


def test_trajectories_follow_the_models_equation():
    run = small_run()
    posterior, own = run.posteriors["female"], run.projection.find("356", "female")
    parameters = posterior.countries[posterior.locations.index(own.location)]
    shocks = np.random.default_rng(0).standard_normal(own.trajectories.shape)
    level, expected = np.full(len(shocks), own.history[-1]), []
    for shock in shocks.T:
        sd = posterior.world[:, 12] * posterior.variance_curve(level)
        level = level + paper_gain(level, parameters) + sd * shock
        expected.append(level)
    again = simulate(run, {("356", "female"): shocks})
    assert [place.key for place in again.locations] == ["356"]
    assert pytest.approx(np.array(expected), abs=1e-3) == again.find("356", "female").trajectories.T


def test_series_that_end_early_or_have_holes_are_projected_from_their_own_last_value():
    def change(females, males):
        females[0, -3:] = males[0, -3:] = females[1, 5] = np.nan
        males[2, -2:] = females[3, -2:] = np.nan
        females[4, :-1] = males[4, :-1] = np.nan

    panel = edited(change)
    projection = run_to_end(panel, quick_settings(), workers=1).projection
    for forecast in projection.forecasts:
        series = panel.values[forecast.sex][panel.row(forecast.location.key)]
        last = np.flatnonzero(np.isfinite(series))[-1]
        assert forecast.past[-1] == panel.timeline[last]
        assert abs(forecast.median[0] - series[last] - 1) < 3
        assert forecast.future[-1].label == "2095-2100"
        assert np.isfinite(forecast.trajectories).all()
    assert "pace of gains is the world's" in projection.find("152", "male").cautions[0]


def test_males_stay_below_females_unless_they_were_last_seen_above():
    def change(females, males):
        males[0, -1] = females[0, -1] + 0.5
        males[1, -1] = females[1, -1] - 25

    projection = run_to_end(edited(change), quick_settings(), workers=1).projection
    for row, place in enumerate(projection.locations):
        females, males = (
            projection.find(place.key, sex).trajectories for sex in ("female", "male")
        )
        assert (females - males).min() >= (-0.5001 if row == 0 else 0)
        assert (females - males).max() <= 18.0001


def test_males_without_females_are_refused_by_name():
    def change(females, males):
        females[2] = np.nan

    with pytest.raises(DataError, match="Brazil: males are projected from females"):
        start_run(edited(change), quick_settings())


@pytest.mark.parametrize(
    ("level", "before"),
    [(70, 5), (80, 0.1), (90, 0.2), (90, -1), (60, 30), (90, 20), (85, 0.1), (60, 18), (90, 17.9)],
)
@pytest.mark.parametrize("steps", [classic_gaps, released_steps])
def test_a_gap_has_the_truncated_distribution_of_the_model(steps, level, before):
    females, start = np.full((1, 4000), float(level)), np.full(4000, float(before))
    gaps = steps.simulate_gaps(GAP_MODEL, 50, start, females, np.random.default_rng(0))[0]
    centre = np.dot(GAP_MODEL.coefficients, [1, 50, before, level, max(level - 75, 0)])
    whole = stats.norm(before, 0.38) if level > 86 else stats.t(2.35, centre, 0.29)
    below, above = whole.cdf([min(before, 0), 18])
    assert stats.kstest((whole.cdf(gaps) - below) / (above - below), "uniform").pvalue > 0.001


def test_each_sex_is_fitted_on_its_own_under_the_papers_preset():
    run = small_run(preset="raftery2013")
    assert [fit.sex for fit in run.fits] == ["female", "male"]
    assert run.gap_model is None
    assert [fit.sex for fit in small_run().fits] == ["female"]


def test_countries_with_an_hiv_epidemic_carry_a_caution():
    cautioned = {
        f.location.name for f in small_run().projection.forecasts if HIV_CAUTION in f.cautions
    }
    assert cautioned == {"Kenya"}


def test_a_run_in_its_warm_up_has_no_projection():
    with pytest.raises(ModelError, match="warm-up"):
        project(start_run(small_panel(), quick_settings()))


def test_residuals_of_data_from_the_model_are_standard():
    run = small_run(converged=True)
    found = residuals(run, "female")
    assert found.gain == pytest.approx(np.diff(run.panel.values["female"], axis=1))
    assert np.nanstd(found.standardised) == pytest.approx(1, abs=0.15)
    assert in_sample_coverage(run, "female") == pytest.approx({80: 82, 90: 91, 95: 96}, abs=6)
