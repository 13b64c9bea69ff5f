from dataclasses import astuple
from pathlib import Path

import pandas as pd
import pytest

from engine.bayes.project.adaptive.constants import CONSTANTS
from engine.bayes.project.adaptive.wording import EQUATIONS, SCORES_FILE, account

ROOT = Path(__file__).parents[4]
MANUAL = (ROOT / "docs" / "methods-adaptive.md").read_text(encoding="utf-8")
README = (ROOT / "README.md").read_text(encoding="utf-8")
DATA = {
    "WPP 2008": "wpp2008",
    "WPP 2019": "wpp2019",
    "WPP 2024, annual": "wpp2024",
    "WPP 2024, every tenth year": "decades",
}


def measured():
    """The cells of the manual's tables, by data, cut-off and sex."""
    cells = {}
    for key, rows in pd.read_csv(SCORES_FILE).groupby(["data", "cutoff", "years", "who"]):
        adaptive, classic = rows.sort_values("method").itertuples()
        scores = [f"{s.mae:.2f} / {s.crps:.2f} / {s.coverage80:.0f}" for s in (classic, adaptive)]
        cells[key] = [*scores, f"{adaptive.crps / classic.crps:.2f}"]
    return cells


def tabulated(markdown):
    """The same of a page, in which an empty cell repeats the one above."""
    cells, labels = {}, ["", "", ""]
    for line in markdown.splitlines():
        row = [cell.strip(" †‡") for cell in line.strip("|").split("|")]
        if len(row) > 4 and row[3][:1].isdigit() and row[3].count(" / ") == 2:
            labels = [new or above for new, above in zip(row, labels, strict=False)]
            data, span, who = labels
            source = DATA[data.removesuffix(", the paper's test")]
            cells[source, *map(int, span.split(",")), who.lower()] = row[3:]
    return cells


def test_the_manual_has_every_score_of_the_benchmark_and_no_other():
    assert tabulated(MANUAL) == measured()


def test_the_manual_names_the_one_fit_that_did_not_converge():
    rows = pd.read_csv(SCORES_FILE).query("not converged")
    assert set(zip(rows["data"], rows["cutoff"], strict=True)) == {("wpp2024", 2000)}
    assert "converged, but for that of WPP 2024's annual females to 2000" in MANUAL


def test_the_readme_quotes_the_benchmark():
    quoted, scores = tabulated(README), measured()
    assert len(quoted) == 4
    assert quoted == {key: scores[key][:2] for key in quoted}


@pytest.mark.parametrize(
    "key",
    [
        ("wpp2008", 1995, 10, "males"),
        ("wpp2019", 2000, 20, "females"),
        ("wpp2024", 2021, 2, "females"),
    ],
)
def test_the_report_quotes_the_benchmark(key):
    classic, adaptive, _ = measured()[key]
    assert f"{adaptive} against {classic} for {key[-1]}" in account(5)[-1]


def test_the_reports_equations_are_the_manuals():
    for equation in EQUATIONS:
        assert equation in MANUAL


def test_the_manual_has_the_constants_in_force():
    for subject, rows in CONSTANTS.items():
        for constants in rows.values():
            used = astuple(constants)[slice(1, -2) if subject == "gap" else slice(None)]
            assert " | ".join(f"{value:g}" for value in used) in MANUAL
