"""The self-check must be able to fail. packaging/check_install.py sees it pass."""

import sys

import pytest
from PySide6.QtCore import Qt, QTimer

from engine.errors import LifeGUIError
from lifegui.shell import self_check
from lifegui.work.run_control import RunControl


@pytest.fixture
def check(qapp, tmp_path, monkeypatch):
    # The tests' application must keep its look and its kind of dialogs.
    monkeypatch.setattr(self_check, "create_application", lambda: qapp)
    yield lambda: self_check.run_self_check(tmp_path / "results")
    qapp.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs, False)


def test_a_run_that_ends_without_a_projection_fails_it(check, monkeypatch, capsys, tmp_path):
    monkeypatch.setattr(RunControl, "start", lambda *_: None)
    with pytest.raises(LifeGUIError, match="did not converge"):
        check()
    assert "works" not in capsys.readouterr().out
    report = (tmp_path / "results" / "self-check.txt").read_text(encoding="utf-8")
    assert "window is ready" in report and "did not converge" in report


def test_an_error_behind_the_scenes_fails_it(check, monkeypatch):
    hook = sys.excepthook
    monkeypatch.setattr(RunControl, "start", lambda *_: QTimer.singleShot(0, lambda: 1 / 0))
    with pytest.raises(LifeGUIError, match="ZeroDivisionError"):
        check()
    assert sys.excepthook is hook


def test_it_overwrites_nothing(check, tmp_path):
    (tmp_path / "results").mkdir()
    (tmp_path / "results" / "run.h5").write_text("mine")
    with pytest.raises(LifeGUIError, match="already holds files"):
        check()
    assert (tmp_path / "results" / "run.h5").read_text() == "mine"
