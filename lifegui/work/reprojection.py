"""Keeps the projection in step with the changes that leave the fit as it is."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QObject, QTimer, Signal, Slot

from engine.analysis.analyses import Analyses, full_projection
from engine.analysis.scenarios.setting_texts import setting_label
from engine.bayes.methods import METHODS, PUBLISHED
from engine.bayes.run import Run
from engine.bayes.settings import PROJECTION_FIELDS, Settings
from engine.data.population import Population
from engine.data.text import listing
from engine.errors import LifeGUIError
from engine.progress import Progress, part_of
from engine.projection import Projection
from lifegui.work.state import AppState
from lifegui.work.tasks import TaskRunner

_SHARE_OF_COUNTRIES = 0.9  # of the work; the rest is for regions and areas


def switch_method(state: AppState, method: str) -> None:
    settings = replace(state.settings, method=method)
    state.change(f"the switch to the {method} method", settings=settings)
    Reprojector.of(state).start()


class Reprojector(QObject):
    """Projects again, without sampling, after a change of own series or of `PROJECTION_FIELDS`.

    It keeps the run under the other method once it has it, so that switching back takes no time.

    Attributes:
        runner: Does the projecting.
        comparer: Works out the other method's projection, to be drawn beside the run's own.
        made_the_run: Whether the present run came from here, and not from sampling or a file.
        failure: Why the changes could not be projected; else empty.
    """

    changed = Signal()
    other_ready = Signal()

    def __init__(self, state: AppState) -> None:
        super().__init__(state)
        self._state = state
        self.runner, self.comparer = TaskRunner(self), TaskRunner(self)
        self.failure, self.made_the_run = "", False
        self._run = state.run
        self._wanted: tuple[Settings, tuple[Population, ...]] | None = None
        self._waiting: list[Callable[[], object]] = []
        self._earlier_method = PUBLISHED
        self._twin: Run | None = None
        self._twin_projection: tuple[Analyses, Projection] | None = None
        state.settings_changed.connect(self._on_settings_changed)
        state.own_series_changed.connect(self._on_own_series_changed)
        state.study_replacing.connect(self._waiting.clear)
        state.run_changed.connect(self._on_run_changed)
        state.running_changed.connect(self._on_running_changed)
        self.runner.busy_changed.connect(self._on_busy_changed)

    @classmethod
    def of(cls, state: AppState) -> "Reprojector":
        """The one that serves this state."""
        return state.findChild(cls) or cls(state)

    @property
    def changes(self) -> list[str]:
        """The names of what the projection does not follow yet."""
        run, settings = self._state.run, self._state.settings
        if run is None or run.projection is None:
            return []
        shown = run.settings
        differing = (n for n in PROJECTION_FIELDS if getattr(shown, n) != getattr(settings, n))
        return [*map(setting_label, differing), *["own series"] * self._own_series_lag]

    @property
    def notice(self) -> str:
        """Says so if the projection lags behind a change, and nothing is under way."""
        if not self.changes or self.runner.busy or self._state.running:
            return ""
        behind = f"The projection does not follow the change of {listing(self.changes)}"
        if self.failure:
            return f"{behind}. {self.failure}"
        return f"{behind} yet. Project again: it takes seconds, as the fit stays as it is."

    @property
    def other_method(self) -> str:
        """The one to compare the run's with: the one it had before, or else the table's first."""
        own = self._state.run and self._state.run.settings.method
        return next(method for method in (self._earlier_method, *METHODS) if method != own)

    def start(self) -> None:
        state = self._state
        run, settings, analyses, twin = state.run, state.settings, state.analyses, self._twin
        own = state.own_series
        if run is None or not self.changes or state.running:
            self.failure = ""
            self.runner.cancel()
            self.changed.emit()
            return
        wanted = (run.settings.projected_like(settings), own)
        if self.runner.busy and wanted == self._wanted:
            return

        def work(progress: Progress) -> Run:
            from engine.bayes.project.projecting import with_own  # slow to import

            known = (each for each in (run, twin) if each and each.settings == wanted[0])
            made = next(known, None) or _reprojected(run, settings, progress)
            made = with_own(made, own, part_of(progress, 0, _SHARE_OF_COUNTRIES))
            full_projection(made, analyses, part_of(progress, _SHARE_OF_COUNTRIES, 1))
            return made

        self.failure, self._wanted = "", wanted
        self.comparer.cancel()
        self.runner.start(work, self._adopt, "Projecting again, from the same fit…", self._fail)

    def when_idle(self, act: Callable[[], object]) -> None:
        """Calls `act` once nothing is being projected, unless another study is opened first."""
        self._waiting.append(act)
        self._serve_waiting()

    def take_back(self) -> None:
        """Returns the settings to those of the projection that is shown."""
        state = self._state
        if state.run is not None and self.changes:
            state.set_settings(state.settings.projected_like(state.run.settings))

    def other_projection(self) -> Projection | None:
        """With the same adjustments, regions and areas. If None, `other_ready` will tell of it."""
        run, analyses, twin = self._state.run, self._state.analyses, self._twin
        if self._twin_projection and self._twin_projection[0] == analyses:
            return self._twin_projection[1]
        if run is None or run.projection is None or self.runner.busy or self.comparer.busy:
            return None
        method = self.other_method

        def work(progress: Progress) -> tuple[Run, Projection]:
            made = twin or _reprojected(run, replace(run.settings, method=method), progress)
            rest = part_of(progress, _SHARE_OF_COUNTRIES, 1)
            return made, full_projection(made, _copied(analyses), rest)

        def keep(outcome: tuple[Run, Projection]) -> None:
            self._twin, self._twin_projection = outcome[0], (analyses, outcome[1])
            self.other_ready.emit()

        self.comparer.start(work, keep, f"Projecting by the {method} method…")
        return None

    @property
    def _own_series_lag(self) -> bool:
        run = self._state.run
        return run is not None and run.own != self._state.own_series

    def _adopt(self, run: Run) -> None:
        before, self._run, self._twin_projection = self._state.run, run, None
        assert before is not None
        if before.settings.method != run.settings.method:
            self._earlier_method = before.settings.method
        is_twin = replace(before.settings, method=run.settings.method) == run.settings
        self._twin = before if is_twin and before.own == run.own else None
        self.made_the_run = True
        self._state.set_run(run)

    def _fail(self, error: LifeGUIError) -> None:
        self.failure = str(error)
        self.changed.emit()

    @Slot()
    def _on_settings_changed(self) -> None:
        if self._state.run is self._run:  # else a file was opened, and is shown as it was saved
            self.start()
        else:
            self.runner.cancel()

    @Slot()
    def _on_own_series_changed(self) -> None:
        if self._own_series_lag or self.runner.busy:
            self.start()

    @Slot()
    def _on_busy_changed(self) -> None:
        self.changed.emit()
        QTimer.singleShot(0, self, self._serve_waiting)  # the result comes just after this signal

    def _serve_waiting(self) -> None:
        while self._waiting and not self.runner.busy:
            self._waiting.pop(0)()

    @Slot()
    def _on_run_changed(self) -> None:
        if self._state.run is self._run:
            return
        was_busy, before, run = self.runner.busy, self._run, self._state.run
        self.made_the_run &= bool(before and run and before.fits is run.fits)
        self._run, self._twin, self._twin_projection, self.failure = self._state.run, None, None, ""
        self.runner.cancel()
        self.comparer.cancel()
        if was_busy or self._own_series_lag:
            self.start()

    @Slot()
    def _on_running_changed(self) -> None:
        """Settings may change while a run samples. Its result comes just after this signal."""
        QTimer.singleShot(0, self, self._follow_run)

    def _follow_run(self) -> None:
        self._run = self._state.run
        self.start()


def _reprojected(run: Run, settings: Settings, progress: Progress) -> Run:
    from engine.bayes.project.projecting import reproject  # slow to import

    return reproject(run, settings, part_of(progress, 0, _SHARE_OF_COUNTRIES))


def _copied(analyses: Analyses) -> Analyses:
    """Each part remembers one result, which must stay that of the run in front."""
    adjustments, regions = map(replace, analyses.adjustments), map(replace, analyses.regions)
    return Analyses(tuple(adjustments), tuple(regions))
