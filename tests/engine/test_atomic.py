import errno
import os
import tempfile
from pathlib import Path

import pytest

from engine.atomic import atomic_write, write_bytes, write_text
from engine.errors import StorageError
from tests.support.shell import as_ordinary_user, disk_that_takes

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")


@pytest.fixture
def earlier():
    """A file in a folder that any user can reach, unlike `tmp_path`."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o777)
        path = Path(folder) / "table.csv"
        path.write_text("earlier")
        path.chmod(0o666)
        yield path


def assert_untouched(path):
    assert path.read_text() == "earlier"
    assert list(path.parent.iterdir()) == [path]


def test_the_earlier_file_stands_until_the_new_one_is_whole(earlier):
    with atomic_write(earlier) as draft:
        draft.write_text("new")
        assert draft.suffix == ".csv"
        assert earlier.read_text() == "earlier"
    assert earlier.read_text() == "new"
    assert list(earlier.parent.iterdir()) == [earlier]


def test_a_failing_writer_changes_nothing(earlier):
    with pytest.raises(ZeroDivisionError), atomic_write(earlier) as draft:
        draft.write_text(f"{1 / 0}")
    assert_untouched(earlier)


def test_a_write_that_fails_halfway_changes_nothing(earlier):
    with pytest.raises(StorageError, match="another disk"), disk_that_takes(1000):
        write_bytes(earlier, bytes(5000))
    assert_untouched(earlier)


def test_a_full_disk_that_shows_only_on_syncing_is_named(earlier, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(StorageError, match=r"table\.csv.*the disk is full"):
        write_text(earlier, "new")
    assert_untouched(earlier)


@pytest.mark.parametrize("protected", ["folder", "file"])
def test_what_is_read_only_is_not_replaced(earlier, protected):
    with as_ordinary_user():
        write_text(earlier, "earlier")
    (earlier.parent if protected == "folder" else earlier).chmod(0o555)
    with pytest.raises(StorageError, match="read-only"), as_ordinary_user():
        write_text(earlier, "new")
    assert_untouched(earlier)


@pytest.mark.parametrize(
    ("name", "cause"),
    [("no/such.csv", "folder does not exist"), (".", "is a folder"), ("x" * 300, "too long")],
    ids=["no folder", "folder", "long"],
)
@posix
def test_an_impossible_path_is_explained(tmp_path, name, cause):
    with pytest.raises(StorageError, match=cause):
        write_text(tmp_path / name, "new")


@posix
def test_a_pipe_is_not_replaced_by_a_file(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(StorageError, match="not an ordinary file"):
        write_text(tmp_path / "pipe", "new")
    assert (tmp_path / "pipe").is_fifo()


@posix
def test_links_and_permissions_survive(earlier, tmp_path):
    earlier.chmod(0o600)
    link = tmp_path / "link.csv"
    link.symlink_to(earlier)
    write_text(link, "new")
    assert link.is_symlink()
    assert (earlier.read_text(), earlier.stat().st_mode & 0o777) == ("new", 0o600)


def test_old_drafts_of_killed_saves_are_swept_up_but_not_fresh_ones(earlier):
    with atomic_write(earlier) as draft:
        draft.write_text("new")
        old, fresh = draft.with_name(draft.name + "old"), draft.with_name(draft.name + "fresh")
    old.touch()
    fresh.touch()
    os.utime(old, (0, 0))
    write_text(earlier, "new")
    assert set(earlier.parent.iterdir()) == {earlier, fresh}
