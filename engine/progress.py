"""How long work reports on itself, and how it is cancelled."""

from collections.abc import Callable

Progress = Callable[[float, str], None]
"""Takes the share done (0 to 1) and what is going on. Raises `Cancelled` to end the work."""


class Cancelled(Exception):
    """The user no longer wants the result."""


def ignore_progress(fraction: float, message: str) -> None:
    """The `Progress` of a caller that shows none."""


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """A `Progress` for a step that covers `start` to `end` of the whole."""
    return lambda fraction, message: progress(start + (end - start) * fraction, message)
