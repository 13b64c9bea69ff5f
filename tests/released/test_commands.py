"""Every command, option and table that commits 8672a3e and 8b5077b documented, with its columns.

This file passes at the later one too. Add to it for a later release, and take nothing out.
"""

import re
import shlex
import shutil
from pathlib import Path

import pandas as pd
import pytest

from lifegui.cli import main
from lifegui.help import manual
from tests.support.bayes import small_panel
from tests.support.rates import both_sexes

FORMATS = Path(__file__).parents[1] / "formats"
QUICK = "--chains 2 --warm-up 100 --max-scans 100 --trajectories 100 --seed 2 --workers 1"
RATES = "rates deaths.csv --end-year 2030 --trajectories 100"
READ = "location,code,sex,age,period,measure,value"
SUMMARY = "location,code,sex,period,median,lower80,upper80,lower95,upper95,mean"
CENTRAL = f"{SUMMARY},central"
PARAMETERS = "parameter,mean,sd,rhat,ess_bulk,ess_tail"
MODELS = """lee-carter lee-carter-common lee-carter-regression lee-carter-poisson lee-miller
    booth-maindonald-smith hyndman-ullah hyndman-ullah-robust hyndman-ullah-weighted
    direct-extrapolation""".split()  # noqa: SIM905
TABLES = {
    "read e0F.txt e0M.txt --last-observed 2010 --projections": READ,
    "read bare.csv --sex female --measure ex --year 2020 --decimal comma --header-row 1": READ,
    "read coded.csv --sex-label 1=male --sex-label 2=female --country Chile": READ,
    "read deaths.csv --where sex=male --column deaths --skip-bad-cells": READ,
    "read rates.xlsx --sheet Data --measure mx --per 1000 --sex both": READ,
    "export run.h5 --table summary": SUMMARY,
    "export run.h5 --table trajectories": "location,code,sex,period,trajectory,value",
    "export run.h5 --table bayespop --sex female": "LocID,Period,Year,Trajectory,e0",
    "export run.h5 --table bayeslife --sex male": (
        "country_name,country_code,variant,2015-2020,2020-2025,2025-2030"
    ),
    "export run.h5 --table parameters": PARAMETERS,
    "export run.h5 --table diagnostics": f"{PARAMETERS},raftery_lewis",
    "export run.h5 --table variance-curve": "e0,f",
    "export run.h5 --table gap": "parameter,value",
    "export run-1.h5 --table summary": SUMMARY,
    "export run-3.h5 --table summary --step 1": SUMMARY,
    "aggregate run.h5 --members 356,586 --life-table": SUMMARY,
    f"{RATES} --model li-lee --graduation never --smooth-old-ages": CENTRAL,
    f"validate e0M.txt --preset raftery2013 --last-year 2000 --steps 2 {QUICK}": (
        "model,measure,value"
    ),
    f"validate e0F.txt --last-year 2005 --also-last-year 2000 --by cutoff --by horizon {QUICK}": (
        "cutoff,horizon,model,measure,value"
    ),
    "aggregate run.h5 --members 356,PAK,Bangladesh --name 'South Asia'": SUMMARY,
    "aggregate run.h5 --members 356,586 --weights weights.csv --sex male": SUMMARY,
    "aggregate run.h5 --members 356,586 --weights-year 2020 --correlated": SUMMARY,
    "aggregate run.h5 --members 356,586 --equal": SUMMARY,
    **{f"{RATES} --model {model} --error-rounds 20": CENTRAL for model in MODELS},
    f"{RATES} --model bayesian --run run.h5 --location Denmark": CENTRAL,
    f"{RATES} --model lee-miller --sex female --first-year 1990 --last-year 2015 --age 60": CENTRAL,
    f"{RATES} --model lee-carter --jump-off observed --no-refit --optimal-period --seed 2": CENTRAL,
    f"{RATES} --model lee-carter --first-age 50 --open-age 90 --age 65": CENTRAL,
    f"{RATES} --model hyndman-ullah-weighted --sex male --components 2 --decay 0.2": CENTRAL,
    f"{RATES} --model hyndman-ullah-weighted --sex male --components 1 --validate-decay": CENTRAL,
    f"{RATES} --model direct-extrapolation --convergence none --variants --error-rounds 20": (
        f"{CENTRAL},high,low"
    ),
    f"{RATES} --model lee-carter --table rates": (
        "location,code,sex,period,age,central,median,lower80,upper80,lower95,upper95"
    ),
    f"{RATES} --model lee-carter --table life-table": (
        "location,code,sex,period,age,mx,qx,lx,dx,Lx,Tx,ex,"
        "ex_median,ex_lower80,ex_upper80,ex_lower95,ex_upper95"
    ),
    f"{RATES} --model lee-carter --table components": (
        "location,code,sex,parameter,age,period,value"
    ),
    f"{RATES} --model lee-carter --table trajectories": "location,code,sex,period,trajectory,value",
    f"{RATES} --model lee-carter --backtest 5": (
        "location,code,sex,model,horizon,n,mae_e0,mae_e60,mfe,msfe,mape,coverage80,coverage95"
    ),
}


def lifegui(line):
    return main(shlex.split(line))


