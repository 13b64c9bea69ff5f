"""Speed and memory of the Bayesian model: python tests/benchmarks/bayes.py [NAME ...]

The names are paper, un, annual and scaling; without any, all run. Linux only, for the memory.
"""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np

from engine.bayes.projecting import project
from engine.bayes.sampler.workers import Workers
from engine.bayes.selection import select
from engine.bayes.settings import Settings
from engine.bayes.stages import Fitter, new_fit
from engine.data.panel import Inclusion, Panel
from engine.data.population import Location
from engine.loading import load_panel
from engine.storage.run_file import load_study

SHARED = Path(__file__).parents[2] / os.environ.get("LIFEGUI_REFERENCE_DATA", "../shared")
WPP2019 = [SHARED / f"data/wpp2019/e0{part}.txt" for part in ("F", "F_supplemental", "M")]


def resident_bytes(process):
    """Of a process and its children."""
    total = 0
    with suppress(OSError):
        total += int(Path(f"/proc/{process}/statm").read_text().split()[1]) * os.sysconf(
            "SC_PAGESIZE"
        )
        children = Path(f"/proc/{process}/task/{process}/children").read_text().split()
        total += sum(map(resident_bytes, children))
    return total


def timed_run(label, target, *options):
    """The whole command: start, reading, fitting, projecting and saving."""
    with tempfile.TemporaryDirectory() as folder:
        words = [sys.executable, "-m", "lifegui", "run", *options, "--out", f"{folder}/run.h5"]
        before, peak = os.times(), 0
        process = subprocess.Popen(words, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            peak = max(peak, resident_bytes(process.pid))
            time.sleep(0.05)
        after, run = os.times(), load_study(Path(folder, "run.h5")).run
    fit, processor = run.fits[0], sum(after[2:4]) - sum(before[2:4])
    ess = np.minimum(fit.diagnostics.ess_bulk, fit.diagnostics.ess_tail).min()
    print(
        f"{label}: {after.elapsed - before.elapsed:.1f} s, {peak / 1e9:.2f} GB (target {target}); "
        f"{'converged' if run.converged else 'NOT CONVERGED'} after {fit.scans} scans; "
        f"least ESS {ess:.0f}, {ess / processor:.1f} a processor-second",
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
        while fitter.fit.scans < 500:
            fitter.advance()
        seconds.append((time.process_time() - began) / fitter.fit.scans)
        print(f"{len(places)} locations: {1000 * seconds[-1]:.1f} ms a scan of four chains")
    print(f"Ten times the locations cost {seconds[1] / seconds[0]:.1f} times as much (target 12)")


if __name__ == "__main__":
    benchmarks = {benchmark.__name__: benchmark for benchmark in (paper, un, annual, scaling)}
    for name in sys.argv[1:] or benchmarks:
        benchmarks[name]()
