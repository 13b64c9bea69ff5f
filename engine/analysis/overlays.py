"""A further projection that is drawn beside the run's own."""

from dataclasses import dataclass

from engine.data.panel import Panel
from engine.projection import Projection


@dataclass(frozen=True, eq=False)
class Overlay:
    """Another run's projection, which may be `condensed`, or an imported one.

    `credit` names the data behind another run, as a sentence. A panel has its own source.
    """

    name: str
    source: Projection | Panel
    shown: bool = True
    credit: str = ""
