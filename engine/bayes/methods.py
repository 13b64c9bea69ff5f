"""The ways of projecting from a fit. A new one is a module with a `Method`, and a line here."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from engine.arrays import Floats
from engine.cautions import Caution
from engine.data.location import Location, Sex
from engine.registry import Registry

if TYPE_CHECKING:  # the settings ask this module for the names
    from engine.bayes.project.batch import Batch, Shocks
    from engine.bayes.settings import Settings

Paths = Mapping[Sex, Floats]
"""(future periods, trajectories), for each sex of one location."""
Account = Sequence[str | Sequence[str]]
"""Paragraphs for a report. One that is a list of texts is a block of equations."""


@dataclass(frozen=True)
class Method:
    """All that the program knows of a method. Those functions that take a row are of one location.

    Attributes:
        summary: Its line in a list of choices.
        sentence: What a report says of a projection that it made.
        cautions: Of one forecast.
        notes: What a table of those locations says of the method, besides its name.
        trend: (locations, periods): the past without its passing deviations, if it knows one.
        past_errors: (locations, steps) on a standard normal scale, if not the fit's residuals.
        account: For a world with steps of so many years, if the literature does not describe it.
        scored_as: Its name in the tables of a validation, if not that in `METHODS`.
        scoring_notes: What goes with its scores.
    """

    label: str
    summary: str
    sentence: str
    futures: "Callable[[Batch, int, Shocks], Paths]"
    cautions: "Callable[[Batch, int, Sex, Paths], Iterable[Caution]]" = lambda *_: ()
    notes: "Callable[[Settings, Sequence[Location]], Iterable[Caution]]" = lambda *_: ()
    trend: "Callable[[Batch, Sex], Floats] | None" = None
    past_errors: "Callable[[Batch, Sex], Floats] | None" = None
    account: Callable[[int], Account] = lambda _: ()
    uses_crisis_years: bool = False
    scored_as: str = ""
    scoring_notes: tuple[Caution, ...] = ()


METHODS = Registry[Method](
    "method",
    {
        "classic": "engine.bayes.project.classic.method:CLASSIC",
        "adaptive": "engine.bayes.project.adaptive.method:ADAPTIVE",
    },
)
PUBLISHED = "classic"
"""The default, against which the others are shown."""
FOR_CRISES = "adaptive"
"""The one that cautions about a crisis advise."""
