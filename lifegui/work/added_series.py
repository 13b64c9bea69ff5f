"""What becomes of the series that were added to a run, when a new run replaces it."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from engine.bayes.projecting import can_add
from engine.bayes.selection import select
from engine.data.panel import Panel
from engine.data.text import listing
from engine.errors import LifeGUIError
from lifegui.widgets import dialogs
from lifegui.work.state import AppState

_KEEP, _DROP = "Keep my series", "Run without my series"


def start_with_added(
    parent: QWidget, state: AppState, start: Callable[[Panel | None], object]
) -> None:
    """Calls `start` with those that the new run gets, unless the user cancels.

    A repeated run keeps them. With other data or settings, the user decides.
    """
    assert state.panel is not None
    added = state.run.added if state.run else None
    if added is None or not state.outdated_notice:
        start(added)
        return
    try:
        world = select(state.panel, state.settings)
    except LifeGUIError:
        start(None)  # which is refused for the same reason, and keeps the earlier run
        return
    can_keep = can_add(world, added)  # asked now, since the run would fail only at its end
    choices = [_KEEP, _DROP] if can_keep else [_DROP]
    if choice := dialogs.ask(parent, _question(added, world.panel, can_keep), choices):
        start(added if choice == _KEEP else None)


def _question(added: Panel, world: Panel, can_keep: bool) -> str:
    names = listing([place.name for place in added.locations])
    text = f"You added your own series of {names} to the earlier run, from {added.source}. "
    if can_keep:
        text += "Add them to the new run too?"
    else:
        text += (
            "They do not suit the periods or the sexes of the new run. When it has finished, you "
            "can add them again with “My own country” in the Data tab."
        )
    if replaced := [place.name for place in added.locations if world.row(place.key) is not None]:
        text += f"\n\nWithout them, {listing(replaced)} will be projected from {world.source}."
    return text
