"""A result kept under a name, with all that led to it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from engine.analysis.analyses import Analyses, full_projection
from engine.analysis.credits import credit_of, data_credit
from engine.analysis.scenarios.overlays import Overlay
from engine.analysis.scenarios.quantiles_only import condensed
from engine.bayes.run import Run
from engine.bayes.settings import Settings
from engine.data.location import Sex
from engine.data.panel import Panel
from engine.data.population import Population
from engine.data.sources import source_name
from engine.data.text import quoted, tidied
from engine.errors import SettingsError
from engine.progress import Progress, ignore_progress
from engine.projection import Projection

PRESENT = "Present result"
LONGEST_NAME = 48


@dataclass(frozen=True, eq=False)
class Scenario:
    """Needs nothing of the run that it came from, so it outlasts a new one.

    `projection` has the adjustments, regions and areas, and may be `condensed`. `credit` names
    all the data, as a sentence, and `credits` those of each series that is not simply the panel's.
    `shown` is whether the fan chart draws it.
    """

    name: str
    projection: Projection
    panel: Panel
    settings: Settings
    analyses: Analyses
    own_series: tuple[Population, ...]
    credit: str
    credits: Mapping[tuple[str, Sex], str]
    shown: bool = False

    @property
    def overlay(self) -> Overlay:
        world = data_credit(source_name(self.panel))
        return Overlay(self.name, self.projection, self.shown, world, self.credits)

    def credit_of(self, key: str, sex: Sex) -> str:
        return self.credits.get((key, sex)) or data_credit(source_name(self.panel, key, sex))

    def kept(self) -> "Scenario":
        """Without the trajectories, which would make a run file as large again."""
        return replace(self, projection=condensed(self.projection))


def scenario_of(
    name: str, run: Run, analyses: Analyses, progress: Progress = ignore_progress
) -> Scenario:
    projection = full_projection(run, analyses, progress)
    plain = {place.key for place in run.panel.locations} - {s.location.key for s in run.own}
    credits = {
        (f.location.key, f.sex): credit_of(run, analyses, [f])
        for f in projection.forecasts
        if f.location.key not in plain
    }
    return Scenario(
        name, projection, run.panel, run.settings, analyses, run.own, run.credit, credits
    )


def checked_name(typed: str, others: Iterable[Scenario]) -> str:
    """A name by which the scenario can be told from the others in a legend."""
    name = tidied(typed)
    if not name:
        raise SettingsError("Give the scenario a name.")
    if len(name) > LONGEST_NAME:
        raise SettingsError(f"A name has to fit a legend. Keep it to {LONGEST_NAME} characters.")
    if name.casefold() in _taken(others):
        raise SettingsError(f"The name {quoted(name)} is in use. Choose another.")
    return name


def free_name(others: Iterable[Scenario | Overlay], wanted: str = "") -> str:
    """`wanted`, with a number if need be; by default `Scenario 1`, `Scenario 2` and so on."""
    taken, stem = _taken(others), tidied(wanted)
    stem = stem if len(stem) <= LONGEST_NAME - 4 else f"{stem[: LONGEST_NAME - 5]}…"
    numbered = (f"{stem or 'Scenario'} {n}" for n in range(1 + bool(stem), len(taken) + 3))
    return next(name for name in (stem, *numbered) if name and name.casefold() not in taken)


def _taken(scenarios: Iterable[Scenario | Overlay]) -> set[str]:
    return {PRESENT.casefold(), *(scenario.name.casefold() for scenario in scenarios)}
