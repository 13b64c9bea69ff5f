import multiprocessing
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest

from engine.bayes import fitting
from engine.bayes.fit import fitter as stages
from engine.bayes.fit.diagnostics import verdict
from engine.bayes.fitting import run_to_end, sample, start_run, with_scan_limit
from engine.bayes.model.priors import PRESET_PRIORS
from engine.bayes.model.variance_curve import VarianceCurve
from engine.bayes.project.projecting import UNCONVERGED_CAUTION, can_project, project
from engine.bayes.settings import CountryBounds
from engine.data.calendar import Timeline
from engine.data.location import Location
from engine.errors import DataError, LifeGUIError, ModelError, SettingsError
from engine.storage.run_file import Study, load_study, save_study
from tests.support.bayes import quick_settings, small_panel, small_run


@pytest.fixture
def snapshot_every_block(monkeypatch):
    monkeypatch.setattr(fitting, "_SECONDS_BETWEEN_SNAPSHOTS", 0)


def finish(run, workers=1):
    for snapshot in sample(run, workers):
        run = snapshot.run
    return project(run)


def assert_same(run, other):
    for ours, theirs in zip(run.fits, other.fits, strict=True):
        np.testing.assert_array_equal(ours.world_draws, theirs.world_draws)
        np.testing.assert_array_equal(ours.country_draws, theirs.country_draws)
    for ours, theirs in zip(run.projection.forecasts, other.projection.forecasts, strict=True):
        np.testing.assert_array_equal(ours.trajectories, theirs.trajectories)


def test_one_seed_gives_the_same_with_any_number_of_workers():
    settings = quick_settings(chains=5, preset="raftery2013", sexes=("male",))
    assert_same(*(run_to_end(small_panel(), settings, workers) for workers in (1, 2)))
    assert not multiprocessing.active_children()


def test_the_four_chains_of_a_world_data_set_keep_four_workers_busy():
    panel = small_panel(("female",), locations=[Location(f"Land {n}") for n in range(60)])
    run = start_run(panel, quick_settings(variance="constant"))
    *_, alone = sample(run, workers=1)
    for snapshot in sample(run, workers=16):
        assert len(multiprocessing.active_children()) == 4
        shared = snapshot.fit
    np.testing.assert_array_equal(shared.world_draws, alone.fit.world_draws)
    np.testing.assert_array_equal(shared.country_draws, alone.fit.country_draws)


def test_another_seed_gives_other_draws():
    assert not np.isin(small_run(seed=2).fits[0].world_draws, small_run().fits[0].world_draws).any()


def test_stopping_and_saving_after_every_block_changes_nothing(
    tmp_path, monkeypatch, snapshot_every_block
):
    monkeypatch.setattr(stages, "_MOST_DRAWS", 60)  # so that thinning doubles on the way
    settings, seen = quick_settings(max_scans=300), set()
    run = start_run(small_panel(), settings)
    while not run.finished:
        with closing(sample(run, workers=1)) as snapshots:
            run = next(snapshots).run
        seen.add(run.fits[0].stage)
        save_study(tmp_path / "run.h5", Study(project(run) if can_project(run) else run))
        run = load_study(tmp_path / "run.h5").run
    assert seen == {"variance", "warm-up", "sampling", "done"}
    assert run.fits[0].thinning * run.fits[0].world_draws.shape[1] == 296
    assert_same(run, run_to_end(small_panel(), settings, workers=1))


def test_a_snapshot_stays_as_it_was_while_sampling_goes_on(monkeypatch, snapshot_every_block):
    monkeypatch.setattr(stages, "_MOST_DRAWS", 60)
    snapshots = sample(start_run(small_panel(), quick_settings(max_scans=300)), workers=1)
    kept = [(snapshot, snapshot.fit.world_draws.copy()) for snapshot in snapshots]
    assert all((snapshot.fit.world_draws == copy).all() for snapshot, copy in kept)
    fractions = [snapshot.fraction for snapshot, _ in kept]
    assert fractions == sorted(fractions)
    assert fractions[-1] == 1


def test_going_on_past_the_limit_equals_a_higher_limit():
    short = small_run()
    assert short.projection.cautions == (UNCONVERGED_CAUTION,)
    assert "limit of 100 scans" in verdict(short)
    assert_same(finish(with_scan_limit(short, 200)), small_run(max_scans=200))


