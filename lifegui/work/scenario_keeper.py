"""Keeping, renaming and removing scenarios: the questions asked, and the changes of the state."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QWidget

from engine.analysis.analyses import full_projection
from engine.analysis.scenarios.differences import what_differs
from engine.analysis.scenarios.overlays import Overlay
from engine.analysis.scenarios.scenario import (
    PRESENT,
    Scenario,
    checked_name,
    free_name,
    scenario_of,
)
from engine.data.digest import digest
from engine.errors import DataError, SettingsError
from engine.progress import Progress
from lifegui.widgets import dialogs
from lifegui.work.document import RUN_FILES
from lifegui.work.reprojection import Reprojector
from lifegui.work.state import AppState
from lifegui.work.tasks import TaskRunner

KEEP_TIP = "Keep the present result under a name. Then change something, and compare the two."


class ScenarioKeeper:
    def __init__(self, state: AppState, parent: QWidget, runner: TaskRunner) -> None:
        self._state, self._parent, self.runner = state, parent, runner
        state.study_replacing.connect(runner.cancel)

    @property
    def present(self) -> Scenario | None:
        run = self._state.run
        if run is None or run.projection is None:
            return None
        return scenario_of(PRESENT, run, self._state.analyses)

    @property
    def present_is_kept(self) -> bool:
        """With the run's own cautions too, as one that was continued has other numbers."""
        present = self.present
        return present is not None and any(
            each.projection.cautions == present.projection.cautions
            and not what_differs(each, present)
            for each in self._scenarios
        )

    def keep(self, then: Callable[[], object] | None = None) -> None:
        """Asks for a name. `then` follows once the present result is kept.

        A projection that is on its way is waited for, as it is the one that the name is meant for.
        """
        if (present := self.present) is None or self.runner.busy:
            return
        reprojector = Reprojector.of(self._state)
        is_coming = reprojector.runner.busy
        is_outdated = bool(self._state.outdated_notice or reprojector.notice)
        outdated = " That is the one on screen, from before your last changes."
        question = f"Keep the present result.{outdated * is_outdated}"
        if not (name := self._ask_name(question, free_name(self._scenarios), self._scenarios)):
            return

        def add() -> None:
            result = self.present if is_coming else present
            if result is None or (is_coming and reprojector.changes):
                self._state.notify(f"“{name}” was not kept, as its projection was not finished.")
            else:
                self._add(lambda _: replace(result, name=name), then)

        reprojector.when_idle(add)

    def add_from_file(self, *, shown: bool = False) -> None:
        if not self.runner.busy and (
            path := dialogs.open_file(self._parent, "Add a saved run as a scenario", RUN_FILES)
        ):
            self._add(lambda progress: replace(_read(path, progress), shown=shown), None)

    def rename(self, scenario: Scenario) -> None:
        others = [each for each in self._scenarios if each is not scenario]
        name = self._ask_name(f"Rename “{scenario.name}”.", scenario.name, others)
        if name not in (None, scenario.name):
            self._replace(f"renaming “{scenario.name}”", scenario, replace(scenario, name=name))

    def show(self, kept: Scenario | Overlay, shown: bool) -> None:
        what = f"showing “{kept.name}”" if shown else f"hiding “{kept.name}”"
        self._replace(what, kept, replace(kept, shown=shown))

    def remove(self, kept: Scenario | Overlay) -> None:
        self._replace(f"removing “{kept.name}”", kept)
        self._state.notify(f"Removed “{kept.name}”. Edit ▸ Undo brings it back.")

    def return_to(self, scenario: Scenario) -> None:
        """Puts in force all that led to it, so that a run gives its result again."""
        state, run = self._state, self._state.run
        if run is None or self.runner.busy:
            return
        # From a file, equal data come back as two values, and the run would seem outdated.
        same = len({(panel.source, digest(panel)) for panel in (run.panel, scenario.panel)}) == 1

        def put(_: object) -> None:
            state.change(
                f"returning to “{scenario.name}”",
                panel=run.panel if same else scenario.panel,
                settings=scenario.settings,
                analyses=scenario.analyses,
                own_series=scenario.own_series,
            )
            state.notify(f"The data, settings and adjustments are those of “{scenario.name}”.")

        self.runner.start(partial(full_projection, run, scenario.analyses), put)

    @property
    def _scenarios(self) -> tuple[Scenario, ...]:
        return self._state.study.scenarios

    def _ask_name(self, question: str, name: str, others: Sequence[Scenario]) -> str | None:
        problem = ""
        while (typed := dialogs.ask_name(self._parent, problem or question, name)) is not None:
            try:
                return checked_name(typed, others)
            except SettingsError as error:
                problem, name = str(error), typed
        return None

    def _add(self, make: Callable[[Progress], Scenario], then: Callable[[], object] | None) -> None:
        def add(made: Scenario) -> None:
            if made.name.casefold() in (each.name.casefold() for each in self._scenarios):
                made = replace(made, name=free_name(self._scenarios, made.name))
            what = f"keeping the scenario “{made.name}”"
            self._state.change(what, scenarios=(*self._scenarios, made))
            self._state.notify(f"Kept “{made.name}”. Compare it under Projections ▸ Scenarios.")
            if then is not None:
                then()

        self.runner.start(lambda progress: make(progress).kept(), add, "Keeping the scenario…")

    def _replace(self, what: str, old: Scenario | Overlay, *new: Scenario | Overlay) -> None:
        part = "scenarios" if isinstance(old, Scenario) else "overlays"
        groups = (new if each is old else (each,) for each in getattr(self._state.study, part))
        parts: dict[str, Any] = {part: tuple(each for group in groups for each in group)}
        self._state.change(what, **parts)


def _read(path: Path, progress: Progress) -> Scenario:
    from engine.storage.run_file import load_study  # h5py is slow to import

    study = load_study(path)
    if study.run is None or study.run.projection is None:
        raise DataError(f"“{path.name}” holds no projection. Open it and finish its run first.")
    return scenario_of(free_name((), path.stem), study.run, study.analyses, progress)
