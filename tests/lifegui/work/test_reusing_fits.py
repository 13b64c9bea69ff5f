"""Kept fits, through the window and the commands."""

from dataclasses import replace

import pytest

from engine.bayes import fitting
from engine.bayes.fitting import start_run
from engine.storage import library
from engine.storage.kept_fits import KeptFits
from engine.storage.run_file import Study, load_study
from engine.storage.settings_file import save_settings
from lifegui import cli
from lifegui.commands import options
from lifegui.shell.kept_fits_dialog import KeptFitsDialog
from lifegui.work.fit_limit import kept_fits
from lifegui.work.preferences import remember
from tests.support.bayes import quick_settings, small_panel, small_run
from tests.support.charts import trigger
from tests.support.shell import assert_same, assert_same_run


@pytest.fixture
def ready(window, state):
    remember("workers", 1)
    state.set_study(Study(panel=small_panel(), settings=quick_settings()))
    return window


@pytest.fixture
def forbid_sampling(monkeypatch):
    return lambda: monkeypatch.setattr(fitting, "Fitter", None)


def test_run_reuses_its_fit_and_says_so(ready, state, dialogs, settle, forbid_sampling):
    ready.run()
    settle()
    assert "reused" not in ready.run_status.text()
    fresh = state.run
    forbid_sampling()
    dialogs.will_click("Keep as a scenario…")
    dialogs.will_name("First")
    ready.run()
    settle()
    assert state.run is not fresh and len(state.study.scenarios) == 1
    assert_same_run(state.run, fresh)
    assert ready.run_status.text().endswith("kept fit reused")
    ready.run()  # which does not ask, now that the result is a scenario
    settle()


def test_a_validation_and_a_run_share_a_fit(ready, state, settle, forbid_sampling):
    tab = ready.show_tab("validation")
    tab.start_button.click()
    settle()
    first = state.study.validation.result
    forbid_sampling()
    tab.start_button.click()
    settle()
    assert (
        state.study.validation.result is not first
        and state.study.validation.result.records.equals(first.records)
    )
    assert "reused 1 kept fit" in ready.statusBar().currentMessage()
    state.set_settings(quick_settings(last_year=tab.choices.cutoffs()[0]))
    ready.run()
    settle()
    assert ready.control.reused and state.run.projection


def test_a_run_from_a_file_or_past_its_limit_is_not_kept(ready, state, settle):
    ready.document.replace(Study(start_run(small_panel(), quick_settings())))
    for _ in range(2):
        ready.control.resume()
        settle()
    assert state.run.settings.max_scans == 200 and kept_fits().files() == []


def test_the_dialog_shows_limits_and_clears(show):
    for seed in (1, 2):
        KeptFits().keep(replace(small_run(), settings=quick_settings(seed=seed)))
    dialog = show(KeptFitsDialog(None))
    assert dialog.usage.text().startswith("2 kept fits") and "of 1,000 MB" in dialog.usage.text()
    dialog.clear_button.click()
    assert dialog.usage.text().startswith("0 kept fits") and kept_fits().files() == []
    KeptFits().keep(small_run())
    dialog.limit.setValue(0)
    dialog.ok_button.click()
    kept_fits().keep(small_run())
    assert kept_fits().files() == []


def test_an_office_fits_once(ready, dialogs, settle, tmp_path, monkeypatch):
    library.keep(library.DataSet("World", small_panel()))
    kept_fits().keep(small_run())
    menu, path = ready.show_tab("data").opener.library, tmp_path / "office.lifeguilib"
    dialogs.will_click("Include the fits")
    dialogs.will_choose(path)
    menu.fill()
    trigger(menu, "Save the library")
    settle()
    monkeypatch.setenv("LIFEGUI_HOME", str(tmp_path / "colleague"))
    menu.add_file(path)
    settle()
    assert "1 finished fit came too" in dialogs.take_message()
    assert_same(kept_fits().find(start_run(small_panel(), quick_settings())).fits, small_run().fits)


def test_commands_reuse_a_fit_only_when_asked(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(options, "load_example", small_panel)
    save_settings(tmp_path / "quick.toml", quick_settings(last_year=2010))
    common = ["--settings", str(tmp_path / "quick.toml"), "--workers", "1"]

    def run(*more):
        assert cli.main(["run", "--out", str(tmp_path / "run.h5"), *common, *more]) == 0
        return load_study(tmp_path / "run.h5").run, "Reused" in capsys.readouterr().err

    assert not run("--reuse-fit")[1]
    (again, says_reused), (fresh, also_says) = run("--reuse-fit"), run()
    assert says_reused and not also_says
    assert_same_run(again, fresh)
    assert cli.main(["validate", *common, "--reuse-fit"]) == 0
    assert "Reused 1 kept fit" in capsys.readouterr().err
