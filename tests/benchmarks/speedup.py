"""The whole `lifegui run` of this code against that of release 1.0, by turns on one machine.

    python tests/benchmarks/speedup.py [example wpp2019 annual] [--seeds 1 2 3]

It takes the release from git, and needs Linux and an idle machine. In full it takes 15 minutes.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from commands import ROOT, SHARED, environment, measure_run

RELEASE = "8672a3e"
PARTS_2019 = ("F", "F_supplemental", "M", "M_supplemental")
# The files, and the least ratio that is wanted.
DATA = {
    "example": ([], 1.5),
    "wpp2019": ([SHARED / f"data/wpp2019/e0{part}.txt" for part in PARTS_2019], 1.5),
    "annual": ([SHARED / f"data/wpp2024/e0{sex}.txt" for sex in "FM"], 3),
}
PROJECTION_TARGET = 3
PROJECT = """
import dataclasses, pathlib, sys, time
from engine.bayes.project.projecting import project
from engine.storage.run_file import load_study
if __name__ == "__main__":
    run = load_study(pathlib.Path(sys.argv[1])).run
    run = dataclasses.replace(run, posteriors={}, gap_model=None, projection=None)
    assert getattr(run.settings, "method", "classic") == "classic"
    began = time.perf_counter()
    project(run)
    print(time.perf_counter() - began)
"""


def unpack_release(folder):
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True)
    folder.mkdir()
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    return folder


def projection_seconds(code, run_file):
    """From the chains to all trajectories of both sexes."""
    words = [sys.executable, "-c", PROJECT, run_file]
    return float(subprocess.check_output(words, cwd=code, env=environment(code, run_file.parent)))


def compare(name, seeds, codes, folder, with_projection):
    files, target = DATA[name]
    usages, projections = {label: [] for label in codes}, {label: [] for label in codes}
    for turn, seed in enumerate(seeds):
        for label in sorted(codes, reverse=turn % 2 == 0):  # neither is always the first
            out = folder / f"{label}.h5"
            usage = measure_run([*files, "--seed", seed], out, codes[label])
            usages[label].append(usage)
            line = (
                f"{name}, seed {seed}, {label}: {usage.wall:.1f} s, {usage.processor:.1f} "
                f"processor-s, {usage.memory / 1e9:.2f} GB"
            ) + ", NOT CONVERGED" * (not usage.converged)
            if with_projection:
                projections[label].append(projection_seconds(codes[label], out))
                line += f"; the projection alone {projections[label][-1]:.2f} s"
            print(line, flush=True)
            out.unlink()
    wall, processor = (
        median_ratio({label: [getattr(u, field) for u in each] for label, each in usages.items()})
        for field in ("wall", "processor")
    )
    old, new = (max(u.memory for u in usages[label]) / 1e9 for label in ("released", "new"))
    print(
        f"== {name}: {wall:.2f} times as fast (target {target}), {processor:.2f} in processor "
        f"time; most memory {new:.2f} GB against {old:.2f} GB (target: no more)",
        flush=True,
    )
    if with_projection:
        ratio = f"{median_ratio(projections):.2f} times as fast"
        print(f"== {name}, projection: {ratio} (target {PROJECTION_TARGET} if annual)", flush=True)


def median_ratio(seconds):
    return median(old / new for old, new in zip(seconds["released"], seconds["new"], strict=True))


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("data", nargs="*", help=f"some of {', '.join(DATA)}; default all")
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2, 3])
    parser.add_argument("--projection", action="store_true", help="time it alone for all data")
    arguments = parser.parse_args()
    if unknown := set(arguments.data) - set(DATA):
        parser.error(f"unknown data: {', '.join(unknown)}")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        codes = {"released": unpack_release(folder / "release"), "new": ROOT}
        for code in codes.values():  # so that neither's first run pays for compiling
            words = [sys.executable, "-m", "compileall", "-q", "engine", "lifegui"]
            subprocess.run(words, cwd=code, check=True)
        for data in arguments.data or DATA:
            compare(data, arguments.seeds, codes, folder, arguments.projection or data == "annual")


if __name__ == "__main__":
    main()
