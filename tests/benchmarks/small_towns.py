"""The recommended forecast by age of simulated towns, whose true death rates are known.

    python tests/benchmarks/small_towns.py RUN.h5 [SEED ...]

Twenty towns of 5,000 to 25,000 people have ten years of deaths. Each seed makes other towns.
"""

import argparse
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from engine.analysis.life_tables import recommended_life_tables
from engine.bayes.methods import METHODS
from engine.bayes.project.projecting import reproject, with_own
from engine.data.population import joined
from engine.loading import load_own_series
from engine.storage.run_file import Study, load_study
from tests.support.towns import person_years, towns, true_rates

YEARS, AGES = (2020, 2029), (0, 65)


def truth(sex, year, age):
    return person_years(true_rates(sex.capitalize(), year)[age:]).sum()


def populations(seed):
    with TemporaryDirectory() as folder:
        towns(seed=seed).to_csv(path := Path(folder, "towns.csv"), index=False)
        return joined((), load_own_series([path]).series)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("run_file", type=Path)
    parser.add_argument("seeds", nargs="*", type=int, default=[100, 200, 300])
    arguments = parser.parse_args()
    world = load_study(arguments.run_file).run
    for method in METHODS:
        world = reproject(world, replace(world.settings, method=method, end_year=2035))
        results = []
        for seed in arguments.seeds:
            study = Study(with_own(world, populations(seed)))
            for town in study.run.own:
                results += recommended_life_tables(study, town.location.key, YEARS[-1])
        for age in AGES:
            bounds = np.array([r.life_expectancy(age).quantiles([0.1, 0.5, 0.9]) for r in results])
            for year in YEARS:
                low, median, high = bounds[:, :, year - YEARS[0]].T
                true = np.array([truth(result.data.sex, year, age) for result in results])
                held, errors = (low <= true) & (true <= high), median - true
                scores = f"MAE {np.abs(errors).mean():.2f}, bias {errors.mean():+.2f}"
                print(f"{method}, e{age} in {year}: {scores}, 80% held {held.mean():.0%}")
