"""The adaptive method against the classic one, out of sample.

    python tests/benchmarks/adaptive_scores.py [DATA-CUTOFF ...] [--short] [--fits FOLDER]

Each row gives MAE / CRPS / 80% coverage over all horizons. The targets are a CRPS of at most 0.90
of the classic one, and a coverage of 75 to 87% (from 2021, of 70% or more). Without names, such as
wpp2019-2000, all rows are scored. Fits go on to 10,000 scans, or with --short to 300.

The scores replace those of the same names in resources/adaptive_scores.csv, which the report
quotes, and to which a test holds the README and the manual. With --short they are only printed.
"""

import argparse
from dataclasses import replace
from pathlib import Path

import pandas as pd

from engine.analysis.validation.out_of_sample import score_records
from engine.bayes.methods import METHODS
from engine.bayes.project.adaptive.wording import SCORES_FILE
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
    projections = {m: reproject(run, replace(settings, method=m)).projection for m in METHODS}
    observed = select(run.panel, replace(settings, last_year=None)).panel
    records = pd.DataFrame(score_records(projections, select(run.panel, settings), observed))
    return summarise(records, ["sex"]).set_index(["sex", "model"])


def with_males_from_females(run):
    settings = replace(run.settings, male_method="gap")
    posteriors = {"female": run.posteriors["female"]}
    return replace(run, settings=settings, fits=run.fits[:1], posteriors=posteriors)


def score_table(name, run):
    """A row for each method, of females, males, and males who follow from females."""
    data, cutoff = name.split("-")
    years = YEARS_SCORED[name]
    apart, joined = (scores(each, years) for each in (run, with_males_from_females(run)))
    groups = {"females": apart.loc["female"], "males": apart.loc["male"]}
    return pd.DataFrame(
        {"data": data, "cutoff": int(cutoff), "years": years, "who": who, "method": method}
        | table.loc[model, ["mae", "crps", "coverage80", "bias"]].to_dict()
        | {"converged": run.converged}
        for who, table in (groups | {"males from females": joined.loc["male"]}).items()
        for method, model in (("classic", "bayes"), ("adaptive", "adaptive"))
    )


def report(name, table):
    for who, rows in table.groupby("who"):
        classic, adaptive = rows.itertuples()
        ratio, after_crisis = adaptive.crps / classic.crps, adaptive.cutoff >= 2020
        covers = adaptive.coverage80 >= 70 if after_crisis else 75 <= adaptive.coverage80 <= 87
        cells = [f"{s.mae:.2f} / {s.crps:.2f} / {s.coverage80:.0f}" for s in (classic, adaptive)]
        remarks = ["MISSED"] * (ratio > 0.9 or not covers) + ["unconverged"] * (
            not adaptive.converged
        )
        cells += [f"{ratio:.3f}", f"bias {classic.bias:+.2f}, {adaptive.bias:+.2f}", *remarks]
        print(name, who, *cells, sep=" | ", flush=True)


def keep(table):
    row = ["data", "cutoff", "who", "method"]
    tables = [table, pd.read_csv(SCORES_FILE)] if SCORES_FILE.exists() else [table]
    kept = pd.concat(tables).drop_duplicates(row).sort_values(row)
    kept.to_csv(SCORES_FILE, index=False, float_format="%.5f", lineterminator="\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=YEARS_SCORED)
    parser.add_argument("--short", action="store_true", help="chains too short to converge")
    parser.add_argument("--fits", type=Path, help="a folder in which the fits are kept")
    arguments = parser.parse_args()
    for name in arguments.names:
        data, cutoff = name.split("-")
        chains = SHORT_CHAINS if arguments.short else {"max_scans": 10_000}
        table = score_table(name, fitted(data, int(cutoff), arguments.fits, **chains))
        report(name, table)
        if not arguments.short:
            keep(table)
