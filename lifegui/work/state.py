"""What the tabs share. It needs no window: tabs call its setters and listen to its signals."""

from typing import TYPE_CHECKING, Literal
from weakref import WeakSet

from PySide6.QtCore import QObject, Signal

from engine.analysis.analyses import Analyses, full_projection
from engine.bayes.run import Run
from engine.bayes.settings import Settings
from engine.data.mortality import Mortality
from engine.data.panel import Panel
from engine.projection import Projection
from engine.storage.study import Study

if TYPE_CHECKING:
    from engine.rates.results import RatesResult

TabName = Literal["data", "settings", "run", "projections", "regions", "validation", "age_specific"]


class AppState(QObject):
    """Read the attributes freely; change them only through the setters, in the window's thread.

    Attributes:
        panel, settings: What the next run will use. The present `run` has its own.
        settings_problem: Why what stands in the Settings tab cannot be used; else empty.
        run: May be unfinished, and then has no projection.
        running: Whether the run is being sampled or projected right now.
        location: The `Location.key` that the user last picked, in any tab.
        waiting_areas: Subnational series that were opened in the Data tab, for Regions to take.
    """

    panel_changed = Signal()
    settings_changed = Signal()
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
        self.settings_problem = ""
        self.run: Run | None = None
        self.running = False
        self.analyses = Analyses()
        self.rates: tuple[RatesResult, ...] = ()
        self.mortality: tuple[Mortality, ...] = ()
        self.location: str | None = None
        self.waiting_areas: Panel | None = None
        self._stored: WeakSet[Panel] = WeakSet()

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
        )

    @property
    def outdated_notice(self) -> str:
        """Says so if the run is not of the present data and settings; else empty."""
        if self.run is None:
            return ""
        study = self.study
        parts = {"data": study.panel, "settings": study.settings}
        changed = " and ".join(name for name, part in parts.items() if part is not None)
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

    def set_panel(self, panel: Panel | None) -> None:
        if panel is not self.panel:
            self.panel = panel
            self.panel_changed.emit()
            self.study_changed.emit()

    def set_settings(self, settings: Settings) -> None:
        if settings != self.settings:
            self.settings = settings
            self.settings_changed.emit()
            self.study_changed.emit()

    def set_settings_problem(self, problem: str) -> None:
        if problem != self.settings_problem:
            self.settings_problem = problem
            self.settings_problem_changed.emit()

    def set_run(self, run: Run | None) -> None:
        if run is not self.run:
            self.run = run
            self.run_changed.emit()
            self.projection_changed.emit()
            self.study_changed.emit()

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

    def set_analyses(self, analyses: Analyses) -> None:
        if analyses is not self.analyses:
            self.analyses = analyses
            self.analyses_changed.emit()
            self.projection_changed.emit()
            self.study_changed.emit()

    def set_rates(self, rates: "tuple[RatesResult, ...]") -> None:
        self.rates = rates
        self.rates_changed.emit()
        self.study_changed.emit()

    def set_mortality(self, mortality: tuple[Mortality, ...]) -> None:
        self.mortality = mortality
        self.mortality_changed.emit()

    def set_location(self, key: str | None) -> None:
        if key != self.location:
            self.location = key
            self.location_changed.emit()

    def set_waiting_areas(self, areas: Panel | None) -> None:
        self.waiting_areas = areas
        self.waiting_areas_changed.emit()

    def set_study(self, study: Study) -> None:
        """Replaces everything before telling anyone, so that no tab sees half of each study."""
        run = self.run = study.run
        self.analyses, self.rates = study.analyses, study.rates
        self.panel = study.panel or (run.panel if run else None)
        self.settings = study.settings or (run.settings if run else Settings())
        self.set_settings_problem("")
        self.set_waiting_areas(None)
        for signal in (
            self.panel_changed,
            self.settings_changed,
            self.run_changed,
            self.analyses_changed,
            self.rates_changed,
            self.projection_changed,
            self.study_changed,
        ):
            signal.emit()

    def request_tab(self, name: TabName) -> None:
        self.tab_requested.emit(name)

    def request_run(self) -> None:
        """Does what the Run button does."""
        self.run_requested.emit()

    def notify(self, text: str) -> None:
        """A passing message in the status bar, such as "Saved chart.pdf"."""
        self.notified.emit(text)
