"""How far projections for 2095-2100 lie from bayesLife 5.3-2's, on WPP 2019.

    python tests/benchmarks/bayeslife_agreement.py [SEED ...] [--curve estimated|bayeslife]

A default run estimates its variance curve from the data, and bayesLife has a fixed one. Both are
measured, over the countries that inform the model, and by default with the seeds 1, 2 and 3.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from engine.storage.run_file import load_study
from lifegui.cli import main
from tests.benchmarks.backtests import SHARED

FILES = [SHARED / f"data/wpp2019/e0{part}.txt" for part in ("F", "F_supplemental", "M")]
CURVES = {
    "estimated": [],
    "bayeslife": ["--variance-curve", SHARED / "reference/bayeslife_variance_curve.csv"],
}


def fitted(curve, seed):
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "run.h5")
        options = [*FILES, *CURVES[curve], "--seed", seed, "--workers", 1, "--out", out]
        assert main(["run", *map(str, options)]) == 0
        return load_study(out).run


def agreement(run, sex):
    theirs = pd.read_csv(SHARED / "reference/bayeslife_projections.csv", index_col="code")
    theirs = theirs[(theirs["sex"] == sex) & (theirs["period"] == "2095-2100")]
    places = run.fits[0].locations
    theirs = theirs.loc[[p.code for p in places], ["median", "lower80", "upper80"]].to_numpy()
    ours = np.array(
        [run.projection.find(p.key, sex).quantiles([0.5, 0.1, 0.9])[:, -1] for p in places]
    )
    median, lower, upper = np.abs(ours - theirs).T
    width = (ours[:, 2] - ours[:, 1]).mean() / (theirs[:, 2] - theirs[:, 1]).mean()
    return (
        f"medians {median.mean():.2f} apart, at most {median.max():.2f}; "
        f"80% bounds {lower.mean():.2f} and {upper.mean():.2f}; width {width - 1:+.1%}"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seeds", nargs="*", type=int, default=[1, 2, 3])
    parser.add_argument("--curve", choices=CURVES, help="only this one")
    arguments = parser.parse_args()
    for curve in [arguments.curve] if arguments.curve else CURVES:
        for seed in arguments.seeds:
            run = fitted(curve, seed)
            low = (run.fits[0].world_draws[:, :, 0] < 10).mean()
            verdict = "converged" if run.converged else "NOT CONVERGED"
            print(f"Curve {curve}, seed {seed}: {verdict}, {low:.0%} in the low mode")
            for sex in ("female", "male"):
                print(f"  {sex}: {agreement(run, sex)}", flush=True)
