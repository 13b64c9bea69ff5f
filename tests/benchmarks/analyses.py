"""Processor time of the analyses on a saved run: `python tests/benchmarks/analyses.py RUN.h5`."""

import sys
import time
from dataclasses import replace
from pathlib import Path

from engine.analysis.adjustments import shift
from engine.analysis.analyses import Analyses, full_projection
from engine.analysis.places.members import un_regions
from engine.analysis.questions.crossovers import crossovers
from engine.analysis.questions.overview import location_table, quantile_by_location
from engine.exports.tables import summary_table
from engine.storage.run_file import load_study

REDRAW = "target 0.1 s"
IN_A_TASK = "runs in the background"


def measure(name, target, work):
    start = time.process_time()
    work()
    print(f"{name:<45}{time.process_time() - start:7.3f} s   ({target})")


def main():
    run = load_study(Path(sys.argv[1])).run
    projection = run.projection
    first = projection.forecasts[0]
    sex, period = first.sex, first.future[-1]
    print(f"{len(projection.forecasts)} forecasts of {first.trajectories.shape} values")
    regions = un_regions(projection.locations)
    saved = Analyses(regions=tuple(regions))
    adjusted = saved.with_adjustments([shift(first, 1, period, period)])
    correlated = Analyses(regions=(replace(regions[0], correlated=True),))
    measure("Map of one period", REDRAW, lambda: quantile_by_location(projection, sex, period))
    measure("Table of all locations", REDRAW, lambda: location_table(projection, sex, period))
    measure(f"All {len(regions)} UN regions", IN_A_TASK, lambda: full_projection(run, saved))
    measure("The same again", REDRAW, lambda: full_projection(run, saved))
    measure("The same after one adjustment", REDRAW, lambda: full_projection(run, adjusted))
    measure("The world, correlated", IN_A_TASK, lambda: full_projection(run, correlated))
    measure("Crossovers", IN_A_TASK, lambda: crossovers(projection, sex))
    measure("Summary of everything", IN_A_TASK, lambda: summary_table(projection))


if __name__ == "__main__":
    main()
