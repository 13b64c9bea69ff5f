"""Forecasts from an earlier revision of the UN's estimates, judged by WPP 2024.

    python tests/benchmarks/real_time.py [--fits FOLDER]

First it estimates the constants of the typical error, from the revisions of the last periods of
WPP 2008 and WPP 2019: from each, and from both.
Then it scores default runs of all countries, both sexes, also with the constants of the other
revision alone. WPP 2024 has no whole period after WPP 2019, so 2020-2023 stands in for 2020-2025.
"""

import argparse
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
from scipy.optimize import minimize, minimize_scalar

from engine.analysis.validation.revisions import as_judge
from engine.bayes.methods import METHODS
from engine.bayes.project import data_errors
from engine.bayes.project.projecting import reproject
from engine.bayes.selection import select
from engine.bayes.settings import Settings
from engine.scores import score_forecast, summarise
from tests.benchmarks.backtests import default_run, un_data

EARLIER, SEXES = ("wpp2008", "wpp2019"), ("female", "male")
# The last period of WPP 2008 was not over when it was published.
STARTS = [("wpp2008", 2005), ("wpp2008", None), ("wpp2019", None)]
SOUTHERN_AFRICA = ("72", "426", "710", "716", "748")


def revisions(name):
    """For each country: its last female level, how each sex was revised, and the later gains."""
    data = select(un_data(name), Settings()).panel
    judge, last = as_judge(un_data("wpp2024"), data), len(data.timeline) - 1
    data = data.with_rows([data.row(place.key) for place in judge.locations])
    table = {sex: judge.values[sex][:, last] - data.values[sex][:, last] for sex in SEXES}
    later = judge.values["female"][:, last + 1 :].T - judge.values["female"][:, last]
    gains = {5 * (periods + 1): gain for periods, gain in enumerate(later)}
    return pd.DataFrame({"level": data.values["female"][:, last]} | table | gains)


def sizes(table):
    """By maximum likelihood."""
    errors = table[list(SEXES)].to_numpy().T

    def scales(line):
        with patch.multiple(data_errors, SLOPE=line[0], EXACT_AT=line[1]):
            return data_errors.scale_at(table["level"].to_numpy())

    def misfit(line):
        return (np.log(scales(line)) + np.abs(errors) / scales(line)).mean()

    line = minimize(misfit, [0.2, 95], method="Nelder-Mead").x
    shared = np.corrcoef(errors / scales(line))[0, 1]
    largest = np.abs(errors).max()
    return {"SLOPE": line[0], "EXACT_AT": line[1], "SHARED": shared, "LARGEST_ERROR": largest}


def fading(table):
    """A country that was revised upwards gained less than others of its published level."""
    years = np.array([column for column in table if isinstance(column, int)])
    terms = np.column_stack([np.vander(table["level"], 3), table["female"]])
    left = 1 + np.linalg.lstsq(terms, table[years])[0][-1]

    def misfit(time):
        with patch.object(data_errors, "FADING_YEARS", time):
            return ((data_errors.share_left(years) - left) ** 2).sum()

    print("Share of a revision that is left, by years:", years, left.round(2))
    return minimize_scalar(misfit, bounds=(1, 500)).x


def truth(forecast):
    """None for a location that WPP 2024 lacks."""
    later = un_data("wpp2024")
    if (row := later.row(forecast.location.key)) is None:
        return None
    years, values = later.timeline.starts, later.values[forecast.sex][row]
    weights = [
        ((years >= p.start) & (years <= p.end)) / (1 + np.isin(years, (p.start, p.end)))
        if p.end <= years[-1]
        else years >= p.start
        for p in forecast.future
    ]
    return np.array([np.average(values, weights=each) for each in weights])


def records(run, model, **settings):
    end_year = max(2020, run.panel.timeline[-1].end + 5)
    projection = reproject(run, replace(run.settings, end_year=end_year, **settings)).projection
    return pd.concat(
        pd.DataFrame(score_forecast(f, seen)).assign(
            model=model, key=f.location.key, start=f.history[-1]
        )
        for f in projection.forecasts
        if (seen := truth(f)) is not None
    )


def report(name, run, other_constants):
    tables = [
        records(run, f"{method}, {error}", method=method, data_error=error)
        for method in METHODS
        for error in ("none", "typical")
    ]
    with patch.multiple(data_errors, **other_constants):
        model = "adaptive, the other revision's constants"
        tables.append(records(run, model, method="adaptive", data_error="typical"))
    table = pd.concat(tables, ignore_index=True)
    informing = [place.key for place in run.fits[0].locations]
    for who, rows in {
        "all": table,
        "informing the model": table[table["key"].isin(informing)],
        "starting above 80": table[table["start"] > 80],
        "southern Africa": table[table["key"].isin(SOUTHERN_AFRICA)],
    }.items():
        shown = ["model", "n", "mae", "coverage80", "halfwidth80", "intervalscore80", "coverage95"]
        print(f"\n{name}, {who}\n{summarise(rows)[shown].round(2).to_string(index=False)}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fits", type=Path, help="a folder in which the fits are kept")
    folder = parser.parse_args().fits
    tables = {name: revisions(name) for name in EARLIER}
    constants = {name: sizes(table) for name, table in tables.items()}
    both = sizes(pd.concat(tables.values())) | {"FADING_YEARS": fading(tables[EARLIER[0]])}
    shipped = {name: getattr(data_errors, name) for name in both}
    print(pd.DataFrame(constants | {"both": both, "shipped": shipped}).round(3))
    for name, cutoff in STARTS:
        other = next(constants[each] for each in EARLIER if each != name)
        report(f"{name} through {cutoff or 'its end'}", default_run(name, folder, cutoff), other)
