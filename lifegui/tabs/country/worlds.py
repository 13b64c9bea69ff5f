"""The world data for a user who begins with their own series."""

from collections.abc import Sequence

from engine.data.examples import EXAMPLES, load_example
from engine.data.panel import Panel
from engine.data.population import Population, needs_world
from engine.storage import library
from lifegui.work.state import AppState


def world_for(state: AppState, series: Sequence[Population]) -> Panel:
    """The data that are open; or if those are too few to learn from, the last that were not."""
    earlier = (step.before.get("panel") for step in reversed(state.history.past))
    for panel in (state.panel, *earlier, state.run and state.run.panel):
        if panel and not needs_world(panel.locations):
            return panel
    world = _best_world(series)
    state.mark_stored(world)
    return world


def _best_world(series: Sequence[Population]) -> Panel:
    """One that has their sexes; from the library if possible, and then the latest."""
    sexes = {sex for each in series for sex in each.sexes} or {"female", "male"}
    kept = [entry.panel for entry in library.entries()[0] if entry.panel]
    kept = [panel for panel in kept if not needs_world(panel.locations)]

    def merit(world: Panel) -> tuple[int, bool, bool, int, int]:
        common = sexes & set(world.sexes)
        last = world.timeline[-1].end
        return len(common - {"both"}), bool(common), world in kept, last, len(world.locations)

    return max([*kept, *(load_example(example.key) for example in EXAMPLES)], key=merit)
