"""The chosen location's fan chart from the draws so far, while the run has no projection."""

from dataclasses import replace

from PySide6.QtCore import QTimer

from engine.bayes.run import Fit, Run
from engine.cautions import Caution, Gravity
from engine.data.location import Location
from engine.data.text import plain
from engine.errors import LifeGUIError
from lifegui.charts import Chart, Figure
from lifegui.charts.fans import fan_figure
from lifegui.tabs.run.fit_view import FitView
from lifegui.widgets import ChoiceBox
from lifegui.widgets.layouts import column
from lifegui.work.state import AppState
from lifegui.work.tasks import TaskRunner

PROVISIONAL = Caution(
    "Provisional: from the draws so far. It will change until the run has ended.",
    short="Provisional: it will change.",
    gravity=Gravity.GRAVE,
)
_WAITING = "A provisional projection appears here in a moment."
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
        self.setLayout(column(self.place, (self.chart, 1)))
        self._runner = TaskRunner(self)
        self._rest = QTimer(self, singleShot=True, interval=_REST_MILLISECONDS)
        self._rest.timeout.connect(self.invalidate)
        self.place.activated.connect(lambda: state.set_location(self.place.value()))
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

    def _show(self, figure: Figure) -> None:
        self.chart.set_figure(figure)
        self._rest.start()

    def _refuse(self, error: LifeGUIError) -> None:
        self.chart.clear(str(error))
        self._rest.start()


def _figure(run: Run, fit: Fit, place: Location) -> Figure:
    from engine.analysis.provisional import provisional_forecast  # slow to import

    forecast = provisional_forecast(run, fit, place)
    figure = fan_figure(replace(forecast, cautions=()), cautions=[PROVISIONAL])
    return replace(figure, title=f"Provisional: {figure.title}")
