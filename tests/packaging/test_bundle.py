import shutil
import subprocess
import sys

import build_program
import bundle_contents
import notices
import pytest
import start

from engine.data.examples import load_example
from engine.errors import StorageError
from engine.storage import library

QT = "/env/site-packages/PySide6/Qt"
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="concerns the Linux build")


@on_linux
@pytest.mark.parametrize(
    ("destination", "source", "wanted"),
    [
        ("PySide6/Qt/lib/libQt6Widgets.so.6", f"{QT}/lib/libQt6Widgets.so.6", True),
        ("PySide6/Qt/plugins/platforms/libqxcb.so", f"{QT}/plugins/platforms/libqxcb.so", True),
        ("libxcb-cursor.so.0", "/usr/lib/libxcb-cursor.so.0", True),
        ("numpy.libs/libopenblas.so", "/env/site-packages/numpy.libs/libopenblas.so", True),
        ("PySide6/Qt/lib/libQt6Lottie.so.6", f"{QT}/lib/libQt6Lottie.so.6", False),
        ("libQt6Lottie.so.6", "PySide6/Qt/lib/libQt6Lottie.so.6", False),
        ("PySide6/Qt6VirtualKeyboard.dll", "PySide6/Qt6VirtualKeyboard.dll", False),
        ("PySide6/Qt/plugins/x/libqtvirtualkeyboardplugin.so", f"{QT}/plugins/x/a.so", False),
        ("libreadline.so.8", "/usr/lib/libreadline.so.8", False),
        ("libstdc++.so.6", "/usr/lib/libstdc++.so.6", False),
    ],
)
def test_only_known_parts_of_qt_and_the_system_are_carried(destination, source, wanted):
    assert bundle_contents.is_wanted(destination, source) == wanted


@pytest.mark.parametrize(
    ("licence", "refused"),
    [
        ("GPL-3.0-or-later", True),
        ("MIT AND AGPL-3.0-only", True),
        ("GNU General Public License v2 (GPLv2)", True),
        ("LGPL-3.0-only OR GPL-2.0-only OR GPL-3.0-only", False),
        ("BSD-3-Clause", False),
    ],
)
def test_a_library_under_the_gpl_alone_is_recognised(licence, refused):
    assert notices.is_gpl_only(licence) == refused


def test_missing_licence_texts_stop_the_build(tmp_path, monkeypatch):
    monkeypatch.setenv("LIFEGUI_LICENCE_TEXTS", str(tmp_path))
    with pytest.raises(SystemExit, match="LGPL-3"):
        notices.gnu_texts()


@on_linux
def test_the_menu_entry_points_into_the_unpacked_folder(tmp_path):
    folder = shutil.copytree(start.ROOT / "packaging" / "linux", tmp_path / "Мои 100% $tools")
    (folder / "lifegui.svg").touch()
    environment = {"HOME": str(tmp_path), "PATH": "/usr/bin:/bin"}
    subprocess.run(["sh", folder / "add-to-menu.sh"], env=environment, check=True)
    entry = (tmp_path / ".local/share/applications/lifegui.desktop").read_text(encoding="utf-8")
    assert f'Exec="{tmp_path}/Мои 100%% \\\\$tools/lifegui" %f\n' in entry
    assert entry.count("Exec=") == 1
    assert (tmp_path / ".local/share/icons/hicolor/scalable/apps/lifegui.svg").exists()


def test_a_build_lists_the_library_that_it_took_along(tmp_path, monkeypatch):
    saved = tmp_path / ".office data"
    library.write_library(saved, [library.DataSet("Office", load_example("gapminder"))])
    build_program.lay_out(tmp_path / "stage", saved)
    monkeypatch.setattr(library, "resource_path", (tmp_path / "stage" / "resources").joinpath)
    (entry,), faults = library.entries()
    assert (entry.name, entry.is_shipped, faults) == ("Office", True, [])
    assert len(entry.load().panel.locations) == 142


def test_a_file_that_is_no_library_stops_the_build(tmp_path):
    (tmp_path / "e0.csv").write_text("country,1950\n")
    with pytest.raises(StorageError, match=r"e0\.csv"):
        build_program.lay_out(tmp_path / "stage", tmp_path / "e0.csv")
