"""Scores the recommended forecast against the extrapolating models, on years that were held back.

Ten HMD populations, both sexes, fitted from 1958 through each starting year and scored for up to 20
years. The Bayesian model learns the world from WPP 2019, through the starting year only.
"""

import os
import sys
from dataclasses import replace
from pathlib import Path

from engine.bayes.methods import METHODS

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

import numpy as np
import pandas as pd

from engine.analysis.validation.past_projections import PastProjector
from engine.bayes.fitting import run_to_end
from engine.bayes.settings import Settings
from engine.data.built_in import locations
from engine.loading import load_panel
from engine.progress import ignore_progress
from engine.rates.fitting import fit_models
from engine.rates.preparation import prepare
from engine.rates.settings import RatesSettings
from engine.rates.tables.surface import observed_life_expectancy
from engine.scores import score_forecast
from tests.support.rates import HMD_CODES, hmd

ROOT = Path(__file__).resolve().parents[2]
SHARED = (ROOT / os.environ.get("LIFEGUI_REFERENCE_DATA", "../shared")).resolve()
STARTS, YEARS, SEXES = (1985, 1990, 2000), 20, ("female", "male")
RIVALS = (
    "lee-carter",
    "lee-miller",
    "booth-maindonald-smith",
    "hyndman-ullah-weighted",
    "li-lee",
    "direct-extrapolation",
)
EASTERN = {"BGR", "EST", "HUN", "LVA", "RUS", "UKR"}


def scores(result, data):
    observed = prepare(data, replace(result.settings, last_year=result.settings.end_year))
    count = len(result.future)
    rates = observed.rates[:, -count:]
    errors = np.abs(np.log(np.where(rates > 0, rates, np.nan) / result.central_rates()))
    found = score_forecast(result.life_expectancy(), observed_life_expectancy(observed, 0)[-count:])
    return pd.DataFrame(found).assign(log_rates=np.nanmean(errors, axis=0))


def main():
    panel = load_panel([SHARED / f"data/wpp2019/e0{sex}.txt" for sex in "FM"])
    records = []
    for start in STARTS:
        settings = Settings(last_year=start, end_year=start + YEARS, trajectories=1000)
        run = run_to_end(panel, settings)
        projectors = {m: PastProjector(panel, replace(settings, method=m), run) for m in METHODS}
        base = RatesSettings(first_year=1958, last_year=start, smooth_old_ages=True)
        for code in HMD_CODES:
            place = locations.resolve(code)
            population = [replace(data, location=place) for data in hmd(SHARED, code)]
            end = min(start + YEARS, population[0].timeline[-1].end, 2019)
            own = replace(base, model="bayesian", end_year=end)
            fits = {key: ([replace(own, model=key)], None) for key in RIVALS}
            for method, projector in projectors.items():
                known = [prepare(data, own) for data in population]
                world_end = replace(own, end_year=start + YEARS)
                fits[method] = ([own], projector(known, world_end, ignore_progress))
            for name, (choices, projection) in fits.items():
                results, failures = fit_models(population, SEXES, choices, projection)
                for failure in failures:
                    print(f"{code}, {start}, {name}: {failure.reason}")
                for result, data in zip(results, population, strict=False):
                    group = "eastern" if code in EASTERN else "other"
                    records.append(
                        scores(result, data).assign(model=name, group=group, start=start)
                    )
    table = pd.concat(records)
    for keys in (["model"], ["group", "model"], ["start", "model"]):
        print(summary(table, keys), end="\n\n")


def summary(table, keys):
    table = table.assign(
        mae=(table["observed"] - table["median"]).abs(),
        within80=100 * table["observed"].between(table["lower80"], table["upper80"]),
    )
    means = table.groupby(keys, sort=False)[["mae", "crps", "within80", "log_rates"]].mean()
    return means.round(2).sort_index(level=0, sort_remaining=False).to_string()


if __name__ == "__main__":
    main()
