"""A model is one file and one line in the table, and a name that is not there is refused."""

import io
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from engine.data.examples import load_mortality_example
from engine.errors import LifeGUIError
from engine.rates.catalogue import MODELS
from engine.rates.fitting import fit_model
from engine.rates.settings import RatesSettings
from engine.storage.run_file import Study, load_study, save_study
from lifegui.cli import main
from lifegui.report.blocks import Paragraph, Table
from lifegui.report.contents import Contents, Subject
from lifegui.report.sections import location_section
from lifegui.tabs.age_specific.tab import AgeSpecificTab
from lifegui.tabs.age_specific.views import COMPARE, VIEWS
from tests.support.bayes import small_run
from tests.support.toy_model import FALL, TOY


@pytest.fixture(autouse=True)
def listed(monkeypatch):
    monkeypatch.setitem(MODELS.lines, "toy", "tests.support.toy_model:TOY")


def toy_study():
    settings = RatesSettings("toy", end_year=2050, trajectories=100)
    return Study(small_run(), rates=tuple(fit_model(load_mortality_example(), ["male"], settings)))


def test_the_command_lists_fits_and_backtests_it(capsys):
    def table(options):
        assert main(["rates", "--model", "toy", "--sex", "male", *options.split()]) == 0
        return pd.read_csv(io.StringIO(capsys.readouterr().out))

    with pytest.raises(SystemExit):
        main(["rates", "--help"])
    assert "Steady fall (Nobody 2020)" in capsys.readouterr().out
    rates = table("--table rates --end-year 2015").pivot(index="age", columns="period")["central"]
    assert (rates[2015] / rates[2014]).to_numpy() == pytest.approx(np.exp(-FALL), rel=1e-3)
    assert table("--backtest 2").model.tolist() == [TOY.title] * 2


def test_the_window_fits_shows_and_backtests_it(state, show, settle):
    tab = show(AgeSpecificTab(state))
    tab.form.numbers["trajectories"].setValue(100)
    for box in tab.form.models.values():
        if box.isChecked() != (box.text() == TOY.title):
            box.click()
    tab.fit_button.click()
    settle()
    for index, view in enumerate(VIEWS):
        tab.pages.views.setCurrentIndex(index)
        settle()
        drawing = tab.pages.browser.display.content.drawing
        assert TOY.title in (drawing.layers[-1].label if view is COMPARE else drawing.subtitle)
    tab.pages.views.setCurrentIndex(len(VIEWS))
    tab.pages.backtest.years.setValue(2)
    tab.pages.backtest.run_button.click()
    settle()
    assert [line.label for line in tab.pages.backtest.display.chart.figure.layers] == [TOY.title]


def test_the_report_of_a_reopened_study_holds_it(qapp, tmp_path):
    save_study(tmp_path / "run.h5", toy_study())
    study = load_study(tmp_path / "run.h5")
    subject = Subject(study, Contents(("208",), year=2050, life_tables=True))
    blocks = list(location_section(subject, "208"))
    (row,) = (r for b in blocks if isinstance(b, Table) for r in b.rows if r[0] == TOY.title)
    assert row[1:3] == ["2050", f"{study.rates[0].life_expectancy().median[-1]:.2f}"]
    assert any("Nobody 2020" in block.text for block in blocks if isinstance(block, Paragraph))


def test_a_name_that_is_not_listed_is_refused(capsys, monkeypatch, tmp_path):
    save_study(tmp_path / "run.h5", toy_study())
    monkeypatch.delitem(MODELS.lines, "toy")
    refusal = "“model” is 'toy'. Choose lee-carter or"
    with pytest.raises(LifeGUIError, match=refusal):
        RatesSettings("toy")
    with pytest.raises(LifeGUIError, match=refusal):
        load_study(tmp_path / "run.h5")
    assert main(["rates", "--model", "toy"]) == 2 and refusal in capsys.readouterr().err


def test_the_first_screen_imports_no_model_and_their_list_no_scipy():
    script = """
import sys
from lifegui.shell.application import create_application, create_window
application, window = create_application(), create_window()
window.show()
application.processEvents()
assert not [name for name in sys.modules if name.startswith("engine.rates.models")]
window.close_without_asking()
from engine.rates.catalogue import MODELS
assert list(MODELS.values()) and "scipy.optimize" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True)
