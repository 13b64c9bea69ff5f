from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from engine.analysis.validation.out_of_sample import validate
from engine.data.calendar import Timeline
from engine.errors import SettingsError
from engine.progress import Cancelled
from engine.scores import summarise
from tests.support.bayes import quick_settings, small_panel

PANEL = small_panel(("male",))
PANEL.values["male"][PANEL.row("76"), -1] = np.nan
SETTINGS = quick_settings(variance="constant")


@cache
def two_cutoffs():
    return validate(PANEL, SETTINGS, [2012, 2000], 3, workers=1)


def test_the_held_back_values_of_informing_countries_are_scored():
    records = two_cutoffs().records
    counts = summarise(records, ["cutoff"]).query("model == 'bayes'")
    assert dict(zip(counts["cutoff"], counts["n"], strict=True)) == {2000: 14 * 3, 2010: 14 * 2 - 1}
    assert not {"Kenya", "Monaco"} & set(records["location"])
    assert set(records.query("location == 'Chile'")["region"]) == {
        "Latin America and the Caribbean"
    }
    assert "The data holds only 2 periods after 2010." in two_cutoffs().cautions
    assert any("Fit to 2000: Not converged" in caution for caution in two_cutoffs().cautions)


def test_each_record_pairs_a_forecast_with_the_value_of_its_own_period():
    india = PANEL.values["male"][PANEL.row("356")]
    rows = two_cutoffs().records.query("code == 356 and cutoff == 2000 and horizon == 10")
    medians = dict(zip(rows["model"], rows["median"], strict=True))
    assert set(rows["period"]) == {"2005-2010"} and set(rows["observed"]) == {india[11]}
    assert (
        medians["bayes"] == two_cutoffs().by_method["classic"][2000].find("356", "male").median[1]
    )
    assert medians["mean-gain"] == pytest.approx(india[9] + 2 * (india[9] - india[0]) / 9)


def test_held_back_values_never_reach_the_fit():
    settings = quick_settings()
    changed = replace(PANEL, values={"male": PANEL.values["male"] + 9 * (np.arange(14) >= 12)})
    one, other = (validate(panel, settings, [2010], 2, 1).records for panel in (PANEL, changed))
    assert one[["median", "sd"]].equals(other[["median", "sd"]])
    assert np.allclose(other["observed"] - one["observed"], 9)


def test_annual_data_averaged_into_periods_is_scored_on_those_averages():
    annual = small_panel(("male",), Timeline(1970, 1, 51))
    records = validate(annual, replace(SETTINGS, five_year_means=True), [2015], 1, 1).records
    row = records.query("code == 356").iloc[0]
    assert row["period"] == "2015-2020"
    years = annual.values["male"][annual.row("356"), 45:]
    assert row["observed"] == pytest.approx(years @ [0.1, 0.2, 0.2, 0.2, 0.2, 0.1])


@pytest.mark.parametrize(
    ("cutoff", "steps", "cause"),
    [
        (2020, 1, "nothing to score. Choose a year from 1965 to 2015"),
        (1900, 1, "too little to fit"),
        (2000, 0, "1 or more"),
    ],
)
def test_a_bad_cut_off_is_refused_before_any_fit(cutoff, steps, cause):
    def progress(fraction, message):
        raise Cancelled

    with pytest.raises(SettingsError, match=cause):
        validate(PANEL, SETTINGS, [1990, cutoff], steps, 1, progress)
