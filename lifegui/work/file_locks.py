"""How windows tell each other what they are using. A lock ends with the process that holds it."""

import hashlib
import os
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLockFile

from engine.user_folder import user_folder


def claim(path: Path) -> QLockFile | None:
    """A lock on `path` to keep, or None if another window holds one.

    Locks lie in the user's folder, so that they work for read-only and network folders too. If
    none can be written there, the claim succeeds: nobody can hold one.
    """
    folder = user_folder() / "locks"
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    name = hashlib.sha256(os.fsencode(os.path.normcase(os.path.realpath(path)))).hexdigest()[:24]
    lock = QLockFile(str(folder / f"{name}.lock"))
    lock.setStaleLockTime(0)
    # Qt takes a lock for alive if it names another computer, as after a roaming profile's move or
    # a change of host name. Removing it succeeds only if no process holds it through the system.
    if _is_taken(lock) and (not lock.removeStaleLockFile() or _is_taken(lock)):
        return None
    return lock


def _is_taken(lock: QLockFile) -> bool:
    return not lock.tryLock(0) and lock.error() == QLockFile.LockError.LockFailedError