def write_inputs():
    panel = small_panel()
    for sex, name in (("female", "e0F.txt"), ("male", "e0M.txt")):
        table = pd.DataFrame(panel.values[sex], columns=panel.timeline.labels)
        table.insert(0, "country_code", [place.code for place in panel.locations])
        table.to_csv(name, sep="\t", index=False, float_format="%.2f")
    rows = [
        ("Denmark", data.sex, period.start, age, data.deaths[age, t], data.exposures[age, t])
        for data in both_sexes(size=1e6, periods=35)
        for t, period in enumerate(data.timeline)
        for age in data.ages
    ]
    columns = ["country", "sex", "year", "age", "deaths", "exposure"]
    pd.DataFrame(rows, columns=columns).to_csv("deaths.csv", index=False)
    rates = {"country": "Chile", "age": [60, 61, 62], "2019": [8.1, 8.9, 9.7]}
    pd.DataFrame(rates).to_excel("rates.xlsx", sheet_name="Data", index=False)
    for name, text in {
        "bare.csv": "country;value\nChile;82,1\nPeru;79,3\n",
        "coded.csv": "year,sex,e0\n2000,1,73.5\n2000,2,80.1\n2001,1,73.7\n2001,2,80.3\n",
        "weights.csv": "country,weight\nIndia,5\nPakistan,1\n",
        "curve.csv": "e0,f\n40,1\n80,0.5\n",
        "mine.csv": "country,sex,2005-2010,2010-2015,2015-2020\nAtlantis,female,70,71.2,72.1\n",
    }.items():
        Path(name).write_text(text)
    for name in ("run-1.h5", "run-3.h5", "settings-1.toml"):
        shutil.copy(FORMATS / name, name)


@pytest.fixture(scope="module", autouse=True)
def in_a_folder_with_a_run(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder := tmp_path_factory.mktemp("released"))
        patch.setenv("LIFEGUI_HOME", str(folder / "home"))
        write_inputs()
        assert lifegui(f"run e0F.txt e0M.txt --end-year 2030 --out run.h5 {QUICK}") == 0
        yield


@pytest.mark.parametrize("line", TABLES)
def test_a_table_has_its_columns(line, capsys):
    status, printed = lifegui(line), capsys.readouterr()
    assert status == 0, printed.err
    header, *rows = printed.out.splitlines()
    assert header == TABLES[line] and rows


@pytest.mark.parametrize(
    "options",
    [
        "--first-year 2000",
        "e0F.txt e0M.txt --male-method separate --skip-year 1990 --last-year 2010",
        "e0M.txt --sex male --preset raftery2013 --variance-curve curve.csv --checkpoint-seconds 5",
        "e0F.txt --five-year-means --settings small.toml",
        "mine.csv --world e0F.txt",
    ],
)
def test_a_run_is_made_and_resumed(options, capsys):
    Path("small.toml").write_text("format_version = 1\nend_year = 2040\n")
    assert lifegui(f"run {options} --out new.h5 {QUICK}") == 0
    assert lifegui("resume new.h5 --max-scans 200 --workers 1 --checkpoint-seconds 5") == 0
    assert lifegui("export new.h5 --table summary") == 0
    assert capsys.readouterr().out.startswith(SUMMARY)


@pytest.mark.parametrize(
    ("line", "start"),
    [
        ("chart run.h5 --location Japan --out out.pdf", b"%PDF"),
        ("chart run.h5 --location 392 --sex male --out out.png", b"\x89PNG"),
        ("chart run.h5 --location Japan --out out.svg", b"<?xml"),
        ("export run.h5 --table summary --out out.xlsx", b"PK"),
        ("export run.h5 --table summary --out summary.csv", b"location,"),
        ("read e0F.txt --out read.csv", b"location,"),
        ("aggregate run.h5 --members 356,586 --out region.csv", b"location,"),
        (f"{RATES} --model lee-carter --out rates.csv", b"location,"),
    ],
)
def test_a_file_is_written(qapp, line, start):
    assert lifegui(line) == 0
    assert Path(line.split()[-1]).read_bytes().removeprefix(b"\xef\xbb\xbf").startswith(start)


def test_a_run_is_projected_again_added_to_and_compared(capsys):
    changes = "--method adaptive --crisis-year 2005 --end-year 2040 --trajectories 150"
    assert lifegui(f"project run.h5 {changes} --out other.h5") == 0
    assert lifegui("add other.h5 mine.csv --keep-earlier --sex female --out own.h5") == 0
    assert lifegui("compare run.h5 own.h5") == 0
    assert capsys.readouterr().out.startswith("location,code,sex,period,median_a,")


def test_a_refusal_is_one_message_and_status_2(capsys):
    assert lifegui("export missing.h5 --table summary") == 2
    assert len(capsys.readouterr().err.splitlines()) == 1


def test_the_window_and_the_self_check_are_still_offered(capsys):
    with pytest.raises(SystemExit):
        lifegui("--help")
    assert re.search(r"lifegui \[RUN\.h5\].*--self-check FOLDER", capsys.readouterr().out, re.S)
    assert "--self-check" in manual.pages()["command-line"].markdown
