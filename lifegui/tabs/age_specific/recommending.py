"""Gets the Bayesian projection of a population made, so that one click can forecast it by age."""

from PySide6.QtCore import QObject, QTimer, Signal

from engine.analysis.life_tables import projected_sexes, series_of
from engine.bayes.methods import FOR_CRISES
from engine.data.population import joined
from engine.rates.patterns.built_in import is_stand_in
from engine.rates.preparation import BySex
from lifegui.work.reprojection import Reprojector, switch_method
from lifegui.work.state import AppState

RECOMMEND = "Recommended forecast"
WHY_RECOMMENDED = (
    "It takes life expectancy from the Bayesian projection, which learns from all countries, and "
    "adds an age pattern that females and males share and that shifts to older ages. In backtests "
    "it erred less than every model that extrapolates one population's rates, and least with the "
    "adaptive method."
)


class ProjectionWaiter(QObject):
    """Starts the run or adds the population to it, whichever is lacking. `ready` tells the end."""

    ready = Signal()

    def __init__(self, state: AppState, parent: QObject) -> None:
        super().__init__(parent)
        self._state = state
        self._population: BySex | None = None
        self._left_for_the_run = False
        self._method: str | None = None
        state.projection_changed.connect(self._proceed)
        state.study_replacing.connect(self._give_up)
        self._reprojector = Reprojector.of(state)
        for signal in (state.running_changed, self._reprojector.changed):
            signal.connect(self._look_after_the_result)

    def what_comes_first(self, population: BySex) -> str:
        """What a click will do before it can forecast; empty if nothing."""
        name = population[0].location.name
        if self._state.projection is None:
            return (
                "There is no Bayesian projection yet, so the click first runs that model on the "
                "data of the Data tab. That can take a minute or a few."
            )
        if not self._is_projected(population):
            return f"{name} is not in the run yet, so the click first adds it as your own series."
        return ""

    def obtain(self, population: BySex) -> None:
        """Refuses rates that give no life expectancy at birth."""
        state = self._state
        if not self._is_projected(population) and not is_stand_in(population[0]):
            series_of(population)
        self._population, self._left_for_the_run = population, state.projection is None
        self._method = None
        if state.projection is None:
            state.request_run()
            self._notice_a_stop()
        else:
            self._proceed()

    def obtain_adaptive(self, population: BySex) -> None:
        self._population, self._left_for_the_run, self._method = population, False, FOR_CRISES
        switch_method(self._state, FOR_CRISES)

    def _proceed(self) -> None:
        state, population = self._state, self._population
        if population is None or state.run is None or state.projection is None:
            return
        if self._method not in (None, state.run.settings.method):
            return
        place = population[0].location
        if not self._is_projected(population) and not is_stand_in(population[0]):
            if all(series.location.key != place.key for series in state.own_series):
                added = joined(state.own_series, [series_of(population)])
                state.change(f"adding {place.name} to the run", own_series=added)
                state.notify(f"{place.name} is added to the run, as your own series.")
            if state.run.own != state.own_series:
                self._reprojector.start()
                return
        self._population = None
        if self._left_for_the_run:
            state.request_tab("age_specific")
        self.ready.emit()

    def _look_after_the_result(self) -> None:
        QTimer.singleShot(0, self, self._notice_a_stop)

    def _notice_a_stop(self) -> None:
        if not self._state.running and not self._reprojector.runner.busy:
            self._give_up()

    def _give_up(self) -> None:
        self._population = None

    def _is_projected(self, population: BySex) -> bool:
        projection = self._state.projection
        return bool(projection and projected_sexes(projection, population[0].location))
