"""The world data for a user who begins with their own series."""

from collections.abc import Sequence

from engine.data.examples import EXAMPLES, load_example
from engine.data.panel import Panel
from engine.data.population import Population, needs_world
from engine.storage import library


def best_world(series: Sequence[Population]) -> Panel:
    """One that has their sexes; from the library if possible, and then the latest."""
    sexes = {sex for each in series for sex in each.sexes} or {"female", "male"}
    kept = [entry.panel for entry in library.entries()[0] if entry.panel]
    kept = [panel for panel in kept if not needs_world(panel.locations)]

    def merit(world: Panel) -> tuple[int, bool, bool, int, int]:
        common = sexes & set(world.sexes)
        last = world.timeline[-1].end
        return len(common - {"both"}), bool(common), world in kept, last, len(world.locations)

    return max([*kept, *(load_example(example.key) for example in EXAMPLES)], key=merit)
