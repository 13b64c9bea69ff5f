"""A result kept under a name, with all that led to it."""

from dataclasses import dataclass

from engine.analysis.analyses import Analyses, full_projection
from engine.analysis.condensing import condensed
from engine.analysis.overlays import Overlay
from engine.bayes.run import Run
from engine.bayes.settings import Settings
from engine.data.panel import Panel
from engine.progress import Progress, ignore_progress
from engine.projection import Projection


@dataclass(frozen=True, eq=False)
class Scenario:
    """Needs nothing of the run that it came from, so it outlasts a new one.

    `projection` has the adjustments, regions and areas, and is `condensed`. `credit` names the
    data, as a sentence. `shown` is whether the fan chart draws it.
    """

    name: str
    projection: Projection
    panel: Panel
    settings: Settings
    analyses: Analyses
    credit: str
    shown: bool = False

    @property
    def overlay(self) -> Overlay:
        return Overlay(self.name, self.projection, self.shown, self.credit)


def scenario_of(
    name: str, run: Run, analyses: Analyses, progress: Progress = ignore_progress
) -> Scenario:
    projection = condensed(full_projection(run, analyses, progress))
    return Scenario(name, projection, run.panel, run.settings, analyses, run.credit)
