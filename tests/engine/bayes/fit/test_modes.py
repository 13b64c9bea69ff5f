import numpy as np

from engine.bayes.fitting import sample, start_run
from engine.bayes.settings import Settings
from engine.data.examples import load_example


def test_every_chain_comes_and_goes_in_a_minor_mode_behind_a_deep_dip():
    """The example has a few percent of its weight near Δ1 = 20, and next to none at 12."""
    *_, last = sample(start_run(load_example(), Settings()))
    assert last.run.converged
    for chain in last.fit.world_draws[:, :, 0]:
        assert np.diff(chain > 14).sum() >= 4
        assert (chain > 14).mean() < 0.15
