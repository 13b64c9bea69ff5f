"""Speed and memory of the Bayesian model: python tests/benchmarks/bayes.py [NAME ...]

The names are paper, un, annual, cores and scaling; without any, all run. Linux only.
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from commands import SHARED, measure_run

from engine.bayes.fit.fitter import Fitter, new_fit
from engine.bayes.fit.sampler.workers import Workers
from engine.bayes.project.projecting import project
from engine.bayes.selection import select
from engine.bayes.settings import Settings
from engine.data.location import Location
from engine.data.panel import Inclusion, Panel
from engine.loading import load_panel
from engine.storage.run_file import load_study

WPP2019 = [SHARED / f"data/wpp2019/e0{part}.txt" for part in ("F", "F_supplemental", "M")]


def measured(*options):
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "run.h5")
        return measure_run(options, out), load_study(out).run


def timed_run(label, target, *options):
    usage, run = measured(*options)
    fit = run.fits[0]
    ess = np.minimum(fit.diagnostics.ess_bulk, fit.diagnostics.ess_tail).min()
    print(
        f"{label}: {usage.wall:.1f} s, {usage.memory / 1e9:.2f} GB (target {target}); "
        f"{'converged' if run.converged else 'NOT CONVERGED'} after {fit.scans} scans; "
        f"least ESS {ess:.0f}, {ess / usage.processor:.1f} a processor-second",
        flush=True,
    )
    return run


def paper():
    for year in ("1995", "2010"):
        options = [SHARED / "data/wpp2008/e0M.txt", "--preset", "raftery2013", "--last-year", year]
        timed_run(f"WPP 2008 males through {year}", "30 s, 1 GB", *options)


def un():
    curve, shares = SHARED / "reference/bayeslife_variance_curve.csv", []
    for seed in "12345":
        options = [*WPP2019, "--variance-curve", curve, "--seed", seed]
        run = timed_run(f"WPP 2019, seed {seed}", "90 s", *options)
        low = run.fits[0].world_draws[:, :, 0] < 10
        shares.append(low.mean())
        print(f"  share of the low mode {low.mean():.3f}; by chain {low.mean(axis=1).round(2)}")
    print(f"Range of that share over the seeds: {np.ptp(shares):.3f} (target 0.12)")
    began = time.perf_counter()
    project(run)
    print(f"Projecting both sexes: {time.perf_counter() - began:.2f} s (target 3 s)")


def annual():
    files = [SHARED / f"data/wpp2024/e0{sex}.txt" for sex in "FM"]
    for seed in "123":
        timed_run(f"WPP 2024 annual, seed {seed}", "300 s, 2 GB", *files, "--seed", seed)


def cores():
    """Four workers are started even where there are fewer cores, so their shares show anywhere."""
    runs = []
    for workers in (4, 2, 1):
        usage, run = measured("--workers", workers)
        runs.append(run)
        shares = sorted(usage.children)[-workers:] if workers > 1 else []
        listed = ", ".join(f"{seconds / usage.processor:.0%}" for seconds in shares) or "none"
        print(
            f"The example with --workers {workers}: {usage.wall:.1f} s, {usage.processor:.1f} "
            f"processor-s, {usage.memory / 1e9:.2f} GB; the workers' shares: {listed}",
            flush=True,
        )
    same = all(
        np.array_equal(ours.trajectories, theirs.trajectories)
        for run in runs[1:]
        for ours, theirs in zip(runs[0].projection.forecasts, run.projection.forecasts, strict=True)
    )
    print(f"The trajectories are {'the same' if same else 'DIFFERENT'}.")


def scaling():
    selection = select(load_panel(WPP2019), Settings(variance="constant"))
    values, seconds = selection.panel.values["female"][selection.informs], []
    for copies in (1, 10):
        places = tuple(Location(str(number)) for number in range(copies * len(values)))
        tiled, inclusions = (
            {"female": np.tile(values, (copies, 1))},
            (Inclusion.INFORM,) * len(places),
        )
        chosen = select(
            Panel(places, selection.panel.timeline, tiled, inclusions, ""), selection.settings
        )
        fitter, began = Fitter(chosen, new_fit(chosen, "female"), Workers(1)), time.process_time()
        while fitter.fit.stage != "done":
            fitter.advance()
        seconds.append(time.process_time() - began)
        print(f"{len(places)} locations: {seconds[-1]:.0f} processor-s, {fitter.fit.scans} scans")
    print(f"Ten times the locations cost {seconds[1] / seconds[0]:.1f} times as much (target 12)")


if __name__ == "__main__":
    benchmarks = {
        benchmark.__name__: benchmark for benchmark in (paper, un, annual, cores, scaling)
    }
    for name in sys.argv[1:] or benchmarks:
        benchmarks[name]()
