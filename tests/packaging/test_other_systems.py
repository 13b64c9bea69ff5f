"""What can be checked on any system of the builds for Windows and macOS, and of their manual."""

import re
import runpy
import sys
import tomllib
from importlib.metadata import distribution
from unittest.mock import MagicMock

import notices
import pytest
import start

from lifegui.shell.menus import about_text

INSTALLING = (start.ROOT / "docs" / "install.md").read_text(encoding="utf-8")


@pytest.fixture
def recipe_on(tmp_path, monkeypatch):
    """Runs the recipe with stand-ins for PyInstaller, and gives those back."""

    def write_notices(folder, **_):
        folder.mkdir(parents=True)
        (folder / "LGPL-3.txt").touch()

    def run(platform):
        steps = {name: MagicMock() for name in ("Analysis", "PYZ", "EXE", "COLLECT", "BUNDLE")}
        with monkeypatch.context() as patch:
            patch.setitem(sys.modules, "PyInstaller.utils.hooks", MagicMock())
            patch.setattr(notices, "write", write_notices)
            patch.setattr(sys, "platform", platform)
            patch.setattr(sys, "path", list(sys.path))
            recipe = str(start.ROOT / "packaging" / "lifegui.spec")
            runpy.run_path(recipe, {**steps, "SPECPATH": str(tmp_path / "packaging")})
        return steps

    return run


def test_the_macos_bundle_holds_the_licences_and_the_oldest_system_of_the_manual(recipe_on):
    bundle = recipe_on("darwin")["BUNDLE"].call_args
    assert "licences/LGPL-3.txt" in [entry[0] for part in bundle.args[1:] for entry in part]
    assert f"macOS {bundle.kwargs['info_plist']['LSMinimumSystemVersion']} " in INSTALLING


def test_the_manuals_self_check_for_windows_names_the_program_that_can_print(recipe_on):
    programs = [call.kwargs for call in recipe_on("win32")["EXE"].call_args_list]
    (printing,) = (program["name"] for program in programs if program["console"])
    assert f"{printing}.exe --self-check" in INSTALLING


@pytest.mark.skipif(sys.platform != "linux", reason="reads the tag of the Linux wheel")
def test_the_manual_names_the_c_library_that_the_pinned_qt_needs():
    wheel = distribution("PySide6-Essentials").read_text("WHEEL")
    tag = re.search(r"manylinux_(\d+)_(\d+)_x86_64", wheel) or pytest.skip("not an x86-64 wheel")
    assert f"glibc {tag[1]}.{tag[2]}" in INSTALLING


def test_about_names_qt_and_the_licences():
    project = tomllib.loads((start.ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    holder = re.search(r"Copyright \(c\) (.+)", (start.ROOT / "LICENSE").read_text())[1]
    for words in ("Qt 6", "Lesser General Public License, version 3", project["license"], holder):
        assert words in about_text()
