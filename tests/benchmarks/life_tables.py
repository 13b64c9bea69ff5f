"""Times life tables and regions by life table, in processor seconds.

The projection is made up: 2,000 yearly trajectories from 2024 to 2100, for both sexes.
"""

import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

import numpy as np

from engine.analysis.analyses import Analyses, region_forecasts
from engine.analysis.life_tables import recommended_life_tables
from engine.analysis.places.members import un_regions
from engine.data.built_in import locations
from engine.data.built_in.world_by_age import populations
from engine.data.calendar import Timeline
from engine.exports.cohort_tables import cohort_life_expectancy
from engine.exports.life_table_book import write_life_table_book
from engine.exports.rates_tables import life_tables
from engine.projection import Forecast
from engine.rates.cohorts import Cohorts
from engine.rates.fitting import fit_model
from engine.rates.settings import RatesSettings
from engine.storage.study import Study
from tests.support.analysis import run_of
from tests.support.rates import PLACE, both_sexes

TARGET = 2.0


def made_up_run():
    random, forecasts = np.random.default_rng(1), []
    for sex, level in (("female", 82), ("male", 77)):
        history = np.linspace(level - 15, level, 74)
        paths = (level + random.normal(0.13, 0.4, (2000, 77)).cumsum(axis=1)).astype(np.float32)
        for code in populations().values:
            place = locations.by_code(code)
            forecasts.append(Forecast(place, sex, Timeline(1950, 1, 151), history, paths))
    return run_of(*forecasts)


def timed(title, work, target=None):
    start = time.process_time()
    work()
    spent = time.process_time() - start
    print(f"{title:<58}{spent:>6.2f}{target or '':>8}")
    return bool(target) and spent > target


def main():
    run = made_up_run()
    results, single_ages = [], both_sexes(periods=55)

    def built_in():
        results.extend(recommended_life_tables(Study(run), PLACE.key))
        return [life_tables(result, None) for result in results]

    def own():
        fitted = fit_model(
            single_ages, ["female", "male"], RatesSettings("bayesian"), run.projection
        )
        return [life_tables(result, None) for result in fitted]

    print(f"{'Both sexes, with intervals':<58}{'s':>6}{'target':>8}")
    missed = timed("A country's life tables to 2100, built-in pattern", built_in, TARGET)
    missed |= timed("The same from own rates, at 101 single ages", own, TARGET)
    timed(
        "Cohort life expectancy at birth, built-in pattern",
        lambda: [cohort_life_expectancy(Cohorts(result, 0)) for result in results],
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "tables.xlsx"
        timed("The workbook of all years", lambda: write_life_table_book(path, results))
    world = replace(un_regions(run.projection.locations)[0], life_table=True)
    timed("The world by life table", lambda: region_forecasts(run, Analyses(), world))
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
