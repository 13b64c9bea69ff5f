import pandas as pd
import pytest

from engine.analysis.adjustments import shift
from engine.analysis.analyses import Analyses
from engine.bayes.fitting import start_run
from engine.cautions import has_kind
from engine.storage.run_file import Study, load_study, save_study
from lifegui.cli import main
from tests.support.bayes import quick_settings, small_panel, small_run
from tests.support.own import CASES

QUICK = ["--warm-up", "100", "--max-scans", "100", "--trajectories", "200", "--workers", "1"]
CENSUSES, DIP = CASES / "uneven-censuses.csv", CASES / "yearly-ending-in-a-dip.csv"


def command(*words):
    return main([str(word) for word in words])


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save_study(tmp_path / "run.h5", Study(small_run()))
    return tmp_path


def summary(name):
    assert command("export", name, "--out", "summary.csv") == 0
    return pd.read_csv("summary.csv", dtype=str)


def test_a_series_is_added_yearly_and_every_other_row_stays(capsys):
    assert command("add", "run.h5", CENSUSES, "--out", "new.h5") == 0
    assert "at 5 dates (1978 to 2022), and projected yearly" in capsys.readouterr().err
    before, after = summary("run.h5"), summary("new.h5")
    pd.testing.assert_frame_equal(after[: len(before)], before)
    assert after["period"][len(before) :].tolist() == [str(y) for y in range(2023, 2101)] * 2


def test_a_second_file_replaces_the_sex_that_it_has(folder):
    assert command("add", "run.h5", CENSUSES, "--out", "new.h5") == 0
    assert command("add", "new.h5", DIP, "--out", "newer.h5") == 0
    female, male = load_study(folder / "newer.h5").run.projection.forecasts[-2:]
    assert (female.history[-1], male.history[-1]) == (75.23, 63.7)


def test_a_file_without_a_name_takes_the_country_given_and_may_keep_its_earlier_years(folder):
    (folder / "own.csv").write_text("Year,Life expectancy\n2011,67\n2021,70\n")
    options = ["--country", "Nepal", "--sex", "female", "--keep-earlier"]
    assert command("add", "run.h5", "own.csv", *options, "--out", "new.h5") == 0
    past = load_study(folder / "new.h5").run.projection.find("524", "female").past
    assert (past[0].label, past[-1].label) == ("1952", "2021")


@pytest.mark.parametrize(
    ("run", "words"),
    [
        (lambda: small_run(("male",)), "is about females, but the world is fitted for males"),
        (lambda: start_run(small_panel(), quick_settings()), "lifegui resume run.h5"),
    ],
)
def test_a_refusal_writes_nothing(folder, capsys, run, words):
    save_study(folder / "run.h5", Study(run()))
    assert command("add", "run.h5", DIP, "--out", "new.h5") == 2
    assert words in capsys.readouterr().err and not (folder / "new.h5").exists()


def test_run_keeps_the_world_s_periods_also_for_a_series_given_in_them(folder):
    panel = small_panel(("female",))
    table = pd.DataFrame(panel.values["female"], columns=panel.timeline.labels)
    table.insert(0, "country_code", [place.code for place in panel.locations])
    table.to_csv("e0F.csv", index=False)
    rows = "A,2000-2005,60\nA,2005-2010,62\nA,2015-2020,65\nB,1999,60\nB,2009,63\nB,2019,65\n"
    (folder / "own.csv").write_text("Country,Period,Female life expectancy\n" + rows)
    options = ["--world", "e0F.csv", "--last-year", 2010, "--end-year", 2020, *QUICK]
    assert command("run", "own.csv", *options, "--out", "new.h5") == 0
    periods = summary("new.h5").groupby("location")["period"].agg(list)
    assert periods["A"] == periods["Japan"] == ["2010-2015", "2015-2020"]
    assert periods["B"] == [str(year) for year in range(2010, 2021)]


def test_that_the_rates_stopped_below_80_goes_with_every_export(folder, capsys):
    rates = CASES.parent / "rates" / "2-closed-75-79.csv.gz"
    assert command("add", "run.h5", rates, "--country", "Atlantis", "--out", "new.h5") == 0
    run = load_study(folder / "new.h5").run
    warned = {f.location for f in run.projection.forecasts if has_kind(f.cautions, "extended")}
    assert warned == {run.own[0].location}
    capsys.readouterr()
    summary("new.h5")
    assert capsys.readouterr().err.count("The detail by age stops at 79") == 1
    assert "stops at 79" in (folder / "summary.notes.txt").read_text(encoding="utf-8")


def test_an_adjustment_that_the_new_periods_undo_is_told_wherever_it_is_missed(folder, capsys):
    forecast = small_run().projection.forecasts[0]
    place, made = forecast.location, shift(forecast, 2, forecast.future[2], forecast.future[4])
    save_study(folder / "run.h5", Study(small_run(), Analyses((made,))))
    (folder / "own.csv").write_text(f"country,year,female e0\n{place.name},2020,70\n")
    for words in (
        ["add", "run.h5", "own.csv", "--out", "new.h5"],
        ["export", "new.h5", "--table", "bayeslife", "--sex", "female"],
        ["aggregate", "new.h5", "--members", place.name, "--equal"],
    ):
        assert command(*words) == 0
        assert f"Adjustments of {place.name} (females) are not applied" in capsys.readouterr().err
