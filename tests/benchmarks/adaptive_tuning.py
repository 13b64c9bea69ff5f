"""Chooses the constants of the adaptive method, from forecasts that start in 1990 or before.

    python tests/benchmarks/adaptive_tuning.py [--steps 1 5 10] [--fits FOLDER]

A search on a grid minimises the CRPS of the next 20 years, taken at each
horizon as a share of the classic method's, plus a penalty where the 80% intervals hold more or less
than that. The constants of a fitted sex come first, and then those of the gap.
Short chains will do, since only mean curves and a few draws are used.
"""

import argparse
from dataclasses import astuple, replace
from functools import cached_property
from itertools import product
from pathlib import Path
from unittest.mock import patch

import numpy as np

from engine.bayes.fit.gap_fit import fit_gap_model
from engine.bayes.project.adaptive.background import Background
from engine.bayes.project.adaptive.constants import CONSTANTS, Constants
from engine.bayes.project.adaptive.draws import Draws
from engine.bayes.project.adaptive.futures import Futures
from engine.bayes.project.adaptive.simulating import Pool
from engine.bayes.project.adaptive.trends import Trends
from engine.bayes.project.batch import Batch
from engine.bayes.project.classic.walks import classic_paths
from engine.bayes.selection import select
from tests.benchmarks.backtests import SHORT_CHAINS, fitted

LAST_CUTOFF = 1990
YEARS_SCORED = 20
DRAWS = 64
LEAST_GAIN = 2e-4
COVERAGE_WEIGHT = 0.25
RIDGES = [
    ("momentum_kept", "momentum_spread"),
    ("momentum_kept", "momentum_gain"),
    ("momentum_gain", "momentum_spread"),
    ("spread", "momentum_spread"),
]
DATA = {1: ["wpp2024"], 5: ["wpp2008", "wpp2019", "means"], 10: ["decades"]}
# Before 1980, ten-year data hold two gains, and too few women pass 75 to fit the gap's narrowing.
FIRST_CUTOFF = {"level": {1: 1975, 5: 1975, 10: 1980}, "gap": {1: 1980, 5: 1980, 10: 1980}}


def grid(step, subject):
    """Each constant's first guess, stride, and bounds. A deviation must fade by 5% a year."""
    yearly = step == 1
    values = {
        "world_share": (0.5, 0.1, 0, 1),
        "threshold": (1.0, 0.25, 0.5, 4),
        "persistence": (0.8, 0.05, 0.1, 0.95) if yearly else (0.5, 0.1, 0.1, 0.95**step),
        "lasting": (0.9, 0.1, 0.3, 1),
        "momentum_kept": (0.9, 0.02, 0, 0.98) if yearly else (0.6, 0.1, 0, 0.9),
        "momentum_gain": (0.2, 0.05, 0, 1) if yearly else (0.5, 0.1, 0, 1),
        "volatility_gain": (0.15, 0.05, 0, 0.5),
        "spread": (1.0, 0.1, 0.3, 3),
        "momentum_spread": (1.0, 0.1, 0, 3),
        "recovery_gain": (0.02, 0.005, 0, 1) if yearly else (0.2, 0.1, 0, 2),
        "recovery_sd": (0.4, 0.1, 0, 1),
    }
    if subject == "gap":  # it has no curve, and males recover by the constants of a fitted sex
        values |= dict.fromkeys(("world_share", "recovery_gain", "recovery_sd"), (0, 1, 0, 0))
    return values


