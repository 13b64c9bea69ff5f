"""The parts of the study in a window, and the one way in which they change."""

from dataclasses import fields, replace
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, Signal, SignalInstance

from engine.analysis.analyses import Analyses
from engine.bayes.run import Run
from engine.bayes.settings import Settings
from engine.data.mortality import Mortality
from engine.data.panel import Panel
from engine.data.population import Population
from engine.storage.study import Study, Viewpoint
from lifegui.work.history import History, Parts, Step

if TYPE_CHECKING:
    from engine.rates.results import RatesResult


class _Announcer(QObject):
    changed = Signal()


class StudyState(QObject):
    """`change` replaces parts as a step that can be undone, and `changes_of` gives a part's signal.

    The run is a result, and is never undone. A task whose result belongs to the present study is
    cancelled by `study_replacing`.

    Attributes:
        panel, settings: What the next run will use. The present `run` has its own.
        own_series: The user's own. The `Reprojector` keeps those of the run the same.
        run: May be unfinished, and then has no projection.
        location: The `Location.key` that the user last picked, in any tab.
        mortality: The death rates that are open. They are undone, but not saved.
    """

    panel_changed = Signal()
    settings_changed = Signal()
    own_series_changed = Signal()
    run_changed = Signal()
    analyses_changed = Signal()
    projection_changed = Signal()
    rates_changed = Signal()
    mortality_changed = Signal()
    location_changed = Signal()
    study_changed = Signal()
    study_replacing = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.panel: Panel | None = None
        self.settings = Settings()
        self.own_series: tuple[Population, ...] = ()
        self.run: Run | None = None
        self.analyses = Analyses()
        self.rates: tuple[RatesResult, ...] = ()
        self.mortality: tuple[Mortality, ...] = ()
        self.viewpoint = Viewpoint()
        self.history = History(self)
        self._further = {n: v for n, v in _parts_of(Study()).items() if not hasattr(self, n)}
        self._announcers = {name: _Announcer(self) for name in (*self._further, "viewpoint")}

    @property
    def location(self) -> str | None:
        return self.viewpoint.location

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
            self.history.record(step, gesture=gesture)
            self._put(after)

    def look_at(self, **view: Any) -> None:
        """Changes fields of the `viewpoint`."""
        self._put(self._differing({"viewpoint": replace(self.viewpoint, **view)}))

    def set_study(self, study: Study) -> None:
        """Starts afresh with another study: nothing before it can be undone."""
        run = study.run
        parts = _parts_of(study)
        parts["panel"] = study.panel or (run.panel if run else None)
        parts["settings"] = study.settings or (run.settings if run else Settings())
        if study.own_series is None:
            parts["own_series"] = run.own if run else ()
        self.study_replacing.emit()
        self._put(parts)
        self.history.clear()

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
