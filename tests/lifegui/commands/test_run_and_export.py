import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from engine.analysis.adjustments import shift
from engine.analysis.analyses import Analyses
from engine.bayes.fitting import run_to_end, start_run
from engine.data.calendar import Timeline
from engine.data.location import Location
from engine.storage.run_file import Study, load_study, save_study
from engine.storage.settings_file import save_settings
from lifegui.cli import main
from tests.support.bayes import quick_settings, small_panel, small_run

QUICK = ["--warm-up", "100", "--max-scans", "100", "--trajectories", "200", "--workers", "1"]


def command(*words):
    return main([str(word) for word in words])


@pytest.fixture
def export(tmp_path, capsys):
    def table(run, *options):
        save_study(tmp_path / "export.h5", Study(run))
        assert command("export", tmp_path / "export.h5", *options) == 0
        printed = capsys.readouterr()
        return pd.read_csv(io.StringIO(printed.out)), printed.err

    return table


def write_bayeslife(path, panel, sex):
    table = pd.DataFrame(panel.values[sex], columns=panel.timeline.labels)
    table.insert(0, "country_code", [place.code for place in panel.locations])
    table.to_csv(path, sep="\t", index=False, float_format="%.4f")
    return path


def test_run_takes_files_saved_settings_and_options(tmp_path, capsys):
    files = [
        write_bayeslife(tmp_path / f"e0{s[0].upper()}.txt", small_panel(), s)
        for s in ("female", "male")
    ]
    save_settings(tmp_path / "s.toml", quick_settings(seed=5, end_year=2060))
    (tmp_path / "f.csv").write_text("e0,f\n40,1\n80,0.5\n")
    options = ["--settings", tmp_path / "s.toml", "--variance-curve", tmp_path / "f.csv"]
    options += ["--seed", 0, "--last-year", 2010, "--workers", 1]
    assert command("run", *files, "--out", tmp_path / "r.h5", *options) == 0
    assert "Not converged" in capsys.readouterr().err
    run = load_study(tmp_path / "r.h5").run
    assert (run.settings.seed, run.fits[0].variance_curve.values) == (0, (1, 0.5))
    future = run.projection.find("392", "male").future
    assert (future[0].label, future[-1].label) == ("2010-2015", "2055-2060")


def test_one_country_is_fitted_against_a_world_and_says_so(tmp_path, capsys):
    rows = "".join(f"Atlantis,{year},{60 + (year - 1990) / 4}\n" for year in range(1990, 2021))
    (tmp_path / "own.csv").write_text("Country,Year,Life expectancy\n" + rows)
    own = [tmp_path / "own.csv", "--sex", "female", "--out", tmp_path / "r.h5", *QUICK]
    assert command("run", *own) == 0
    assert "Atlantis: fitted against the world data set United Nations" in capsys.readouterr().err
    run = load_study(tmp_path / "r.h5").run
    assert len(run.fits[0].locations) > 100
    assert run.projection.find("name:Atlantis", "female").history.tolist() == [
        60 + year / 4 for year in range(31)
    ]
    world = write_bayeslife(tmp_path / "e0F.txt", small_panel(), "female")
    assert command("run", *own, "--world", world) == 0
    assert len(load_study(tmp_path / "r.h5").run.fits[0].locations) == 14


def test_resume_ends_as_an_unbroken_run_and_can_pass_the_limit(tmp_path):
    path = tmp_path / "r.h5"
    save_study(path, Study(start_run(small_panel(), quick_settings())))
    for options, unbroken in (([], small_run()), (["--max-scans", 200], small_run(max_scans=200))):
        assert command("resume", path, "--workers", 1, *options) == 0
        ours, theirs = (r.projection.forecasts[-1] for r in (load_study(path).run, unbroken))
        np.testing.assert_array_equal(ours.trajectories, theirs.trajectories)


def test_summary_holds_the_quantiles_and_warns_if_unconverged(export):
    table, notices = export(small_run(), "--table", "summary")
    assert ",".join(table) == "location,code,sex,period,median,lower80,upper80,lower95,upper95,mean"
    paths = small_run().projection.find("392", "male").trajectories
    rows = table.query("code == 392 and sex == 'male'").iloc[:, 4:9].to_numpy()
    assert pytest.approx(np.quantile(paths, [0.5, 0.1, 0.9, 0.025, 0.975], axis=0)) == rows.T
    assert "Not converged" in notices


@pytest.mark.parametrize("table", ["summary", "bayeslife"])
def test_an_export_says_if_an_adjustment_makes_the_sexes_cross(table, tmp_path, capsys):
    males = small_run().projection.find("392", "male")
    raised = Analyses((shift(males, 20, males.future[1], males.future[-1]),))
    save_study(tmp_path / "r.h5", Study(small_run(), raised))
    assert command("export", tmp_path / "r.h5", "--table", table, "--sex", "female") == 0
    (caution,) = [line for line in capsys.readouterr().err.splitlines() if "cross" in line]
    assert "Japan" in caution
    assert "first in 2025-2030" in caution


