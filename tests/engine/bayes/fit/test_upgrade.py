"""The sample was saved by LifeGUI 1.0, with females in their sampling and males in the warm-up."""

from pathlib import Path

import numpy as np

from engine.bayes.fitting import sample
from engine.bayes.project.projecting import project
from engine.storage.run_file import load_study

SAMPLE = Path(__file__).parents[3] / "formats/run-1-unfinished.h5"


def test_an_unfinished_run_of_the_first_release_goes_on_to_convergence():
    saved = load_study(SAMPLE).run
    assert [(fit.stage, fit.scans) for fit in saved.fits] == [("sampling", 50), ("warm-up", 0)]
    *_, last = sample(saved, workers=1)
    assert project(last.run).converged
    for before, after in zip(saved.fits, last.run.fits, strict=True):
        assert after.variance_curve == before.variance_curve
        assert len(after.world_draws) == 4
        assert after.scans <= 1500
    kept = saved.fits[0].world_draws
    np.testing.assert_array_equal(last.run.fits[0].world_draws[:, : kept.shape[1]], kept)
