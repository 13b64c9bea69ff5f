import json

import pytest

from lifegui.preferences import recall, remember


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
