"""Own series: how well five uneven years forecast, and how long adding one takes.

`python tests/benchmarks/own_series.py [SEED...]` needs the reference data. Each seed draws other
countries and years, and fits a world of its own. `--time RUN.h5...` times `lifegui add` instead.
"""

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from engine.bayes.fitting import run_to_end
from engine.bayes.methods import METHODS
from engine.bayes.project.projecting import reproject, with_own
from engine.bayes.selection import select
from engine.bayes.settings import Settings
from engine.data.calendar import Period
from engine.data.population import Population, series_in
from engine.loading import load_own_series, load_panel
from engine.storage.run_file import load_study
from tests.support.towns import town

ROOT = Path(__file__).resolve().parents[2]
WPP2024 = ROOT / os.environ.get("LIFEGUI_REFERENCE_DATA", "../shared") / "data" / "wpp2024"
CENSUSES = ROOT / "tests" / "cases" / "own-series" / "uneven-censuses.csv"
COUNTRIES, CUT_OFF, LAST_SCORED = 30, 2000, 2019
SETTINGS = Settings(
    first_year=1950, last_year=1999, five_year_means=True, end_year=2020, max_scans=2000
)


def cut(series, years, sexes=("female", "male")):
    periods = [Period(int(year), int(year)) for year in years]
    values = {sex: {period: series.values[sex][period] for period in periods} for sex in sexes}
    return Population.of(series.location, values, series.source)


def uneven_years(rng):
    """Five, from 4 to 15 years apart."""
    return CUT_OFF - np.cumsum([0, *rng.integers(4, 16, 4)]).clip(max=CUT_OFF - 1950)


def scores(run, own, whole):
    """MAE, and the percentage inside the 80% intervals."""
    projection, errors, inside = with_own(run, tuple(own)).projection, [], []
    years = [Period(year, year) for year in range(CUT_OFF + 1, LAST_SCORED + 1)]
    for added, series in zip(own, whole, strict=True):
        for sex in added.sexes:
            forecast = projection.find(series.location.key, sex)
            assert forecast.future[0] == years[0]
            truth = np.array([series.values[sex][year] for year in years])
            lower, upper = (bound[: len(years)] for bound in forecast.interval(80))
            errors.append(np.abs(forecast.median[: len(years)] - truth))
            inside.append((lower <= truth) & (truth <= upper))
    return np.mean(errors), 100 * np.mean(inside)


def accuracy(seed, fit=run_to_end):
    rng, panel = np.random.default_rng(seed), load_panel([WPP2024 / "e0F.txt", WPP2024 / "e0M.txt"])
    selection = select(panel, SETTINGS)
    informing = [selection.panel.locations[row].key for row in np.flatnonzero(selection.informs)]
    rows = [panel.row(key) for key in rng.choice(informing, COUNTRIES, replace=False)]
    whole = series_in(panel.with_rows(rows))
    run = fit(panel.with_rows([r for r in range(len(panel.locations)) if r not in rows]), SETTINGS)
    dates, every = [uneven_years(rng) for _ in whole], range(1950, CUT_OFF + 1)
    cuts = {
        "full series": [cut(series, every) for series in whole],
        "five uneven years": list(map(cut, whole, dates)),
        "one year": [cut(series, [CUT_OFF]) for series in whole],
        "males alone, five years": [cut(s, d, ["male"]) for s, d in zip(whole, dates, strict=True)],
    }
    print(f"Seed {seed}: converged {run.converged} after {run.fits[0].scans} scans")
    print("Targets, adaptive, five uneven years: ratio 1.25 or less, 70% or more")
    for method in METHODS:
        world = reproject(run, replace(SETTINGS, method=method))
        found = {name: scores(world, own, whole) for name, own in cuts.items()}
        for name, (mae, covered) in found.items():
            ratio = mae / found["full series"][0]
            print(f"  {method:<9}{name:<25}MAE {mae:.2f}  ratio {ratio:.2f}  inside {covered:.0f}%")


def speed(path):
    run, own = load_study(path).run, load_own_series([CENSUSES]).series
    for method in METHODS:
        start = time.process_time()
        with_own(replace(run, settings=replace(run.settings, method=method)), own)
        print(f"{path.name}, {method}: {time.process_time() - start:.2f} s (target 3 s)")
    with tempfile.TemporaryDirectory() as folder:
        areas, sizes = Path(folder, "areas.csv"), np.linspace(5_000, 100_000, 40).astype(int)
        pd.concat(town(f"Area {n}", size, n) for n, size in enumerate(sizes)).to_csv(
            areas, index=False
        )
        one = seconds_to_add(path, folder, CENSUSES)
        print(f"{path.name}, the whole command: {one:.2f} s (target 3 s)")
        for name, options in {"within Japan": ["--within", "Japan"], "alone": []}.items():
            forty = seconds_to_add(path, folder, areas, *options)
            print(f"  forty areas {name}: {forty:.2f} s, {forty / one:.1f} times that (target 3)")


def seconds_to_add(path, folder, *words):
    before, words = os.times(), ["add", path, *words, "--out", Path(folder) / "new.h5"]
    subprocess.run([sys.executable, "-m", "lifegui", *words], check=True, capture_output=True)
    return sum(os.times()[2:4]) - sum(before[2:4])


if __name__ == "__main__":
    if sys.argv[1:2] == ["--time"]:
        for name in sys.argv[2:]:
            speed(Path(name))
    else:
        for number in sys.argv[1:] or ["1", "2", "3"]:
            accuracy(int(number))
