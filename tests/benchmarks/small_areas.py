"""Forecasts of simulated small areas, whose true life expectancy is known.

    python tests/benchmarks/small_areas.py RUN.h5 [SEED ...]

Forty areas of 5,000 to 100,000 people have ten years of deaths. They are projected alone and
within their nation, by each method. The targets are in `TARGETS`.
"""

import argparse
from dataclasses import replace
from pathlib import Path

from engine.bayes.methods import METHODS
from engine.bayes.project.projecting import reproject
from engine.storage.run_file import load_study
from tests.support.small_areas import scores, simulated_nation

TARGETS = "MAE at most 0.7 alone and 0.55 within, twice that after ten years; coverage 70 to 92%"

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("run_file", type=Path)
    parser.add_argument("seeds", nargs="*", type=int, default=[1, 2, 3])
    parser.add_argument("--spread", type=float, default=1.2, help="of the areas, in years")
    arguments = parser.parse_args()
    run = load_study(arguments.run_file).run
    print(TARGETS)
    for method in METHODS:
        run = reproject(run, replace(run.settings, method=method, end_year=2050))
        for seed in arguments.seeds:
            nation = simulated_nation(seed, spread=arguments.spread)
            for within in (False, True):
                found = scores(run, nation, within)
                cells = [
                    f"{y}: MAE {s[0]:.2f}, bias {s[1]:+.2f}, {s[2]:.0f}%" for y, s in found.items()
                ]
                print(method, seed, "within" if within else "alone", *cells, sep=" | ", flush=True)
