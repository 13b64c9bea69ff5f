"""A method that is one file and one line of the table appears everywhere, and no other does."""

import io
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from engine.analysis.validation.kept import keep_validation
from engine.analysis.validation.out_of_sample import validate
from engine.bayes.methods import METHODS
from engine.bayes.project.projecting import reproject
from engine.errors import LifeGUIError
from engine.storage.run_file import load_study, save_study
from engine.storage.settings_file import load_settings, save_settings
from engine.storage.study import Study
from lifegui.cli import main
from lifegui.report.contents import Contents
from lifegui.report.report import write_report
from lifegui.work.preferences import remember
from tests.support import toy_method
from tests.support.bayes import quick_settings, small_panel, small_run
from tests.support.charts import pdf_pages
from tests.support.driving import choose, layer, open_page
from tests.support.toy_method import GAIN

JAPAN = "392"
QUICK = ["--warm-up", "100", "--max-scans", "100", "--trajectories", "100", "--workers", "1"]


@pytest.fixture(autouse=True)
def toy(monkeypatch):
    monkeypatch.setitem(METHODS.lines, "toy", toy_method.LINE)


def test_it_is_chosen_and_compared_in_the_window(window, state, settle):
    window.document.replace(Study(small_run()))
    state.set_location(JAPAN)
    fan = window.show_tab("projections").fan
    classic = layer(fan.chart, "Median").y
    assert [each.text() for each in fan.method.buttons.values()] == ["Classic", "Adaptive", "Toy"]
    fan.method.buttons["toy"].click()
    settle()
    assert np.diff(layer(fan.chart, "Median").y) == pytest.approx(GAIN)
    assert "toy method" in fan.chart.figure.subtitle
    fan.method.both.click()
    settle()
    np.testing.assert_array_equal(layer(fan.chart, "Classic: median").y, classic)

    box = window.show_tab("settings").projection.method
    assert box.currentText() == "Toy: Straight lines, 100% steady"
    choose(box, box.itemText(0))
    settle()
    window.show_tab("projections")
    settle()
    assert state.run.settings.method == "classic"
    assert np.diff(layer(fan.chart, "Toy: median").y) == pytest.approx(GAIN)


def test_it_is_validated_in_the_window_and_reported(window, state, settle, tmp_path):
    remember("workers", 1)
    run = small_run()
    window.document.replace(Study(reproject(run, replace(run.settings, method="toy"))))
    tab = window.show_tab("validation")
    tab.start_button.click()
    settle()
    results = tab.results
    scores = results.scores.shown_frame().set_index("model")
    assert list(scores.index[:3]) == [f"Bayesian, {name}" for name in METHODS]
    error = f"{scores.loc['Bayesian, toy', 'mae']:.2f}"
    assert f"The toy median was off by {error}" in results.verdict.text()
    open_page(results, "Errors")
    assert len(layer(results.errors, "Bayesian, toy").y) == 2
    open_page(results, "Calibration")
    for label, has_note in (("Toy", True), ("Adaptive", False)):
        choose(results.method, label)
        assert ("The toy was never tuned." in results.calibration.figure.cautions) == has_note
    open_page(results, "Countries")
    choose(results.method, "Toy")
    assert np.diff(layer(results.fan, "Median").y) == pytest.approx(GAIN, abs=1e-4)

    save_study(tmp_path / "run.h5", state.study)
    wanted = Contents((JAPAN,), fans_by_sex=False, validation=True)
    write_report(load_study(tmp_path / "run.h5"), wanted, tmp_path / "report.pdf")
    text = " ".join(pdf_pages(tmp_path / "report.pdf"))
    in_2050 = run.projection.find(JAPAN, "female").history[-1] + 6 * GAIN
    for words in (
        f"The median projection is {in_2050:.1f} years for females",
        f"later values by {error} years",
        "Bayesian, toy",
        "The projection is by straight lines.",
        "The toy method Each line gains the same in every 5 years.",
        "Method Toy",
    ):
        assert words in text


def test_the_commands_offer_project_and_score_it(tmp_path, capsys):
    for command in ("run", "project", "validate"):
        with pytest.raises(SystemExit):
            main([command, "--help"])
        assert "toy: Straight lines, 100% steady" in " ".join(capsys.readouterr().out.split())
    panel, data = small_panel(("male",)), tmp_path / "e0M.txt"
    codes = pd.Index([place.code for place in panel.locations], name="country_code")
    pd.DataFrame(panel.values["male"], codes, panel.timeline.labels).to_csv(data, sep="\t")
    save_study(tmp_path / "old.h5", Study(small_run()))
    for words in (["run", str(data), *QUICK], ["project", str(tmp_path / "old.h5")]):
        out = tmp_path / f"{words[0]}.h5"
        assert main([*words, "--method", "toy", "--out", str(out)]) == 0
        median = load_study(out).run.projection.find(JAPAN, "male").median
        assert np.diff(median) == pytest.approx(GAIN, abs=1e-4)

    capsys.readouterr()
    options = ["--last-year", "2015", "--steps", "1", "--by", "location", "--method", "toy"]
    assert main(["validate", str(data), *QUICK, *options]) == 0
    printed = capsys.readouterr()
    scores = pd.read_csv(io.StringIO(printed.out), index_col=["location", "model", "measure"])
    assert list(scores.index.unique("model")) == ["bayes", "toy", "un-medium", "mean-gain"]
    before, after = panel.values["male"][panel.row(JAPAN), -2:]
    bias = scores["value"]["Japan", "toy", "bias"]
    assert bias == pytest.approx(before + GAIN - after, abs=1e-3)
    assert "never tuned" in printed.err


def test_a_method_that_is_not_in_the_table_is_refused(tmp_path, monkeypatch, capsys):
    run = small_run()
    by_toy = replace(run.settings, method="toy")
    scored = validate(run.panel, quick_settings(), [2015], 1, workers=1, methods=["toy"])
    save_settings(tmp_path / "settings.toml", by_toy)
    save_study(tmp_path / "run.h5", Study(reproject(run, by_toy)))
    kept = keep_validation(scored, run.panel, run.settings)
    save_study(tmp_path / "validated.h5", Study(run, validation=kept))
    monkeypatch.delitem(METHODS.lines, "toy")
    files = {"settings.toml": load_settings, "run.h5": load_study, "validated.h5": load_study}
    for name, load in files.items():
        with pytest.raises(LifeGUIError, match=rf"{name}.*'toy'. Choose classic or adaptive"):
            load(tmp_path / name)
    with pytest.raises(SystemExit):
        main(["project", str(tmp_path / "run.h5"), "--out", "new.h5", "--method", "toy"])
    assert "invalid choice: 'toy'" in capsys.readouterr().err


def test_the_first_screen_imports_no_method_and_no_pandas():
    script = (
        "import sys\n"
        "from PySide6.QtWidgets import QApplication\n"
        "application = QApplication([])\n"
        "from engine.data.examples import load_example\n"
        "from lifegui.shell.main_window import MainWindow\n"
        "from lifegui.work.state import AppState\n"
        "state = AppState()\n"
        "window = MainWindow(state)\n"
        "state.set_panel(load_example())\n"
        "window.show()\n"
        "window.show_tab('data')\n"
        "print(*sys.modules, flush=True)\n"
        "window.close_without_asking()\n"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    imported = set(done.stdout.split())
    assert "lifegui.charts.chart" in imported, done.stderr
    assert "pandas" not in imported
    assert not imported & {line.partition(":")[0] for line in METHODS.lines.values()}
