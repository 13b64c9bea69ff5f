"""A further projection that is drawn beside the run's own."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from engine.data.location import Sex
from engine.data.panel import Panel
from engine.projection import Projection


@dataclass(frozen=True, eq=False)
class Overlay:
    """Another run's projection, which may be `condensed`, or an imported one.

    `credit` names the data behind another run, as a sentence, and `credits` those of the series
    that have other sources, by key and sex. A panel has its own source.
    """

    name: str
    source: Projection | Panel
    shown: bool = True
    credit: str = ""
    credits: Mapping[tuple[str, Sex], str] = field(default_factory=dict)
