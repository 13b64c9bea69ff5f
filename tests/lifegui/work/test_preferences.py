import json
import shutil
from pathlib import Path

import pytest

from engine.bayes.settings import Settings
from lifegui.shell.menus import remembered_theme
from lifegui.work.document import recent_files
from lifegui.work.preferences import recall, recall_settings, remember
from lifegui.work.run_control import chosen_workers


def test_format_1_is_read(private_home):
    stored = Path(__file__).parents[2] / "formats" / "preferences-1.json"
    shutil.copy(stored, private_home / "preferences.json")
    assert (recall_settings().preset, recall_settings().seed) == ("raftery2013", 5)
    assert (remembered_theme(), chosen_workers()) == ("dark", 2)
    assert recent_files() == [Path("Documents/projection.h5")]


def test_settings_that_cannot_be_used_give_the_defaults():
    remember("settings", "seed = -4")
    assert recall_settings() == Settings()


def test_values_come_back_unless_of_another_type():
    remember("folder", "/Données 数据")
    remember("workers", "three")
    assert recall("folder", "") == "/Données 数据"
    assert recall("workers", 0) == 0


@pytest.mark.parametrize("content", [b"", b"[1]", b"\xff\xfe{", b'{"theme": '])
def test_a_broken_file_gives_defaults_and_is_mended(private_home, content):
    (private_home / "preferences.json").write_bytes(content)
    assert recall("theme", "system") == "system"
    remember("theme", "dark")
    assert recall("theme", "system") == "dark"


def test_a_newer_versions_file_is_left_alone(private_home):
    content = json.dumps({"format_version": 2, "theme": "dark"})
    (private_home / "preferences.json").write_text(content)
    remember("theme", "light")
    assert recall("theme", "system") == "system"
    assert (private_home / "preferences.json").read_text() == content