def test_parameters(export):
    table, _ = export(small_run(), "--table", "parameters")
    assert ",".join(table) == "parameter,mean,sd,rhat,ess_bulk,ess_tail"
    assert table["parameter"].tolist()[4:8] == ["k", "z", "sigma_Delta1", "sigma_Delta2"]
    assert table["mean"].to_numpy() == pytest.approx(
        small_run().fits[0].world_draws.mean(axis=(0, 1))
    )


def test_bayespop_goes_by_location_trajectory_and_period_from_the_last_observation(export):
    table, _ = export(small_run(), "--table", "bayespop", "--sex", "male")
    forecast = small_run().projection.find("4", "male")
    assert ",".join(table) == "LocID,Period,Year,Trajectory,e0"
    assert len(table) == 16 * 200 * 17
    assert table.iloc[17].tolist() == [4, "2015-2020", 2018, 2, pytest.approx(forecast.history[-1])]
    assert table["e0"][18:34].to_numpy() == pytest.approx(forecast.trajectories[1])


def test_the_r_layouts_are_rectangular_and_number_every_location(export):
    panel = small_panel(("female",), Timeline(2000, 1, 24))
    panel.values["female"][0, -2:] = np.nan
    panel = replace(panel, locations=(*panel.locations[:-1], Location("Atlantis")))
    run = run_to_end(panel, quick_settings(end_year=2025), workers=1)
    table, notices = export(run, "--table", "bayespop")
    assert (table["Year"] == table["Period"]).all()
    assert table.groupby("LocID").size().eq(600).all()
    assert "Atlantis has no code of its own, and is listed as 9001" in notices
    table, _ = export(run, "--table", "bayeslife")
    assert ",".join(table) == "country_name,country_code,variant,2023,2024,2025"
    assert (
        ",".join(table["variant"][:7]) == "median,lower 80,upper 80,lower 95,upper 95,mean,constant"
    )
    own = run.projection.find("50", "female")
    assert table.iloc[7, 3:].tolist() == pytest.approx([own.history[-1], *own.median])
    assert table.iloc[13, 3:].tolist() == pytest.approx([own.history[-1]] * 3)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("run missing.txt --out o.h5", "missing.txt"),
        ("run --out o.h5 --chains 0", "“chains” is 0"),
        ("run --out o.h5 --workers 0", "number of workers is 0"),
        ("run --out o.h5 --settings none.toml", "none.toml"),
        ("run --out nowhere/o.h5", "folder does not exist"),
        ("run notes.txt --out notes.txt", "one of the data files"),
        ("validate --world notes.txt --last-year 2000 --max-scans 100", "your own series"),
        ("resume notes.txt", "notes.txt"),
        ("export r.h5 --table bayespop", "Choose --sex female or --sex male"),
        ("export r.h5 --table parameters --sex male", "no fitted parameters"),
        ("exprot r.h5", "neither a file nor one of the commands"),
    ],
)
def test_a_refusal_is_one_message_and_status_2(words, cause, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "notes.txt").write_text("Dear colleague")
    save_study(tmp_path / "r.h5", Study(small_run()))
    assert command(*words.split()) == 2
    printed = capsys.readouterr()
    assert cause in printed.err.splitlines()[-1]
    assert not printed.out
    assert not (tmp_path / "o.h5").exists()


@pytest.mark.parametrize(
    "words",
    [
        "export r.h5 --out r.h5",
        "aggregate r.h5 --members 4,50 --out ./r.h5",
        "rates --model bayesian --run r.h5 --out r.h5",
        "validate e0F.txt --last-year 2010 --out e0F.txt",
        "validate e0F.txt --last-year 2010 --world r.h5 --out r.h5",
    ],
)
def test_no_command_writes_over_a_file_that_it_reads(words, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    save_study(tmp_path / "r.h5", Study(small_run()))
    write_bayeslife(tmp_path / "e0F.txt", small_panel(), "female")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert command(*words.split(), *QUICK * words.startswith("validate")) == 2
    assert "Give --out another name" in capsys.readouterr().err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_saved_csv_has_its_cautions_and_source_beside_it(tmp_path):
    save_study(tmp_path / "r.h5", Study(small_run()))
    assert command("export", tmp_path / "r.h5", "--out", tmp_path / "e0.csv") == 0
    notes = (tmp_path / "e0.notes.txt").read_text(encoding="utf-8")
    assert "Not converged" in notes and "Data: Simulated data" in notes
