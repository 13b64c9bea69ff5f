import io

import pandas as pd
import pytest

from lifegui.cli import main
from tests.support.bayes import earlier_revision, small_panel

QUICK = ["--warm-up", "100", "--max-scans", "100", "--trajectories", "200", "--workers", "1"]


@pytest.fixture
def validate(tmp_path, capsys):
    panel = small_panel(("male",))
    codes = pd.Index([place.code for place in panel.locations], name="country_code")
    data = tmp_path / "e0M.txt"
    pd.DataFrame(panel.values["male"], codes, panel.timeline.labels).to_csv(data, sep="\t")
    return lambda *words: (main(["validate", str(data), *QUICK, *words]), capsys.readouterr())


def test_scores_are_printed_as_model_measure_value(validate):
    status, printed = validate("--last-year", "2005", "--steps", "3")
    assert status == 0 and "Not converged" in printed.err
    assert printed.out.startswith("model,measure,value\nbayes,n,42\n")
    measures = pd.read_csv(io.StringIO(printed.out)).groupby("model")["measure"].agg(set)
    intervals = {f"{name}{p}" for name in ("coverage", "halfwidth") for p in (80, 90, 95)}
    assert measures["bayes"] - measures["mean-gain"] == {"sape", *intervals}
    assert measures["un-medium"] == {"n", "mae", "rmse", "bias", "crps"}


def test_the_adaptive_method_adds_its_scores_and_leaves_the_others(validate):
    plain, both = (
        validate("--last-year", "2005", *words)[1] for words in ([], ["--method", "adaptive"])
    )
    others = [line for line in both.out.splitlines() if not line.startswith("adaptive,")]
    assert others == plain.out.splitlines()
    scores = pd.read_csv(io.StringIO(both.out), index_col=["model", "measure"])["value"]
    assert list(scores["adaptive"].index) == list(scores["bayes"].index)
    assert scores["adaptive", "crps"] != scores["bayes", "crps"]
    assert "constants were chosen" in both.err and "constants were chosen" not in plain.err


def test_several_cut_offs_can_be_scored_by_horizon(validate):
    _, printed = validate("--last-year", "2015", "--also-last-year", "2000", "--by", "horizon")
    counts = pd.read_csv(io.StringIO(printed.out)).query("model == 'bayes' and measure == 'n'")
    assert dict(zip(counts["horizon"], counts["value"], strict=True)) == {5: 28, 10: 14}


@pytest.mark.parametrize(
    ("words", "cause"), [([], "--last-year 1995"), (["--last-year", "2020"], "nothing to score")]
)
def test_a_missing_or_useless_cut_off_is_refused(validate, words, cause):
    status, printed = validate(*words)
    assert status == 2 and cause in printed.err and not printed.out


def test_a_later_revision_in_two_files_judges_all_that_follows_the_data(tmp_path, capsys):
    def written(panel, folder):
        (tmp_path / folder).mkdir()
        codes = pd.Index([place.code for place in panel.locations], name="country_code")
        for sex, values in panel.values.items():
            path = tmp_path / folder / f"e0{sex[0].upper()}.txt"
            pd.DataFrame(values, codes, panel.timeline.labels).to_csv(path, sep="\t")
            yield str(path)

    judges = [word for path in written(small_panel(), "later") for word in ("--judge-by", path)]
    words = [*written(earlier_revision(), "earlier"), *judges, "--data-error", "typical"]
    assert main(["validate", *words, *QUICK, "--by", "horizon"]) == 0
    printed = capsys.readouterr()
    counts = pd.read_csv(io.StringIO(printed.out)).query("model == 'bayes' and measure == 'n'")
    assert dict(zip(counts["horizon"], counts["value"], strict=True)) == {5: 28, 10: 28}
    assert "bayes,intervalscore80," in printed.out
    assert "Fitted through 2010, and judged by" in printed.err
    assert "With typical data errors" in printed.err and "by 1.5 years" in printed.err
