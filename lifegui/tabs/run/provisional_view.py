"""The chosen location's fan chart from the draws so far, while the run has no projection."""

from dataclasses import replace

from PySide6.QtCore import QTimer, Slot
from PySide6.QtWidgets import QVBoxLayout

from engine.bayes.run import Fit, Run
from engine.cautions import Caution, Gravity
from engine.data.location import SEX_LABELS, Location
from engine.data.text import plain
from engine.errors import LifeGUIError
from lifegui.charts import Chart, Figure
from lifegui.charts.fans import fan_figure
from lifegui.tabs.run.fit_view import FitView
from lifegui.widgets import ChoiceBox
from lifegui.work.state import AppState
from lifegui.work.tasks import TaskRunner

PROVISIONAL = Caution(
    "Provisional: from the draws so far. It will change until the run has ended.",
    short="Provisional: it will change.",
    gravity=Gravity.GRAVE,
)
_WAITING = "A provisional projection appears here in a moment."
_TRAJECTORIES = 400
_REST_MILLISECONDS = 1000  # between two charts: the sampler needs the processor more


class ProvisionalView(FitView):
    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state = state
        self._locations: set[Location] = set()
        self._subject: tuple[object, ...] = ()
        self._charted: Fit | None = None
        self.place = ChoiceBox[str]("The location to watch. Type to jump to a name.")
        self.place.setAccessibleName("Location of the provisional chart")
        self.chart = Chart(_WAITING, exportable=False)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.place)
        column.addWidget(self.chart, 1)
        self._runner = TaskRunner(self)
        self._rest = QTimer(self, singleShot=True, interval=_REST_MILLISECONDS)
        self._rest.timeout.connect(self.invalidate)
        self.place.activated.connect(self._choose)
        self.watch(state.changes_of("viewpoint"))

    def draw(self, run: Run, fit: Fit, live: bool) -> None:
        place = self._chosen(run)
        if (subject := (run.panel, run.settings, run.own, fit.sex, place)) != self._subject:
            self._subject, self._charted = subject, None
            self._runner.cancel()
            self._rest.stop()
            self.chart.clear(_WAITING)
        busy = self._runner.busy or self._rest.isActive()
        if busy or fit is self._charted or not fit.world_draws.size:
            return
        self._charted = fit
        self._runner.start(lambda _: _figure(run, fit, place), self._show, on_error=self._refuse)

    def _chosen(self, run: Run) -> Location:
        """The one that the user looks at everywhere, or else the first country by name."""
        places = {p.key: p for p in (*run.panel.locations, *(own.location for own in run.nations))}
        ordered = sorted(places.values(), key=lambda p: (p.kind != "country", plain(p.name)))
        if set(ordered) != self._locations:
            self._locations = set(ordered)
            self.place.set_choices({place.key: place.name for place in ordered})
        chosen = places.get(self._state.location or "", ordered[0])
        if self.place.value() != chosen.key and not self.place.view().isVisible():
            self.place.set_value(chosen.key)
        return chosen

    @Slot()
    def _choose(self) -> None:
        self._state.set_location(self.place.value())

    def _show(self, figure: Figure) -> None:
        self.chart.set_figure(figure)
        self._rest.start()

    def _refuse(self, error: LifeGUIError) -> None:
        self.chart.clear(str(error))
        self._rest.start()


def _figure(run: Run, fit: Fit, place: Location) -> Figure:
    from engine.bayes.project.projecting import project_few

    # At first the chains are still on their way from where they started.
    later = slice(0 if fit.stage == "sampling" else fit.world_draws.shape[1] // 2, None)
    fit = replace(
        fit, world_draws=fit.world_draws[:, later], country_draws=fit.country_draws[:, later]
    )
    settings = replace(run.settings, trajectories=_TRAJECTORIES)
    projection = project_few(replace(run, fits=(fit,)), [place.key], settings, males=False)
    forecast = projection.find(place.key, fit.sex)
    if forecast is None:
        raise LifeGUIError(
            f"{place.name} has no projection for {SEX_LABELS[fit.sex].lower()} in this run."
        )
    figure = fan_figure(replace(forecast, cautions=()), cautions=[PROVISIONAL])
    return replace(figure, title=f"Provisional: {figure.title}")
