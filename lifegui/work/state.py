"""What the tabs share. It needs no window: tabs call its setters and listen to its signals."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields, replace
from typing import TYPE_CHECKING, Any, Literal
from weakref import WeakSet

from PySide6.QtCore import QObject, Signal, SignalInstance

from engine.analysis.analyses import Analyses, full_projection
from engine.analysis.remembering import forget_all_but
from engine.bayes.run import Run
from engine.bayes.settings import Settings
from engine.data.mortality import Mortality
from engine.data.own_series import OwnSeries
from engine.data.panel import Panel
from engine.projection import Projection
from engine.storage.study import Study, Viewpoint
from lifegui.work.history import History, Parts, Step
from lifegui.work.step_names import name_analyses_change, name_settings_change

if TYPE_CHECKING:
    from engine.rates.results import RatesResult

TabName = Literal["data", "settings", "run", "projections", "regions", "validation", "age_specific"]
_REFUSED_SETTING = Step("the setting that is not valid", {}, {})


class _Announcer(QObject):
    changed = Signal()


class AppState(QObject):
    """Read the attributes freely; change them only through the methods, in the window's thread.

    All that the user makes is a part of `study`. `change` replaces parts as a step that can be
    undone, and `changes_of` gives a part's signal. The run is a result, and is never undone.

    Attributes:
        panel, settings: What the next run will use. The present `run` has its own.
        own_series: The user's own. `RunControl` keeps those of the run the same.
        settings_problem: Why what stands in the Settings tab cannot be used; else empty.
        run: May be unfinished, and then has no projection.
        running: Whether the run is being sampled or projected right now.
        location: The `Location.key` that the user last picked, in any tab.
        mortality: The death rates that are open. They are undone, but not saved.
        waiting_areas: Subnational series that were opened in the Data tab, for Regions to take.
    """

    panel_changed = Signal()
    settings_changed = Signal()
    own_series_changed = Signal()
    settings_problem_changed = Signal()
    run_changed = Signal()
    run_advanced = Signal()
    running_changed = Signal()
    analyses_changed = Signal()
    projection_changed = Signal()
    rates_changed = Signal()
    mortality_changed = Signal()
    location_changed = Signal()
    waiting_areas_changed = Signal()
    study_changed = Signal()
    tab_requested = Signal(str)
    run_requested = Signal()
    notified = Signal(str)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.panel: Panel | None = None
        self.settings = Settings()
        self.own_series: tuple[OwnSeries, ...] = ()
        self.settings_problem = ""
        self.run: Run | None = None
        self.running = False
        self.analyses = Analyses()
        self.rates: tuple[RatesResult, ...] = ()
        self.mortality: tuple[Mortality, ...] = ()
        self.viewpoint = Viewpoint()
        self.waiting_areas: Panel | None = None
        self.history = History(self)
        self._further = {n: v for n, v in _parts_of(Study()).items() if not hasattr(self, n)}
        self._announcers = {name: _Announcer(self) for name in (*self._further, "viewpoint")}
        self._open_step: Step | None = None
        self._stored: WeakSet[Panel] = WeakSet()

    @property
    def location(self) -> str | None:
        return self.viewpoint.location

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
    def study(self) -> Study:
        """What is saved."""
        run = self.run
        return Study(
            run,
            self.analyses,
            self.rates,
            panel=None if run is not None and run.panel is self.panel else self.panel,
            settings=None if run is not None and run.settings == self.settings else self.settings,
            own_series=None if self.own_series == (run.own if run else ()) else self.own_series,
            viewpoint=self.viewpoint,
            **self._further,
        )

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

    def changes_of(self, part: str) -> SignalInstance:
        """The signal of a field of `Study`, which also comes on undoing and on opening a file."""
        if part in self._announcers:
            return self._announcers[part].changed
        signal: SignalInstance = getattr(self, f"{part}_changed")
        return signal

    def change(self, what: str, /, *, gesture: bool = False, **parts: Any) -> None:
        """Replaces fields of the study. `what` completes "Undo …", as in "adding Tuvalu".

        Changes of the same name in quick succession are one step, if they are a `gesture`.
        """
        assert not parts.keys() & {"run", "viewpoint"}, "these are not undone"
        if after := self._differing(parts):
            step = Step(what, {name: self._part(name) for name in after}, after)
            if self._open_step is None:
                self.history.record(step, gesture=gesture)
            else:
                self._open_step = self._open_step.followed_by(step)
            self._put(after)

    @contextmanager
    def one_step(self, what: str) -> Iterator[None]:
        """All changes within it are undone together."""
        if self._open_step is not None:
            yield
            return
        self._open_step = Step(what, {}, {})
        try:
            yield
        finally:
            step, self._open_step = self._open_step, None
            if step.after:
                self.history.record(step)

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
        forget_all_but([*made.adjustments, *made.regions, *made.subdivisions])
        self._put(self._differing({"run": run}))

    def advance_run(self, run: Run) -> None:
        """For a snapshot of the run being sampled, which only the Run tab needs to draw."""
        if self.run is None or self.run.projection is not None:
            self.set_run(run)
        self.run = run
        self.run_advanced.emit()
        self.study_changed.emit()

    def set_running(self, running: bool) -> None:
        if running != self.running:
            self.running = running
            self.running_changed.emit()

    def set_analyses(self, analyses: Analyses, what: str = "") -> None:
        self.change(what or name_analyses_change(self.analyses, analyses), analyses=analyses)

    def set_rates(self, rates: "tuple[RatesResult, ...]") -> None:
        self.change("the age-specific forecast", rates=rates)

    def set_mortality(self, mortality: tuple[Mortality, ...]) -> None:
        self.change("the change of death rates", mortality=mortality)

    def set_location(self, key: str | None) -> None:
        self.look_at(location=key)

    def look_at(self, **view: Any) -> None:
        """Changes fields of the `viewpoint`."""
        self._put(self._differing({"viewpoint": replace(self.viewpoint, **view)}))

    def set_waiting_areas(self, areas: Panel | None) -> None:
        self.waiting_areas = areas
        self.waiting_areas_changed.emit()

    def set_study(self, study: Study) -> None:
        """Starts afresh with another study: nothing before it can be undone."""
        run = study.run
        parts = _parts_of(study)
        parts["panel"] = study.panel or (run.panel if run else None)
        parts["settings"] = study.settings or (run.settings if run else Settings())
        if study.own_series is None:
            parts["own_series"] = run.own if run else ()
        self.set_settings_problem("")
        self.set_waiting_areas(None)
        self._put(parts)
        self.history.clear()

    def request_tab(self, name: TabName) -> None:
        self.tab_requested.emit(name)

    def request_run(self) -> None:
        """Does what the Run button does."""
        self.run_requested.emit()

    def notify(self, text: str) -> None:
        """A passing message in the status bar, such as "Saved chart.pdf"."""
        self.notified.emit(text)

    def _part(self, name: str) -> Any:
        return self._further[name] if name in self._further else getattr(self, name)

    def _differing(self, parts: Parts) -> Parts:
        return {name: value for name, value in parts.items() if value != self._part(name)}

    def _put(self, parts: Parts) -> None:
        """Replaces all parts before telling anyone, so that no tab sees half of a change."""
        location = self.location
        for name, value in parts.items():
            if name in self._further:
                self._further[name] = value
            else:
                setattr(self, name, value)
        for name in sorted(parts, key=lambda name: name not in ("panel", "settings")):
            self.changes_of(name).emit()
        if parts.keys() & {"run", "analyses"}:
            self.projection_changed.emit()
        if self.location != location:
            self.location_changed.emit()
        if parts:
            self.study_changed.emit()


def _parts_of(study: Study) -> dict[str, Any]:
    return {field.name: getattr(study, field.name) for field in fields(study)}
