import io
import shutil
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest

from engine.bayes.fit.fitter import Fitter
from engine.bayes.settings import LocalCrisis
from engine.storage.run_file import Study, load_study, save_study
from lifegui.cli import main
from tests.support.bayes import small_run

RELEASED = Path(__file__).parents[2] / "formats" / "run-1.h5"


@pytest.fixture
def project(tmp_path):
    def again(study, *options):
        if isinstance(study, Path):
            shutil.copy(study, tmp_path / "old.h5")
        else:
            save_study(tmp_path / "old.h5", study)
        words = ["project", tmp_path / "old.h5", "--out", tmp_path / "new.h5", *options]
        with patch.object(Fitter, "advance", side_effect=AssertionError("sampled")):
            status = main([str(word) for word in words])
        return load_study(tmp_path / "new.h5") if status == 0 else status

    return again


def test_a_released_run_keeps_its_numbers_there_and_back(project):
    released = load_study(RELEASED)
    adaptive = project(RELEASED, "--method", "adaptive")
    back = project(adaptive, "--method", "classic").run.projection
    assert released.run.projection.model.endswith("classic method")
    assert adaptive.run.projection.model.endswith("adaptive method")
    for old in released.run.projection.forecasts:
        new, other = (p.find(old.location.key, old.sex) for p in (back, adaptive.run.projection))
        # Not exactly equal, since tanh's last digit depends on the processor.
        np.testing.assert_allclose(new.trajectories, old.trajectories, atol=1e-4)
        assert not np.allclose(other.trajectories, old.trajectories)
        assert len(other.trend) == len(other.history) and new.trend is None


def test_the_horizon_and_the_number_of_trajectories_change_and_the_fit_stays(project):
    waiting = replace(small_run().settings, seed=9)
    study = project(Study(small_run(), settings=waiting), "--end-year", 2050, "--trajectories", 150)
    forecast = study.run.projection.find("492", "male")
    assert forecast.trajectories.shape == (150, 6) and forecast.future[-1].label == "2045-2050"
    assert np.array_equal(study.run.fits[0].world_draws, small_run().fits[0].world_draws)
    assert (study.settings.seed, study.settings.end_year) == (9, 2050)


@pytest.mark.parametrize(
    ("words", "everywhere", "local"),
    [
        (["1994"], (1994, 2020, 2021, 2022), ()),
        (["none"], (), ()),
        (["2020-2021", "none", "Latvia:1994"], (2020, 2021), (LocalCrisis("428", (1994,)),)),
    ],
)
def test_crisis_years_are_added_unless_cleared(project, words, everywhere, local):
    options = [part for word in words for part in ("--crisis-year", word)]
    settings = project(Study(small_run()), *options).run.settings
    assert (settings.crisis_years, settings.local_crises) == (everywhere, local)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--crisis-year", "94"], "“94” is neither a year"),
        (["--crisis-year", "Latvia:"], "names no year"),
        (["--crisis-year", "Rwanda:1994"], "not in the data"),
        (["--end-year", "2021"], "nothing is left to project"),
        (["--trajectories", "5"], "from 100 to"),
    ],
)
def test_a_bad_option_is_refused_and_nothing_is_written(project, tmp_path, capsys, words, cause):
    assert project(Study(small_run()), *words) == 2
    assert cause in capsys.readouterr().err and not (tmp_path / "new.h5").exists()


@pytest.mark.parametrize(
    "words",
    [
        ["export"],
        ["export", "--table", "trajectories"],
        ["export", "--table", "bayespop", "--sex", "male"],
        ["export", "--table", "bayeslife", "--sex", "male"],
        ["aggregate", "--members", "IND,NPL", "--correlated"],
    ],
)
def test_every_table_names_its_method_and_crisis_years(project, tmp_path, words):
    project(Study(small_run()), "--method", "adaptive", "--crisis-year", "Nepal:2015")
    out = tmp_path / "table.csv"
    assert main([words[0], str(tmp_path / "new.h5"), *words[1:], "--out", str(out)]) == 0
    notes = (tmp_path / "table.notes.txt").read_text(encoding="utf-8")
    assert "adaptive method." in notes and "2020-2022; 2015 in Nepal" in notes
    assert len(pd.read_csv(io.StringIO(out.read_text(encoding="utf-8"))))


def test_typical_errors_widen_a_saved_run_until_they_are_taken_back(project):
    typical = project(Study(small_run()), "--data-error", "typical")
    kept = project(typical, "--method", "adaptive")
    back = project(typical, "--data-error", "none")
    assert kept.run.projection.model.endswith("adaptive method, typical data errors")
    plain, wide, again = (
        run.projection.forecasts[0].trajectories for run in (small_run(), typical.run, back.run)
    )
    assert np.array_equal(plain, again) and wide[:, 0].std() > 1.5 * plain[:, 0].std()
