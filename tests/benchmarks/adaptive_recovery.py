"""How crises have ended, and how well the adaptive method forecasts from within one.

    python tests/benchmarks/adaptive_recovery.py [--fits FOLDER] [--try REGAINING CATCHING_UP]

A case is a series that lies over 2 years below its trend when a forecast starts, HIV epidemics
included. Males follow from females. The recovery was chosen on the cases marked "tuning", which are
half the countries. "At once" is the same method with every crisis taken as sudden.

Then WPP 2024 is cut to a census in every tenth year, the last in the pandemic, to forecast 2023:
as own series, by the rule for the world's series, and with no year named.
"""

import argparse
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd

from engine.bayes.fit.gap_fit import fit_gap_model
from engine.bayes.project.adaptive import recovery
from engine.bayes.project.adaptive.constants import SUDDEN
from engine.bayes.project.adaptive.trends import Trends
from engine.bayes.project.batch import Batch
from engine.bayes.project.path import forecasts_of
from engine.bayes.selection import select
from engine.data.calendar import YEARS
from engine.scores import score_forecast
from tests.benchmarks.adaptive_scores import with_males_from_females
from tests.benchmarks.backtests import fitted, un_data

ORIGINS = {
    ("wpp2019", 1980): [1980, 1985],
    ("wpp2019", 1990): [1990, 1995],
    ("wpp2019", 2000): [2000, 2005],
    ("wpp2019", 2010): [2010, 2015],
    ("wpp2024", 1990): range(1990, 2000, 2),
    ("wpp2024", 2000): range(2000, 2010, 2),
    ("wpp2024", 2010): range(2010, 2016, 2),
}
"""By the fit that gives the curves."""
OTHER_ORIGINS = {
    ("wpp2008", 1995): [1995, 2000],
    ("wpp2024", 2010): [2015, 2016, 2017],
    ("decades", 2000): [2000],
}
YEARS_SCORED, LAST_YEAR, DEPTH, DRAWS = 10, 2020, 2.0, 400
AS_SHIPPED, AT_ONCE = {"SUDDEN": SUDDEN}, {"SUDDEN": 1e9}
ONSETS = [0, SUDDEN, 10, 20, np.inf]


def batch_from(run, origin, method):
    """The world of the fit, with its series carried on to `origin`; and all that was observed."""
    last = LAST_YEAR - (run.panel.timeline.step == 1)  # before the pandemic
    settings = replace(run.settings, method=method, end_year=min(origin + YEARS_SCORED, last))
    world = Batch.of(run, select(run.panel, settings))
    known = select(run.panel, replace(settings, last_year=None, end_year=2100)).panel
    past = known.on_timeline(known.timeline.through(origin))
    return replace(world, past=past.timeline, values=past.values, fitted=world), known


def prepared(run):
    run = with_males_from_females(run)
    whole = run.posteriors["female"]
    few = replace(whole, world=whole.world[:DRAWS], countries=whole.countries[:, :DRAWS])
    gap_model = fit_gap_model(select(run.panel, run.settings))
    return replace(run, posteriors={"female": few}, gap_model=gap_model)


def cases(run, origin, variants, tuned):
    (classic, known), (adaptive, _) = (batch_from(run, origin, m) for m in ("classic", "adaptive"))
    trends = adaptive.once(Trends)
    deep = {sex: deviations[:, -1] < -DEPTH for sex, deviations in trends.deviations.items()}
    models = {"classic": (classic, AS_SHIPPED)} | {
        name: (adaptive, c) for name, c in variants.items()
    }
    for row in np.flatnonzero(deep["female"] | deep["male"]):
        half = "other countries" if adaptive.locations[row].code // 2 % 2 else "tuning"
        part = half if tuned else "other cut-offs"
        for model, (batch, constants) in models.items():
            with patch.multiple(recovery, **constants):
                made = [each for each in forecasts_of(batch, row) if deep[each.sex][row]]
            for forecast in made:
                truth = known.values[forecast.sex][row, len(batch.past) : len(batch.timeline)]
                five = min(5 // batch.past.step, len(truth)) - 1
                scores = score_forecast(forecast, truth)
                inside = (scores["lower80"] <= truth) & (truth <= scores["upper80"])
                yield {
                    "part": part,
                    "model": model,
                    "onset": trends.onsets[forecast.sex][row],
                    "mae": np.abs(forecast.median - truth).mean(),
                    "crps": scores["crps"].mean(),
                    "bias": (forecast.median - truth).mean(),
                    "coverage80": 100 * inside.mean(),
                    "gain": truth[five] - forecast.history[-1],
                    "median gain": forecast.median[five] - forecast.history[-1],
                }


def censuses(run, year):
    """Of every other country that informs the fit."""
    world = Batch.of(
        run, select(run.panel, replace(run.settings, method="adaptive", end_year=2030))
    )
    unnamed = Batch.of(run, select(run.panel, replace(world.settings, crisis_years=())))
    panel, posterior = un_data("wpp2024"), run.posteriors["female"]
    for place in run.fits[0].locations[::2]:
        if not (whole := panel.series(place.key)):
            continue
        kept = {s: v.where((v.end <= year) & ((year - v.end) % 10 == 0)) for s, v in whole.items()}
        curves = {"female": posterior.countries[posterior.locations.index(place)]}
        own = world.beside(kept, curves, YEARS)
        rules = {"own": own, "world": replace(own, given={})}
        for rule, batch in (rules | {"unnamed": unnamed.beside(kept, curves, YEARS)}).items():
            for forecast in forecasts_of(batch, 0):
                truth, at = whole[forecast.sex].value[-1], 2023 - year - 1
                error, (lower, upper) = forecast.median[at] - truth, forecast.interval(80)
                scores = {"mae": abs(error), "bias": error}
                inside = 100 * (lower[at] <= truth <= upper[at])
                yield {"year": year, "rule": rule, **scores, "coverage80": inside}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fits", type=Path, help="a folder in which the fits are kept")
    parser.add_argument("--try", type=float, nargs=2, action="append", default=[], dest="tried")
    arguments = parser.parse_args()
    variants = {"adaptive": AS_SHIPPED, "at once": AT_ONCE}
    variants |= {f"{a:g}, {b:g}": {"REGAINING": a, "CATCHING_UP": b} for a, b in arguments.tried}
    records = []
    for origins in (ORIGINS, OTHER_ORIGINS):
        for (data, cutoff), years in origins.items():
            run = prepared(fitted(data, cutoff, arguments.fits, max_scans=10_000))
            for year in years:
                records += cases(run, year, variants, tuned=origins is ORIGINS)
    table = pd.DataFrame(records)
    groups = table.groupby(["part", "model"])
    print(groups[["mae", "crps", "bias", "coverage80"]].mean().assign(n=groups.size()).round(2))
    print("Gains in the next five years, by the years that the crisis took to come")
    groups = table.groupby([pd.cut(table["onset"], ONSETS), "model"], observed=True)
    print(groups[["gain", "median gain"]].quantile([0.5, 0.9, 1]).unstack().round(1))
    run = prepared(fitted("wpp2019", 2010, arguments.fits))
    table = pd.DataFrame(case for year in (2020, 2021, 2022) for case in censuses(run, year))
    print(table.groupby(["year", "rule"]).mean().round(2))
