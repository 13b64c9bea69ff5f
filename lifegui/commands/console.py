"""Notices and progress on standard error."""

import sys
import time

from engine.progress import Progress

_SECONDS_BETWEEN_LINES = 5.0


def notify(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def console_progress() -> Progress:
    """Writes a line to standard error every few seconds."""
    last = time.monotonic()

    def report(fraction: float, message: str) -> None:
        nonlocal last
        if time.monotonic() - last >= _SECONDS_BETWEEN_LINES:
            last = time.monotonic()
            notify(f"{fraction:4.0%} {message}")

    return report
