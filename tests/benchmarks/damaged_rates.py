"""Measures the age-specific models on HMD data that are cut, thinned or short, and their intervals.

Name the parts to run, of `old-ages`, `thinned`, `short`, `intervals` and `thinned-intervals`.
Without a name, all run. `--seed N` starts the eight seeds at N; `--people N` is for each sex.
"""

import argparse
import os
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

import numpy as np

from engine.errors import LifeGUIError
from engine.rates.backtest import backtest
from engine.rates.catalogue import extrapolations
from engine.rates.fitting import fit_model
from engine.rates.preparation import cut_years
from engine.rates.settings import RatesSettings
from engine.rates.tables.gate import life_expectancy_at_birth
from tests.support.damage import stopping_at, thinned
from tests.support.rates import HMD_CODES, hmd, un_rates

ROOT = Path(__file__).resolve().parents[2]
SHARED = Path(os.environ.get("LIFEGUI_REFERENCE_DATA", ROOT.parent / "shared"))
SEXES = ["female", "male"]
QUICK = RatesSettings(trajectories=100, error_rounds=0)
OLD_AGE_TARGETS = {85: 0.15, 80: 0.3, 75: 0.5}
THINNED_TARGET = 1.5


def population(code, first, last):
    return [cut_years(data, first, last) for data in hmd(SHARED, code)]


def old_ages():
    sets = {
        "HMD": [data for code in HMD_CODES for data in population(code, 1950, None)],
        "UN": [data for sex in SEXES for data in un_rates(SHARED, sex)],
    }
    missed = False
    for name, series in sets.items():
        whole = np.concatenate([life_expectancy_at_birth(data)[0] for data in series])
        for age, target in OLD_AGE_TARGETS.items():
            cut = np.concatenate([life_expectancy_at_birth(stopping_at(d, age))[0] for d in series])
            errors = np.abs(cut - whole)
            missed |= errors.mean() > target
            print(f"{name}, cut at {age}: mean {errors.mean():.2f}, most {errors.max():.1f}")
    return missed


def thinned_counts(people, seeds):
    """The first forecast is compared with that of all the data."""
    missed = False
    for key, model in extrapolations().items():
        errors = []
        for code in HMD_CODES:
            whole = population(code, 1990, 2019)
            settings = replace(QUICK, model=key, end_year=whole[0].timeline[-1].end + 1)
            firsts = [
                [result.central()[0] for result in fit_model(data, SEXES, settings)]
                for data in (
                    whole,
                    *([thinned(d, people, seed) for d in whole] for seed in seeds),
                )
            ]
            errors.append(np.abs(np.subtract(firsts[1:], firsts[0])).ravel())
        errors = np.array(errors)
        over = [
            code for code, own in zip(HMD_CODES, errors, strict=True) if own.max() > THINNED_TARGET
        ]
        missed |= bool(over)
        print(
            f"{model.title:<38} mean {errors.mean():.2f}, most {errors.max():.2f}; "
            f"{(errors > THINNED_TARGET).sum()} of {errors.size} over {THINNED_TARGET}",
            *over,
        )
    return missed


def short_series():
    """Ten years, forecast to 2100."""
    missed = False
    for key, model in extrapolations().items():
        gains, withheld = [], 0
        for code in HMD_CODES:
            for first in (1990, 2004):
                data = population(code, first, first + 9)
                try:
                    results = fit_model(data, SEXES, replace(QUICK, model=key))
                except LifeGUIError:
                    withheld += 1
                else:
                    gains += [result.central()[-1] - result.central()[0] for result in results]
        missed |= withheld > 0 or min(gains) < 0
        print(f"{model.title:<38} gains {min(gains):.1f} to {max(gains):.1f}; {withheld} withheld")
    return missed


def intervals():
    """The share of 80% intervals that held e0, 1, 5, 10 and 20 years after each year from 1970."""
    direct = replace(QUICK, model="direct-extrapolation", trajectories=200, error_rounds=20)
    others = ("lee-carter-common", "lee-carter-regression", "li-lee")
    choices = [direct, replace(direct, paper_intervals=True)]
    choices += [replace(direct, model=key) for key in others]
    shares = []
    for settings in choices:
        tables = [
            backtest(population(code, 1950, 2019), SEXES, [settings], 49).table.set_index("horizon")
            for code in ("SWE", "JPN", "USA", "GBRTENW")
        ]
        shares.append(np.mean([table.coverage80[[1, 5, 10, 20]] for table in tables], axis=0))
        name = settings.title + ", the paper's" * settings.paper_intervals
        print(f"{name:<38}", *(f"{share:3.0f}" for share in shares[-1]))
    for code in ("BGR", "EST", "HUN", "LVA", "RUS", "UKR"):
        data = population(code, 1950, 2019)
        table = backtest(data, SEXES, [direct], data[0].timeline[-1].end - 1980).table
        held = table.set_index("horizon").coverage80[[1, 5, 10, 20]]
        print(f"{f'{direct.title}, {code} from 1980':<38}", *(f"{share:3.0f}" for share in held))
    return not all(70 <= share <= 90 for share in shares[0][1:3])


def thinned_intervals(people, seeds):
    """The share of Lee-Miller's 80% intervals that held the whole population's e0."""
    held = {"Whole": [], "Thinned": []}
    for code in HMD_CODES:
        for last, seed in zip(range(1982, 2004, 3), seeds, strict=True):
            true = [life_expectancy_at_birth(d)[0] for d in population(code, last + 1, last + 10)]
            settings = replace(QUICK, model="lee-miller", end_year=last + 10, trajectories=500)
            whole = population(code, last - 29, last)
            few = [thinned(data, people, seed) for data in whole]
            for name, data in (("Whole", whole), ("Thinned", few)):
                for result, actual in zip(fit_model(data, SEXES, settings), true, strict=True):
                    lower, upper = result.life_expectancy().interval(80)
                    held[name].append((lower <= actual) & (actual <= upper))
    for name, own in held.items():
        print(f"{name}, after 1, 5 and 10 years:", *(100 * np.mean(own, axis=0)[[0, 4, 9]]).round())
    return False


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--people", type=int, default=25_000)
    options = parser.parse_args()
    sample = options.people, range(options.seed, options.seed + 8)
    parts = {
        "old-ages": old_ages,
        "thinned": partial(thinned_counts, *sample),
        "short": short_series,
        "intervals": intervals,
        "thinned-intervals": partial(thinned_intervals, *sample),
    }
    return int(sum(parts[name]() for name in options.parts or parts) > 0)


if __name__ == "__main__":
    sys.exit(main())
