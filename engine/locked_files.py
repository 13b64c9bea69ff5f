"""Waiting out the moment for which a virus scanner, an indexer or a backup holds a file."""

import errno
import time
from collections.abc import Callable
from typing import TypeVar

_Result = TypeVar("_Result")
_PAUSES = (0.02, 0.05, 0.1, 0.2, 0.4, 0.6, 0.8, 0.8)


def patiently(operation: Callable[[], _Result]) -> _Result:
    """Tries for three seconds while the file is locked, and then lets the `OSError` through."""
    for pause in _PAUSES:
        try:
            return operation()
        except OSError as error:
            # Windows reports a sharing violation as a denied access.
            if not isinstance(error, PermissionError) and error.errno != errno.EBUSY:
                raise
        time.sleep(pause)
    return operation()
