"""Forecasts judged by a later revision of the data."""

from dataclasses import replace

import numpy as np
import pytest

from engine.analysis.validation.kept import keep_validation
from engine.analysis.validation.out_of_sample import validate
from engine.analysis.validation.revisions import as_judge, judge_cautions
from engine.cautions import warnings_among
from engine.data.calendar import Timeline
from engine.data.location import Location
from engine.errors import DataError, SettingsError
from engine.scores import summarise
from engine.storage.run_file import Study, load_study, save_study
from tests.support.bayes import FIVE_YEARLY, earlier_revision, quick_settings, small_panel

LATER, EARLIER = small_panel(), earlier_revision()
YEARLY = small_panel(timeline=Timeline(1950, 1, 74))


def test_a_five_year_period_is_the_mean_of_its_years_and_needs_them_all():
    values = {sex: v.copy() for sex, v in YEARLY.values.items()}
    values["male"][0, 2017 - 1950] = np.nan
    judge = as_judge(replace(YEARLY, values=values).with_rows(range(15, -1, -1)), EARLIER)
    assert judge.timeline == FIVE_YEARLY and judge.locations == EARLIER.locations
    mean = values["female"][:, 60:66] @ [0.1, 0.2, 0.2, 0.2, 0.2, 0.1]
    assert judge.values["female"][:, 12] == pytest.approx(mean)
    assert np.argwhere(np.isnan(judge.values["male"])).tolist() == [[0, 13]]


def test_every_tenth_year_is_judged_by_just_those_years():
    judge = as_judge(YEARLY, small_panel(timeline=Timeline(1950, 10, 6)))
    assert judge.values["male"] == pytest.approx(YEARLY.values["male"][:, ::10])


@pytest.mark.parametrize(
    ("later", "data", "words"),
    [
        (LATER, YEARLY, "or average the data into five-year periods"),
        (small_panel(("both",)), EARLIER, "is about both sexes"),
        (small_panel(locations=[Location("Atlantis")]), EARLIER, "none of the locations"),
        (small_panel(timeline=Timeline(1800, 1, 9)), EARLIER, "none of the periods"),
    ],
)
def test_a_revision_that_cannot_judge_is_refused(later, data, words):
    with pytest.raises(DataError, match=words):
        as_judge(later, data)


@pytest.mark.parametrize(
    ("later", "data", "words"),
    [
        (LATER, LATER, "same figures"),
        (EARLIER, LATER, "may be the earlier revision"),
        (small_panel(("male",)), EARLIER, "no values for females"),
    ],
)
def test_a_doubtful_revision_is_named(later, data, words):
    (warning,) = warnings_among(judge_cautions(as_judge(later, data), data, [2005]))
    assert words in warning


def test_the_whole_earlier_revision_is_fitted_and_the_later_one_scores_it(tmp_path):
    later, settings = LATER.with_rows(range(1, 16)), quick_settings(variance="constant")
    exact, typical = (
        validate(EARLIER, replace(settings, data_error=error), [2010], 2, 1, later=later)
        for error in ("none", "typical")
    )
    latvia = exact.records.query("model == 'bayes' and code == 428 and sex == 'male'")
    assert list(latvia["observed"]) == list(LATER.values["male"][LATER.row("428"), 12:])
    forecast = exact.by_method["classic"][2010].find("428", "male")
    assert np.array_equal(forecast.history, EARLIER.values["male"][EARLIER.row("428")])
    before, after = (summarise(each.records).set_index("model") for each in (exact, typical))
    assert before.loc["bayes", "n"] == 13 * 2 * 2
    assert after.loc["bayes", "coverage80"] > before.loc["bayes", "coverage80"] + 15
    assert "lacks 1 of the 16 locations" in " ".join(exact.cautions)
    assert "by 1.5 years on average" in exact.reach
    save_study(tmp_path / "v.h5", Study(validation=keep_validation(typical, EARLIER, settings)))
    kept = load_study(tmp_path / "v.h5").validation.result
    assert (kept.description, kept.reach) == (typical.description, typical.reach)
    assert "judged by" in kept.description and "typical data errors" in kept.description


def test_a_cut_off_after_which_the_revision_has_nothing_is_refused():
    with pytest.raises(SettingsError, match=r"judged through 2005-2010.* from 1965 to 2005"):
        validate(LATER, quick_settings(), [2010], 2, 1, later=EARLIER)
