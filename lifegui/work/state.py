"""What the tabs share. It needs no window: tabs call its setters and listen to its signals."""

from dataclasses import fields
from typing import TYPE_CHECKING, Literal
from weakref import WeakSet

from PySide6.QtCore import QObject, Signal

from engine.analysis.analyses import Analyses, full_projection
from engine.analysis.cache import forget_all_but
from engine.analysis.editing import Moves, moved_analyses, moved_settings, moved_texts
from engine.analysis.scenarios.setting_texts import setting_label
from engine.bayes.run import Run
from engine.bayes.settings import Settings
from engine.data.mortality import Mortality
from engine.data.panel import Panel
from engine.data.population import Population
from engine.projection import Projection
from lifegui.work.history import Step
from lifegui.work.study_state import StudyState
from lifegui.work.tasks import TaskRunner

if TYPE_CHECKING:
    from engine.rates.results import RatesResult

TabName = Literal[
    "data", "country", "settings", "run", "projections", "regions", "validation", "age_specific"
]
_REFUSED_SETTING = Step("the setting that is not valid", {}, {})


class AppState(StudyState):
    """Read the attributes freely; change them only through the methods, in the window's thread.

    Attributes, beside the parts of the study:
        settings_problem: Why what stands in the Settings tab cannot be used; else empty.
        running: Whether the run is being sampled or projected right now.
        tasks_under_way: The names of other long work that would join the study at its end.
    """

    settings_problem_changed = Signal()
    run_advanced = Signal()
    running_changed = Signal()
    tab_requested = Signal(str)
    page_requested = Signal(str)
    run_requested = Signal()
    notified = Signal(str)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.settings_problem = ""
        self.running = False
        self.tasks_under_way: set[str] = set()
        self._stored: WeakSet[Panel] = WeakSet()
        self.study_replacing.connect(self._drop_what_waits)

    @property
    def projection(self) -> Projection | None:
        """The adjusted countries, with the regions and areas.

        The first look at a new run or new analyses can take seconds, so call `full_projection`
        in a task before setting them.
        """
        if self.run is None or self.run.projection is None:
            return None
        return full_projection(self.run, self.analyses)

    @property
    def outdated_notice(self) -> str:
        """Says so if the fit is not of the present data and settings; else empty."""
        if self.run is None:
            return ""
        parts = {
            "data": self.run.panel is not self.panel and self.panel is not None,
            "settings": self.run.settings.fit_key != self.settings.fit_key,
        }
        changed = " and ".join(name for name, differs in parts.items() if differs)
        if not changed:
            return ""
        return (
            f"The {changed} changed since this run. Its results are still those of the earlier "
            f"{changed}; run again to use the new."
        )

    @property
    def panel_is_stored(self) -> bool:
        """Whether the data are an example or in the library, and so cannot be lost."""
        return self.panel in self._stored

    def mark_stored(self, panel: Panel | None) -> None:
        if panel is not None:
            self._stored.add(panel)
            self.study_changed.emit()

    @property
    def next_undo(self) -> Step | None:
        """An entry that the Settings tab refuses was never in force, and is taken back first."""
        if self.settings_problem:
            return _REFUSED_SETTING
        return self.history.past[-1] if self.history.past else None

    @property
    def next_redo(self) -> Step | None:
        return self.history.future[-1] if self.history.future else None

    def undo(self) -> None:
        if self.settings_problem:
            self.set_settings_problem("")
            self.settings_changed.emit()
        elif self.history.past:
            self._put(self.history.back().before)

    def redo(self) -> None:
        if self.history.future:
            self._put(self.history.forward().after)

    def set_panel(self, panel: Panel | None, what: str = "the change of data") -> None:
        self.change(what, panel=panel)

    def set_settings(self, settings: Settings) -> None:
        what = name_settings_change(self.settings, settings)
        self.change(what, gesture=True, settings=settings)

    def set_settings_problem(self, problem: str) -> None:
        if problem != self.settings_problem:
            self.settings_problem = problem
            self.settings_problem_changed.emit()

    def set_run(self, run: Run | None) -> None:
        made = self.analyses
        forget_all_but([*made.adjustments, *made.regions])
        self._put(self._differing({"run": run}))

    def advance_run(self, run: Run) -> None:
        """For a snapshot of the run being sampled, which only the Run tab needs to draw."""
        if self.run is None or self.run.projection is not None:
            self.set_run(run)
        self.run = run
        self.run_advanced.emit()
        self.study_changed.emit()

    def adopt_task(self, runner: TaskRunner, name: str) -> None:
        """Its work belongs to this study: it ends with it, and is not dropped unasked."""

        def note(busy: bool) -> None:
            (self.tasks_under_way.add if busy else self.tasks_under_way.discard)(name)

        runner.busy_changed.connect(note)
        self.study_replacing.connect(runner.cancel)

    def set_running(self, running: bool) -> None:
        if running != self.running:
            self.running = running
            self.running_changed.emit()

    def set_analyses(self, analyses: Analyses) -> None:
        self.change(name_analyses_change(self.analyses, analyses), analyses=analyses)

    def set_populations(
        self,
        what: str,
        own: tuple[Population, ...],
        moves: Moves | None = None,
        world: Panel | None = None,
    ) -> None:
        """What was made for a place follows its `moves`. An area's adjustments go when it does.

        `world` becomes the data in the same step.
        """
        moves, analyses = moves or {}, moved_analyses(self.analyses, moves or {})
        gone = {each.location.key for each in self.own_series if each.within}
        gone -= {each.location.key for each in own}
        stale = (each for each in analyses.adjustments if each.location.key in gone)
        self.change(
            what,
            own_series=own,
            analyses=analyses.without_adjustments(stale),
            settings=moved_settings(self.settings, moves),
            chart_texts=moved_texts(self.study.chart_texts, moves),
            panel=world or self.panel,
        )
        if self.location and self.location in moves:
            self.set_location(moves[self.location].key)

    def set_rates(self, rates: "tuple[RatesResult, ...]") -> None:
        self.change("the age-specific forecast", rates=rates)

    def set_mortality(self, mortality: tuple[Mortality, ...]) -> None:
        self.change("the change of death rates", mortality=mortality)

    def set_location(self, key: str | None) -> None:
        self.look_at(location=key)

    def request_tab(self, name: TabName) -> None:
        self.tab_requested.emit(name)

    def request_page(self, tab: TabName, key: str) -> None:
        self.request_tab(tab)
        self.page_requested.emit(key)

    def request_run(self) -> None:
        """Does what the Run button does."""
        self.run_requested.emit()

    def notify(self, text: str) -> None:
        """A passing message in the status bar, such as "Saved chart.pdf"."""
        self.notified.emit(text)

    def _drop_what_waits(self) -> None:
        self.set_settings_problem("")


def name_settings_change(before: Settings, after: Settings) -> str:
    changed = _changed_fields(before, after)
    return f"the change of {setting_label(changed[0]) if len(changed) == 1 else 'settings'}"


def name_analyses_change(before: Analyses, after: Analyses) -> str:
    for old, new in zip(_named(before), _named(after), strict=True):
        added = {name for item, name in new.items() if item not in old}
        removed = {name for item, name in old.items() if item not in new}
        if len(added or removed) == 1:
            verb = "changing" if added and removed else "adding" if added else "removing"
            return f"{verb} {min(added or removed)}"
    return f"the change of {' and '.join(_changed_fields(before, after))}"


def _named(made: Analyses) -> list[dict[object, str]]:
    """Adjustments come last, as they also go with their region."""
    return [
        {region: f"the region {region.name}" for region in made.regions},
        {each: f"the adjustment of {each.location.name}" for each in made.adjustments},
    ]


def _changed_fields(before: Settings | Analyses, after: Settings | Analyses) -> list[str]:
    names = (field.name for field in fields(before))
    return [n for n in names if getattr(before, n) != getattr(after, n)]
