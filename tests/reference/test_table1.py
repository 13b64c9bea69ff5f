"""Table 1 of Raftery et al. (2013): males, fitted to 1990-1995, scored on the next ten years."""

import io
from contextlib import redirect_stdout
from unittest.mock import patch

import pandas as pd
import pytest

from engine.cautions import warnings_among
from lifegui.cli import main
from lifegui.commands import validate as command


@pytest.fixture(scope="module")
def experiment(shared):
    """What the command prints, and the validation behind that."""
    validate, results = command.validate, []

    def keeping(*arguments, **keywords):
        results.append(validate(*arguments, **keywords))
        return results[0]

    data = shared / "data" / "wpp2008" / "e0M.txt"
    options = ["--preset", "raftery2013", "--last-year", "1995", "--steps", "2"]
    with redirect_stdout(io.StringIO()) as printed, patch.object(command, "validate", keeping):
        assert main(["validate", str(data), *options, "--method", "adaptive"]) == 0
    table = pd.read_csv(io.StringIO(printed.getvalue()), index_col=["model", "measure"])
    return table["value"], results[0]


def test_the_papers_scores_are_reproduced(experiment):
    scores, validation = experiment
    assert not warnings_among(validation.cautions)
    published = {
        "n": (316, 0),
        "mae": (1.07, 0.05),
        "sape": (1.04, 0.06),
        "coverage95": (92.1, 2.5),
        "coverage90": (89.2, 2.5),
        "coverage80": (82.0, 2.5),
        "halfwidth95": (2.54, 0.15),
        "halfwidth90": (2.13, 0.12),
        "halfwidth80": (1.66, 0.10),
    }
    assert {measure: scores["bayes", measure] for measure in published} == {
        measure: pytest.approx(value, abs=tolerance)
        for measure, (value, tolerance) in published.items()
    }
    # In one test, so that parallel workers do not each repeat the fit.
    lower, upper = validation.by_method["classic"][1995].find("428", "male").interval(80)
    assert (lower[0], upper[0]) == pytest.approx((61.1, 64.4), abs=0.3), "Latvia, 1995-2000"
    # The paper has no such baselines; these are of an independent calculation.
    assert scores["un-medium", "mae"] == pytest.approx(1.21, abs=0.005)
    assert scores["mean-gain", "mae"] == pytest.approx(1.55, abs=0.005)
    # The adaptive method, from the same fit.
    assert scores["adaptive", "mae"] <= 0.93
    assert scores["adaptive", "crps"] <= min(0.70, 0.9 * scores["bayes", "crps"])
    assert 75 <= scores["adaptive", "coverage80"] <= 87
