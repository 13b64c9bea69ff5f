"""Gets the Bayesian projection of a population made, so that one click can forecast it by age."""

from PySide6.QtCore import QObject, QTimer, Signal

from engine.analysis.life_tables import has_rates, owner_of, projected_sexes, with_rates
from engine.bayes.methods import FOR_CRISES
from engine.data.population import Population
from engine.messages import Message
from engine.rates.preparation import BySex
from lifegui.work.reprojection import Reprojector, switch_method
from lifegui.work.state import AppState

Years = tuple[int, int]
"""The first and the last of the data that are to count."""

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

    def own_for(self, population: BySex, years: Years) -> tuple[Population, ...]:
        """The own populations with which the run projects these rates from the chosen years.

        Refuses rates that give no life expectancy at birth.
        """
        own, first = self._state.own_series, population[0]
        owner = owner_of(first.location, own)
        if owner and has_rates(owner, [first]) and not first.is_stand_in:
            return with_rates(own, owner.rates, *years)
        if first.is_stand_in or self._will_be_projected(population):
            return own
        return with_rates(own, population, *years)

    def obtain(self, population: BySex, years: Years) -> None:
        state, name = self._state, population[0].location.name
        if (own := self.own_for(population, years)) != state.own_series:
            state.change(Message("projecting {name} from its rates", name=name), own_series=own)
            text = "{name} is projected as your own series, from its rates of {first} to {last}."
            state.notify(Message(text, name=name, first=years[0], last=years[1]))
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

    def _will_be_projected(self, population: BySex) -> bool:
        """Also by a run that has yet to be made."""
        state, key = self._state, population[0].location.key
        if state.projection is not None:
            return self._is_projected(population)
        in_world = state.panel is not None and state.panel.row(key) is not None
        return in_world or any(each.location.key == key for each in state.own_series)

    def _is_projected(self, population: BySex) -> bool:
        projection = self._state.projection
        return bool(projection and projected_sexes(projection, population[0].location))
