"""The adaptive method against the classic one, out of sample.

    python tests/benchmarks/adaptive_scores.py [DATA-CUTOFF ...] [--short] [--fits FOLDER]

Each row gives MAE / CRPS / 80% coverage over all horizons. The targets are a CRPS of at most 0.90
of the classic one, and a coverage of 75 to 87% (from 2021, of 70% or more). Without names, such as
wpp2019-2000, all rows are scored. Fits go on to 2,500 scans, or with --short to 300.
"""

import argparse
from dataclasses import replace
from pathlib import Path

import pandas as pd

from engine.analysis.validation.out_of_sample import score_records
from engine.bayes.project.projecting import reproject
from engine.bayes.selection import select
from engine.scores import summarise
from tests.benchmarks.backtests import SHORT_CHAINS, fitted

YEARS_SCORED = {
    "wpp2008-1995": 10,
    "wpp2019-1980": 40,
    "wpp2019-1990": 20,
    "wpp2019-2000": 20,
    "wpp2019-2010": 10,
    "wpp2024-1990": 20,
    "wpp2024-2000": 19,
    "wpp2024-2010": 13,
    "wpp2024-2020": 3,
    "wpp2024-2021": 2,
    "decades-2000": 20,
}


def scores(run, years):
    """By sex and model."""
    settings = replace(run.settings, end_year=run.settings.last_year + years)
    classic, adaptive = (
        reproject(run, replace(settings, method=method)).projection
        for method in ("classic", "adaptive")
    )
    observed = select(run.panel, replace(settings, last_year=None)).panel
    records = pd.DataFrame(score_records(classic, adaptive, select(run.panel, settings), observed))
    return summarise(records, ["sex"]).set_index(["sex", "model"])


def with_males_from_females(run):
    settings = replace(run.settings, male_method="gap")
    posteriors = {"female": run.posteriors["female"]}
    return replace(run, settings=settings, fits=run.fits[:1], posteriors=posteriors)


def report(name, run):
    apart, joined = (
        scores(each, YEARS_SCORED[name]) for each in (run, with_males_from_females(run))
    )
    rows = {"females": apart.loc["female"], "males": apart.loc["male"]}
    for who, table in (rows | {"males from females": joined.loc["male"]}).items():
        classic, adaptive = table.loc["bayes"], table.loc["adaptive"]
        ratio, after_crisis = adaptive.crps / classic.crps, run.settings.last_year >= 2020
        covers = adaptive.coverage80 >= 70 if after_crisis else 75 <= adaptive.coverage80 <= 87
        cells = [f"{s.mae:.2f} / {s.crps:.2f} / {s.coverage80:.0f}" for s in (classic, adaptive)]
        remarks = ["MISSED"] * bool(ratio > 0.9 or not covers) + ["unconverged"] * (
            not run.converged
        )
        cells += [f"{ratio:.3f}", f"bias {classic.bias:+.2f}, {adaptive.bias:+.2f}", *remarks]
        print(name, who, *cells, sep=" | ", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=YEARS_SCORED)
    parser.add_argument("--short", action="store_true", help="chains too short to converge")
    parser.add_argument("--fits", type=Path, help="a folder in which the fits are kept")
    arguments = parser.parse_args()
    for name in arguments.names:
        data, cutoff = name.split("-")
        chains = SHORT_CHAINS if arguments.short else {"max_scans": 2500}
        report(name, fitted(data, int(cutoff), arguments.fits, **chains))
