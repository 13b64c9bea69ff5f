"""Another program holds a file for a moment, as a virus scanner does on Windows."""

import errno
from pathlib import Path

import pytest

from engine import locked_files
from engine.atomic import write_text
from engine.bayes.settings import Settings
from engine.errors import StorageError
from engine.reading.files.containers import open_sheets
from engine.storage.library_matches import remember_matches, remembered_matches
from engine.storage.run_file import Study, load_study, save_study
from engine.storage.settings_file import load_settings, save_settings
from lifegui.work.preferences import recall, remember


@pytest.fixture
def deny(monkeypatch):
    """Makes the next calls of a method of `Path` fail as they do on a locked file."""
    monkeypatch.setattr(locked_files.time, "sleep", lambda seconds: None)

    def install(method, times, when=lambda *arguments: True):
        original, left = getattr(Path, method), [times]

        def denied(*arguments, **options):
            if left[0] and when(*arguments):
                left[0] -= 1
                raise PermissionError(errno.EACCES, "The file is used by another process")
            return original(*arguments, **options)

        monkeypatch.setattr(Path, method, denied)
        return left

    return install


def test_a_save_waits_for_its_target(tmp_path, deny):
    left = deny("replace", 3)
    write_text(tmp_path / "a.csv", "new")
    assert (left, (tmp_path / "a.csv").read_text()) == ([0], "new")


def test_a_save_waits_for_its_draft(tmp_path, deny):
    left = deny("open", 3, lambda path, mode="r", *_: mode == "r+b")
    write_text(tmp_path / "a.csv", "new")
    assert (left, (tmp_path / "a.csv").read_text()) == ([0], "new")


def test_a_lasting_lock_is_explained_and_changes_nothing(tmp_path, deny):
    (tmp_path / "a.csv").write_text("earlier")
    deny("replace", 100)
    with pytest.raises(StorageError, match="another program has the file open"):
        write_text(tmp_path / "a.csv", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


def test_opening_waits_too(tmp_path, deny):
    save_study(tmp_path / "run.h5", Study())
    left = deny("open", 3)
    assert load_study(tmp_path / "run.h5").run is None
    assert left == [0]


def test_locked_preferences_are_not_taken_for_none_and_written_over(deny):
    remember("theme", "dark")
    deny("open", 2)
    remember("workers", 2)
    assert (recall("theme", ""), recall("workers", 0)) == ("dark", 2)


def test_settings_and_remembered_matches_are_waited_for(tmp_path, deny):
    remember_matches({"nippon": 392})
    save_settings(tmp_path / "settings.toml", Settings(seed=7))
    left = deny("open", 2)
    assert remembered_matches() == {"nippon": 392}
    left[0] = 2
    assert load_settings(tmp_path / "settings.toml").seed == 7


def test_matches_that_stay_locked_are_not_written_over(deny):
    remember_matches({"nippon": 392})
    left = deny("read_text", 1000)
    assert remembered_matches() == {}
    with pytest.raises(StorageError, match="cannot be read"):
        remember_matches({"bharat": 356})
    left[0] = 0
    assert remembered_matches() == {"nippon": 392}


def test_a_data_file_is_waited_for(tmp_path, deny):
    path = tmp_path / "e0.csv"
    path.write_text("year,female e0\n2000,70\n")
    left = deny("open", 2, lambda opened, *_: opened == path)
    assert (open_sheets([path])[0].height, left) == (2, [0])
