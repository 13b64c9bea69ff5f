"""Writing a file so that it is either whole or untouched, whenever the program is killed."""

import errno
import hashlib
import os
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from engine.errors import StorageError
from engine.locked_files import patiently

_DRAFT = ".lifegui-"
_ABANDONED_AFTER_SECONDS = 600
_FULL = "the disk is full. Free some space, or save to another disk."
_PROTECTED = (
    "the folder or file is read-only, or another program has the file open. "
    "Close it there, or save somewhere else."
)
_CAUSES = {
    errno.ENOSPC: _FULL,
    errno.EDQUOT: _FULL,
    errno.EFBIG: "the file is too large for that disk. Save to another disk.",
    errno.EACCES: _PROTECTED,
    errno.EPERM: _PROTECTED,
    errno.EBUSY: _PROTECTED,
    errno.EROFS: "the disk is read-only. Save somewhere else.",
    errno.ENOENT: "its folder does not exist. Choose another folder.",
    errno.ENOTDIR: "its folder does not exist. Choose another folder.",
    errno.EISDIR: "that is a folder. Give the name of a file.",
    errno.ENAMETOOLONG: "the name is too long. Choose a shorter one.",
}


@contextmanager
def atomic_write(path: Path) -> Iterator[Path]:
    """Yields a draft's name, with the suffix of `path`. Once written, it takes `path`'s place.

    If anything fails, `path` stays as it was. An `OSError` becomes a `StorageError`.
    """
    try:
        target = Path(os.path.realpath(path))  # a link keeps pointing at the new file
        _check_replaceable(target)
        draft = _new_draft(target)
        try:
            yield draft
            _commit(draft, target)
        finally:
            with suppress(OSError):  # the next save sweeps it up
                draft.unlink(missing_ok=True)
    except OSError as error:
        cause = _CAUSES.get(error.errno or 0, f"{error.strerror or error}. Save somewhere else.")
        raise StorageError(f"“{path}” could not be saved: {cause} Nothing was changed.") from error


def write_bytes(path: Path, content: bytes | memoryview) -> None:
    with atomic_write(path) as draft:
        draft.write_bytes(content)


def write_text(path: Path, text: str) -> None:
    write_bytes(path, text.encode("utf-8", errors="replace"))


def make_folder(folder: Path) -> None:
    """With its parents, unless it is there."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise StorageError(f"“{folder}” cannot be made: {error.strerror}.") from error


def sweep_drafts(folder: Path, prefix: str = _DRAFT) -> None:
    """Removes those that a kill left behind. One that is locked waits for the next sweep."""
    for draft in folder.glob(f"{prefix}*"):
        with suppress(OSError):
            if time.time() - draft.stat().st_mtime > _ABANDONED_AFTER_SECONDS:
                draft.unlink()


def _check_replaceable(target: Path) -> None:
    # A rename would succeed on a write-protected file, and on a device such as /dev/null.
    if target.is_dir():
        raise IsADirectoryError(errno.EISDIR, "Is a folder")
    if target.exists() and not target.is_file():
        raise OSError(errno.EINVAL, "that is not an ordinary file")
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, "Read-only")


def _new_draft(target: Path) -> Path:
    prefix = f"{_DRAFT}{hashlib.sha256(os.fsencode(target.name)).hexdigest()[:8]}-"
    sweep_drafts(target.parent, prefix)
    # Not made here: a scanner could seize the empty file before its writer opens it.
    return target.with_name(f"{prefix}{secrets.token_hex(8)}{target.suffix}")


def _commit(draft: Path, target: Path) -> None:
    with patiently(lambda: draft.open("r+b")) as file:
        os.fsync(file.fileno())
    with suppress(OSError):  # there is no earlier file, or the disk knows no permissions
        shutil.copymode(target, draft)
    patiently(lambda: draft.replace(target))
    with suppress(OSError):  # Windows and some network drives cannot sync a folder
        folder = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
