"""How long work reports on itself, and how it is cancelled."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

_Item = TypeVar("_Item")

Progress = Callable[[float, str], None]
"""Takes the share done (0 to 1) and what is going on. Raises `Cancelled` to end the work."""


class Cancelled(Exception):
    """The user no longer wants the result."""


def ignore_progress(fraction: float, message: str) -> None:
    """The `Progress` of a caller that shows none."""


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """A `Progress` for a step that covers `start` to `end` of the whole."""
    return lambda fraction, message: progress(start + (end - start) * fraction, message)


def in_turn(
    items: Sequence[_Item], progress: Progress, costs: Sequence[float] = ()
) -> Iterator[tuple[_Item, Progress]]:
    """Each with its part of `progress`. The parts are equal, or in proportion to `costs`."""
    costs, done = costs or [1] * len(items), 0.0
    total = sum(costs)
    for item, cost in zip(items, costs, strict=True):
        yield item, part_of(progress, done / total, (done + cost) / total)
        done += cost
