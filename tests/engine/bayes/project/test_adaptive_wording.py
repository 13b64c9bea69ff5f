from dataclasses import astuple
from pathlib import Path

from engine.bayes.project.adaptive.constants import CONSTANTS
from engine.bayes.project.adaptive.wording import EQUATIONS, SCORES

MANUAL = (Path(__file__).parents[4] / "docs" / "methods-adaptive.md").read_text(encoding="utf-8")


def test_the_reports_equations_and_scores_are_the_manuals():
    for text in (*EQUATIONS, *(" | ".join(pair) for pair in SCORES.values())):
        assert text in MANUAL


def test_the_manual_has_the_constants_in_force():
    for subject, rows in CONSTANTS.items():
        for constants in rows.values():
            used = astuple(constants)[slice(1, -2) if subject == "gap" else slice(None)]
            assert " | ".join(f"{value:g}" for value in used) in MANUAL
