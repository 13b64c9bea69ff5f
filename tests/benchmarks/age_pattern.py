"""Scores the recommended forecast's age pattern alone, on all countries of WPP 2024.

Each is given the e0 that the UN's later rates have. The errors are those of the log rates below
age 95, with the pull towards the usual pattern and without it.
"""

import os
import sys
from pathlib import Path
from unittest.mock import patch

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

import numpy as np
import pandas as pd

from engine.data.built_in.world_by_age import death_rates
from engine.data.calendar import Timeline
from engine.projection import Forecast, Projection
from engine.rates.fitting import fit_model
from engine.rates.patterns import rotation
from engine.rates.patterns.built_in import built_in_rates
from engine.rates.settings import RatesSettings
from engine.rates.tables.life_table import life_expectancy
from tests.support.rates import ABRIDGED, un_rates

ROOT = Path(__file__).resolve().parents[2]
SHARED = Path(os.environ.get("LIFEGUI_REFERENCE_DATA", ROOT.parent / "shared"))
SEXES = ("female", "male")
# The first year forecast, and the first and last of those that are scored.
SPLITS = ((1985, 1990, 2005), (1975, 2005, 2020), (2000, 2005, 2020), (2020, 2095, 2100))


def errors(pair, tables, first, scored_from, end):
    """(sexes, ages, scored periods). From 2020 the built-in rates are the jump-off."""
    place, past = pair[0].location, (first - 1950) // 5
    columns = [f"{year}-{year + 5}" for year in range(1950, end, 5)]
    true = [table.loc[place.code, columns].to_numpy() for table in tables]
    forecasts = []
    for sex, rates in zip(SEXES, true, strict=True):
        e0, timeline = life_expectancy(rates, ABRIDGED, sex), Timeline(1950, 5, len(columns), 5)
        forecasts.append(Forecast(place, sex, timeline, e0[:past], e0[None, past:]))
    population = built_in_rates(place) if first == 2020 else pair
    settings = RatesSettings("bayesian", last_year=first, end_year=end)
    results = fit_model(population, SEXES, settings, Projection(tuple(forecasts), "UN"))
    scored = np.s_[:-2, (scored_from - end) // 5 :]
    return [
        np.abs(np.log(result.central_rates()[scored] / rates[scored]))
        for result, rates in zip(results, true, strict=True)
    ]


def main():
    paths = (SHARED / f"data/wpp2024/mx{sex}5.txt" for sex in "FM")
    tables = [pd.read_csv(path, sep="\t").set_index("country_code") for path in paths]
    pairs = zip(*(un_rates(SHARED, sex) for sex in SEXES), strict=True)
    pairs = [pair for pair in pairs if pair[0].location.code in death_rates().values]
    for split in SPLITS:
        for pull in (rotation._PULL, 0):
            with patch.object(rotation, "_PULL", pull):
                found = np.array([errors(pair, tables, *split) for pair in pairs])
            print(
                "From {}, {}-{}".format(*split),
                f"pull {pull:<3}: all {found.mean():.3f}, infants {found[:, :, 0].mean():.3f},",
                f"within a factor of five {(found[:, :, 0] < np.log(5)).mean():.1%}",
            )


if __name__ == "__main__":
    main()
