"""Keeps what was worked out for a region, an adjustment or a forecast, while that one lives.

The whole projection is put together anew after every change, and most of it is as before.
"""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from engine.projection import Forecast

_Result = TypeVar("_Result")
_results: WeakKeyDictionary[object, dict[str, tuple[tuple[object, ...], Any]]] = WeakKeyDictionary()


def remembered(
    owner: object, topic: str, inputs: tuple[object, ...], compute: Callable[[], _Result]
) -> _Result:
    """`compute()`, unless it was last computed from equal inputs.

    Neither the inputs nor the result may refer to the owner, or it would live for ever.
    """
    topics = _results.setdefault(owner, {})
    known = topics.get(topic)
    if known is None or known[0] != inputs:
        known = topics[topic] = (inputs, compute())
    result: _Result = known[1]
    return result


def forget_all_but(owners: Iterable[object]) -> None:
    """For a new run: what only Undo or a scenario still holds must not keep the old one alive."""
    kept = set(owners)
    for reference in _results.keyrefs():  # a copy, as a task may add to them meanwhile
        owner = reference()
        if owner is not None and owner not in kept and not isinstance(owner, Forecast):
            _results.pop(owner, None)