class Trial:
    """The forecasts of one sex from `origin`, by a fit that ends then or shortly before."""

    def __init__(self, run, origin, sex, subject):
        assert run.settings.last_year <= origin <= LAST_CUTOFF
        self.sex, self.fitted = sex, sex if subject == "level" else "female"
        end_year = min(origin + YEARS_SCORED, run.panel.timeline[-1].end)
        settings = replace(run.settings, end_year=end_year)
        selection, whole = select(run.panel, settings), run.posteriors[self.fitted]
        few = replace(whole, world=whole.world[:DRAWS], countries=whole.countries[:, :DRAWS])
        gap_model = fit_gap_model(selection) if subject == "gap" else None
        run = replace(run, settings=settings, posteriors={self.fitted: few}, gap_model=gap_model)
        world = Batch.of(run, selection)
        rows = np.flatnonzero(selection.informing(sex)).tolist()
        known = select(run.panel, replace(settings, last_year=None)).panel.with_rows(rows)
        past = known.on_timeline(known.timeline.through(origin))
        self.series = replace(
            world, locations=past.locations, past=past.timeline, values=past.values, fitted=world
        )
        self.truth = known.values[sex][:, len(past.timeline) : len(self.series.timeline)].T
        self.draws = Draws(self.series, range(len(rows)), {})

    def crps(self, paths):
        """By horizon, without the bias of a small sample."""
        ordered, weights = np.sort(paths, axis=-1), 2 * np.arange(DRAWS) - DRAWS + 1
        error = np.abs(ordered - self.truth[..., np.newaxis].astype(np.float32)).mean(axis=-1)
        return (error - ordered @ weights.astype(np.float32) / (DRAWS * (DRAWS - 1))).mean(axis=1)

    @cached_property
    def classic(self):
        paths = [classic_paths(self.series, r, {}) for r in self.draws.rows]
        return self.crps(np.stack([own[self.sex] for own in paths], axis=1))

    def score(self):
        """Under the constants in force: the share of the classic CRPS, and coverage by horizon."""
        constants = {self.sex: CONSTANTS["gap"][self.series.step]}
        constants[self.fitted] = CONSTANTS["level"][self.series.step]
        background = self.series.world.once(Background)
        background.constants = constants
        trends, everyone = Trends(self.series), np.ones(len(self.draws.rows), dtype=bool)
        pools = {sex: Pool.of(f, everyone, constants[sex]) for sex, f in trends.filtered.items()}
        paths = Futures(trends, pools, self.draws).paths()[self.sex]
        rank = (paths < self.truth[..., np.newaxis].astype(np.float32)).sum(axis=-1)
        inside = np.clip(0.4 * (DRAWS + 1) + 0.5 - np.abs(rank - DRAWS / 2), 0, 1)
        return (self.crps(paths) / self.classic).mean(), inside.mean(axis=1)


def trials(step, subject, folder):
    """Yearly data give a forecast from every year, of each sex in turn, to meet more crises."""
    made = []
    for name, cutoff in product(DATA[step], range(FIRST_CUTOFF[subject][step], LAST_CUTOFF + 1, 5)):
        run = fitted(name, cutoff, folder, **SHORT_CHAINS)
        for origin in range(cutoff, min(cutoff + 5, LAST_CUTOFF + 1)) if step == 1 else [cutoff]:
            sexes = [("female", "male")[origin % 2]] if step == 1 else ["female", "male"]
            made += [
                Trial(run, origin, s, subject) for s in (["male"] if subject == "gap" else sexes)
            ]
    return made


def search(score, ranges):
    """Along each constant, and along the ridges where one makes up for another."""
    values = {name: first for name, (first, *_) in ranges.items()}
    directions = [{name: 1} for name in ranges] + [{up: 1, down: -1} for up, down in RIDGES]
    best, before = score(values), np.inf
    while best < before:
        before = best
        for direction, sign in product(directions, (1, -1)):
            while True:
                moved = {
                    n: round(values[n] + sign * way * ranges[n][1], 3)
                    for n, way in direction.items()
                }
                allowed = all(ranges[n][2] <= value <= ranges[n][3] for n, value in moved.items())
                if not allowed or (found := score(values | moved)) > best - LEAST_GAIN:
                    break
                values, best = values | moved, found
    return Constants(**values), best


def tune(step, subject, folder):
    cases, scores = trials(step, subject, folder), {}

    def score(values):
        if (constants := Constants(**values)) not in scores:
            with patch.dict(CONSTANTS[subject], {step: constants}):
                shares, coverages = zip(*(case.score() for case in cases), strict=True)
            miss = np.abs(np.mean(coverages, axis=0) - 0.8).mean()
            scores[constants] = np.mean(shares) + COVERAGE_WEIGHT * miss
        return scores[constants]

    chosen, best = search(score, grid(step, subject))
    shipped = CONSTANTS[subject][step]
    verdict = (
        "as shipped" if chosen == shipped else f"those shipped score {score(vars(shipped)):.4f}"
    )
    print(f"{subject}, step {step}: Constants{astuple(chosen)}, {best:.4f} ({verdict})", flush=True)
    CONSTANTS[subject][step] = chosen


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--steps", type=int, nargs="+", choices=DATA, default=list(DATA))
    parser.add_argument("--fits", type=Path, help="a folder in which the fits are kept")
    arguments = parser.parse_args()
    for step in arguments.steps:
        for subject in CONSTANTS:
            tune(step, subject, arguments.fits)
