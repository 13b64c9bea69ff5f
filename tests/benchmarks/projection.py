"""Projecting a fit: python tests/benchmarks/projection.py FIVE_YEAR.h5 ANNUAL.h5 [RELEASED_FOLDER]

The files are default runs of both sexes, of WPP 2019 and of WPP 2024. With a checkout of the first
release, which must have made the annual one, the classic projection is timed in both by turns.
"""

import os
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from engine.bayes.project.projecting import reproject
from engine.storage.run_file import load_study

_PROJECTING_ALONE = """
import sys, time, tracemalloc
from dataclasses import replace
from pathlib import Path
import scipy.optimize
from engine.bayes.project.projecting import project
from engine.storage.run_file import load_study
run = replace(load_study(Path(sys.argv[1])).run, projection=None, posteriors={})
if sys.argv[2] == "memory":
    tracemalloc.start()
processor, clock = time.process_time(), time.perf_counter()
project(run)
peak = tracemalloc.get_traced_memory()[1]
print(time.process_time() - processor, time.perf_counter() - clock, peak / 1e6)
"""


def switch(path, target):
    run = first = load_study(path).run
    for method in ("adaptive", "classic"):
        began, reports = time.process_time(), []
        note = lambda *_, reports=reports: reports.append(time.process_time())  # noqa: E731
        run = reproject(run, replace(run.settings, method=method), note)
        seconds, wait = time.process_time() - began, np.diff([began, *reports]).max()
        print(
            f"{path.name}, to {method}: {seconds:.1f} s (target {target}); "
            f"progress every {wait:.2f} s at worst"
        )
        if method == "adaptive":
            describe(run.projection)
    pairs = zip(run.projection.forecasts, first.projection.forecasts, strict=True)
    print(
        "  the same numbers as before:",
        all(np.array_equal(a.trajectories, b.trajectories) for a, b in pairs),
    )


def describe(projection):
    females, males = (
        [projection.find(p.key, s) for p in projection.locations] for s in projection.sexes
    )
    half_width = np.mean([np.ptp(np.array(f.interval(80))[:, -1]) / 2 for f in females])
    crossing = sum((m.median >= f.median).any() for f, m in zip(females, males, strict=True))
    print(f"  mean female 80% half-width at the end {half_width:.2f}; medians cross in {crossing}")
    palestine = projection.find("275", "male")
    if "2030" in palestine.future.labels:
        median = palestine.median[palestine.future.labels.index("2030")]
        print(f"  Palestinian males in 2030: {median:.1f}")


def alone(folder, path, measure):
    words = [sys.executable, "-c", _PROJECTING_ALONE, str(path.resolve()), measure]
    environment = os.environ | {"PYTHONPATH": str(folder)}
    return np.array(subprocess.check_output(words, cwd=folder, env=environment).split(), float)


def beside(released, path):
    folders = (released.resolve(), Path(__file__).parents[2])
    times = np.array([[alone(folder, path, "time") for folder in folders] for _ in range(3)])
    for name, (old, new) in zip(("processor", "clock"), times.T, strict=False):
        print(f"Classic projection, {name} time: {old.round(1)} s then, {new.round(1)} s now")
        print(f"  median ratio {np.median(old / new):.2f} (target 3)")
    old, new = (alone(folder, path, "memory")[2] for folder in folders)
    print(f"  peak of memory: {old:.0f} MB then, {new:.0f} MB now")


if __name__ == "__main__":
    five_year, annual, *released = map(Path, sys.argv[1:])
    print("Switching, in processor time:")
    switch(five_year, 3)
    switch(annual, 10)
    if released:
        beside(released[0], annual)