def test_a_run_ends_when_the_rule_is_met():
    run = small_run(converged=True)
    found = run.fits[0].diagnostics
    assert found.rhat.max() <= 1.01
    assert min(found.ess_bulk.min(), found.ess_tail.min()) >= 400
    assert found.gain_rhat.max() <= 1.05
    assert run.fits[0].scans < run.settings.max_scans
    assert run.projection.cautions == ()
    assert verdict(run).startswith("Converged")


def test_a_dead_worker_is_reported_and_the_run_can_go_on(snapshot_every_block):
    snapshots = sample(start_run(small_panel(), quick_settings()), workers=2)
    run = next(snapshots).run
    multiprocessing.active_children()[0].kill()
    with pytest.raises(ModelError, match="worker process"):
        list(snapshots)
    assert not multiprocessing.active_children()
    assert_same(finish(run), small_run())


def test_held_back_periods_and_projected_only_locations_never_inform_the_fit():
    panel = small_panel(("female",))
    values = panel.values["female"].copy()
    values[:, -2:] += 3
    values[panel.row("404")] *= 0.9
    settings = quick_settings(last_year=2010)
    run, other = (
        run_to_end(p, settings, 1) for p in (panel, replace(panel, values={"female": values}))
    )
    assert run.fits[0].variance_curve == other.fits[0].variance_curve
    np.testing.assert_array_equal(run.fits[0].world_draws, other.fits[0].world_draws)


@pytest.mark.parametrize(("step", "width"), [(1, 0), (10, 0)])
def test_paces_and_their_bounds_follow_the_time_step(step, width):
    panel = small_panel(("female",), Timeline(1950, step, 60 // step + 1, width))
    run = run_to_end(panel, quick_settings(), workers=1)
    k, z = run.posteriors["female"].countries[:, :, 4:].transpose(2, 0, 1) * 5 / step
    assert 0.6 < z.max() <= 0.653 + 1e-6
    assert k.mean() == pytest.approx(3.5, abs=0.7)
    assert run.projection.forecasts[0].future.labels[-1] == "2100"


def test_a_supplied_or_constant_variance_curve_is_kept():
    curve = VarianceCurve((40.0, 80.0), (2.0, 1.0))
    assert small_run(variance=curve).fits[0].variance_curve == curve
    assert set(small_run(variance="constant").fits[0].variance_curve.values) == {1.0}


def test_bounds_of_single_countries_hold_whether_or_not_they_inform():
    priors = PRESET_PRIORS["un"]
    lower, upper = (*priors.lower[:5], 0.9), (*priors.upper[:4], 2.0, 1.1)
    bounds = tuple(CountryBounds(key, lower, upper) for key in ("392", "404"))
    posterior = small_run(country_bounds=bounds).posteriors["female"]
    for location, draws in zip(posterior.locations, posterior.countries, strict=True):
        own = location.key in ("392", "404")
        assert (draws[:, 5].min() >= 0.9 - 1e-6) == own
        assert (draws[:, 4].max() <= 2) == own


@pytest.mark.parametrize(
    ("changes", "kind", "words"),
    [
        ({"sexes": ("both",)}, SettingsError, "no life expectancy for both sexes"),
        ({"first_year": 2030}, SettingsError, "runs from 1950-1955 to 2015-2020"),
        ({"end_year": 2022}, SettingsError, "nothing is left to project"),
        ({"last_year": 1955}, DataError, "0 of the locations can inform"),
        ({"last_year": 1960}, DataError, "gap between the sexes"),
        (
            {"country_bounds": (CountryBounds("1", (0,) * 6, (50,) * 6),)},
            SettingsError,
            "location 1",
        ),
    ],
)
def test_settings_that_do_not_suit_the_data_are_refused_at_the_start(changes, kind, words):
    with pytest.raises(kind, match=words):
        start_run(small_panel(), quick_settings(**changes))


def test_a_few_countries_are_pointed_to_my_own_country():
    with pytest.raises(LifeGUIError, match="My country"):
        start_run(small_panel().with_rows([0, 1]), quick_settings())
