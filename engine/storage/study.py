"""All of a user's work, as one value: what a run file holds."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from engine.analysis.analyses import Analyses
from engine.bayes.run import Run
from engine.bayes.settings import Settings
from engine.data.panel import Panel

if TYPE_CHECKING:
    from engine.rates.results import RatesResult


@dataclass(frozen=True, eq=False)
class Study:
    """`panel` and `settings` are those prepared for the next run; None means the run's own."""

    run: Run | None = None
    analyses: Analyses = field(default_factory=Analyses)
    rates: "tuple[RatesResult, ...]" = ()
    panel: Panel | None = None
    settings: Settings | None = None
