import os
import shutil
import sys
import tomllib
from importlib.metadata import requires
from pathlib import Path

import pytest
import start
import system_libraries
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = start.ROOT


@pytest.fixture
def steps(tmp_path, monkeypatch):
    """A checkout of its own, and a record of the commands that would have been run in it."""
    for name in ("pyproject.toml", "constraints.txt"):
        shutil.copy(ROOT / name, tmp_path)
    record = []

    def succeed(command):
        if "venv" in command:
            shutil.rmtree(command[-1], ignore_errors=True)
            for python in ("bin/python", "Scripts/python.exe"):
                Path(command[-1], python).parent.mkdir(parents=True)
                Path(command[-1], python).touch()
        record.append("venv" if "venv" in command else command[-1])
        return True

    monkeypatch.setattr(start, "ROOT", tmp_path)
    monkeypatch.setattr(start, "ENVIRONMENT", tmp_path / ".venv")
    monkeypatch.setattr(start, "_succeeds", succeed)
    return record


@pytest.fixture
def debian_without_a_library(monkeypatch):
    if sys.platform != "linux":
        pytest.skip("only Linux lacks libraries")
    monkeypatch.setattr(system_libraries, "DEBIAN_PACKAGES", {"libabsent.so.7": "libabsent7"})
    monkeypatch.setattr(shutil, "which", lambda tool: tool == "apt-get")
    monkeypatch.setattr(os, "geteuid", lambda: 1000)


def test_each_group_of_libraries_is_installed_once(steps):
    for extra in (None, None, "dev", "dev", None):
        start.prepare_environment(extra)
    assert steps == ["venv", ".", ".[dev]"]


@pytest.mark.parametrize("name", ["pyproject.toml", "constraints.txt"])
def test_changed_dependencies_are_installed_again(steps, name):
    start.prepare_environment("dev")
    with (start.ROOT / name).open("a") as file:
        file.write("# changed\n")
    start.prepare_environment(None)
    start.prepare_environment("dev")
    assert steps == ["venv", ".[dev]", ".", ".[dev]"]


def test_a_moved_checkout_gets_a_new_environment(steps, monkeypatch, tmp_path_factory):
    start.prepare_environment(None)
    moved = shutil.copytree(start.ROOT, tmp_path_factory.mktemp("moved") / "checkout")
    monkeypatch.setattr(start, "ROOT", moved)
    monkeypatch.setattr(start, "ENVIRONMENT", moved / ".venv")
    start.prepare_environment(None)
    assert steps == ["venv", ".", "venv", "."]


def test_a_failed_install_is_tried_again_at_the_next_start(steps, monkeypatch):
    start.prepare_environment(None)
    with monkeypatch.context() as offline, pytest.raises(SystemExit, match="not be installed"):
        offline.setattr(start, "_succeeds", lambda command: False)
        start.prepare_environment("dev")
    start.prepare_environment("dev")
    assert steps == ["venv", ".", ".[dev]"]


def test_a_user_is_told_the_command_for_a_missing_library(steps, debian_without_a_library, capsys):
    assert start.main([]) == 1
    assert "sudo apt-get install -y --no-install-recommends libabsent7" in capsys.readouterr().err
    assert steps == []


def test_root_installs_a_missing_library(steps, debian_without_a_library, monkeypatch):
    monkeypatch.setattr(os, "geteuid", lambda: 0)
    start.provide_system_libraries()
    assert steps == ["update", "libabsent7"]


def test_a_command_runs_without_qt_and_keeps_standard_output(
    steps, debian_without_a_library, monkeypatch, capsys
):
    started = []
    monkeypatch.setattr(start, "_hand_over", started.extend)
    start.main(["read", "my file.csv"])
    assert started[-3:] == ["lifegui", "read", "my file.csv"]
    assert capsys.readouterr().out == ""


def test_every_dependency_has_a_tested_version_that_suits_it():
    lines = (ROOT / "constraints.txt").read_text().splitlines()
    pairs = (line.split("==") for line in lines if not line.startswith("#"))
    pinned = {canonicalize_name(name): version for name, version in pairs}
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    waiting = project["dependencies"] + project["optional-dependencies"]["dev"]
    while waiting:
        wanted = Requirement(waiting.pop())
        if wanted.marker is None or wanted.marker.evaluate({"extra": ""}):
            assert pinned[canonicalize_name(wanted.name)] in wanted.specifier
            waiting += requires(wanted.name) or []
