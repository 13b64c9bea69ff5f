import numpy as np
import pytest

from engine.data.calendar import Period
from engine.data.location import Location
from engine.data.population import Population, joined
from engine.errors import DataError
from engine.loading import load_own_series, load_panel

ATLANTIS = Location("Atlantis")


def written(folder, rows, name="Peru"):
    lines = "".join(f"{name},{period},{value}\n" for period, value in rows.items())
    (folder / "own.csv").write_text("Country,Year,Female life expectancy\n" + lines)
    return [folder / "own.csv"]


@pytest.mark.parametrize("seed", range(10))
def test_no_date_is_dropped_however_uneven(tmp_path, seed):
    rng = np.random.default_rng(seed)
    years = np.sort(rng.choice(np.arange(1950, 2020), rng.integers(1, 9), replace=False))
    rows = {int(year): round(50 + (year - 1950) / 3, 1) for year in years}
    loaded = load_own_series(written(tmp_path, rows))
    assert loaded.series[0].values == {"female": {Period(y, y): v for y, v in rows.items()}}
    assert not [finding for finding in loaded.findings if finding.severity != "note"]
    values = load_panel(written(tmp_path, rows)).values["female"]
    assert values[np.isfinite(values)].tolist() == list(rows.values())


def test_years_and_periods_of_any_length_can_be_mixed(tmp_path):
    rows = {"1981": 60, "1990-1995": 62, "2001-2002": 64, "2010-2012": 66, "2019": 68}
    loaded = load_own_series(written(tmp_path, rows, "Atlantis"))
    (series,) = loaded.series
    assert [period.label for period in series.periods] == list(rows)
    assert [period.row_year for period in series.periods] == [1981, 1992, 2002, 2011, 2019]
    assert not series.notes


def test_of_two_periods_about_one_year_the_shorter_is_used_and_the_other_named(tmp_path):
    (series,) = load_own_series(written(tmp_path, {"2010-2012": 66, "2011": 66.5})).series
    assert series.values["female"] == {Period(2011, 2011): 66.5}
    assert "2010-2012" in series.notes[0]


def test_a_name_that_sounds_like_an_aggregate_is_an_own_series_all_the_same(tmp_path):
    (series,) = load_own_series(written(tmp_path, {2000: 60, 2010: 63}, "Europe")).series
    assert series.location == Location("Europe")


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({}, "Atlantis has no value"),
        ({Period(2000, 2000): 721.0}, "Atlantis, males, 2000: 721 cannot be a life expectancy"),
        ({Period(2000, 2000): np.nan}, "cannot be a life expectancy"),
        ({Period(2000, 2002): 60, Period(2001, 2001): 61}, "both stand at 2001"),
    ],
)
def test_an_impossible_series_is_refused(values, words):
    with pytest.raises(DataError, match=words):
        Population.of(ATLANTIS, {"male": values}, "typed")


def test_a_later_series_replaces_only_the_sexes_that_it_has():
    year = Period(2000, 2000)
    first = Population.of(ATLANTIS, {"female": {year: 60}, "male": {year: 55}}, "a.csv")
    (series,) = joined([first], [Population.of(ATLANTIS, {"male": {year: 57}}, "b.csv")])
    assert series.values == {"female": {year: 60}, "male": {year: 57}}
    assert series.source == "a.csv; b.csv"
    assert joined([series], [first])[0].series == first.series
