"""How well the ticked models would have forecast the last years of the data."""

from collections.abc import Callable

from PySide6.QtCore import Signal

from engine.analysis.credits import data_credit
from engine.analysis.validation.past_projections import PastProjector
from engine.data.examples import load_example
from engine.data.location import SEX_LABELS
from engine.rates.backtest import Backtest, backtest
from engine.rates.catalogue import JUMP_OFF_LABELS
from lifegui.charts import Axis, Figure, Layer, Line, Rule
from lifegui.tabs.age_specific.display import Display
from lifegui.tabs.age_specific.figures import model_style
from lifegui.tabs.age_specific.form import Request
from lifegui.tabs.age_specific.views import Content
from lifegui.widgets import ChoiceBox, LazyView, NumberBox, TaskBar, button, dialogs
from lifegui.widgets.layouts import column, extend
from lifegui.work.fit_limit import kept_fits
from lifegui.work.run_control import chosen_workers
from lifegui.work.state import AppState
from lifegui.work.tasks import TaskRunner

_USUAL_YEARS = 10
_MEASURES = {
    "mae_e0": "Error of e0 (MAE, years)",
    "mae_e60": "Error of e60 (MAE, years)",
    "mfe": "Mean error of log rates (MFE)",
    "msfe": "Squared error of log rates (MSFE)",
    "mape": "Percentage error of rates (MAPE)",
    "coverage80": "e0 within the 80% interval (%)",
    "coverage95": "e0 within the 95% interval (%)",
}
_IDEALS = {"mfe": 0, "coverage80": 80, "coverage95": 95}
_DECIMALS = {"mfe": 3, "msfe": 4, "mape": 1, "coverage80": 0, "coverage95": 0}
_INVITATION = (
    "A backtest hides the last years of the data, forecasts them with each model ticked on the "
    "left, and measures the errors. It does so from every starting year in turn. For the "
    "recommended forecast it first fits the Bayesian model without those years, which takes as "
    "long as a run.\n\n"
    "Choose how many years to hold back, and press Run backtest."
)


class BacktestPage(LazyView):
    """`request` gives what stands in the form. The scores are a part of the study."""

    changed = Signal()

    def __init__(self, state: AppState, request: Callable[[], Request]) -> None:
        super().__init__()
        self._state, self._request = state, request
        self.runner, self.display = TaskRunner(self), Display(_INVITATION)
        state.adopt_task(self.runner, "backtest")
        self.years = NumberBox(1, 200, 0, "The earliest forecast starts this long before the end.")
        self.years.show_value(_USUAL_YEARS)
        self.years.setSuffix(" years")
        self.run_button = button("Run backtest", "Score the ticked models.", self.run)
        self.measure = ChoiceBox("What the chart shows. The table has all measures.", _MEASURES)
        self.measure.setMinimumContentsLength(24)
        self.measure.activated.connect(self.refresh)
        extend(self.display.controls, "Hold back", self.years, self.run_button, self.measure)
        self.setLayout(column((self.display, 1), TaskBar(self.runner)))
        self.runner.busy_changed.connect(self.run_button.setDisabled)
        self.watch(state.changes_of("backtest"))

    def run(self) -> None:
        with dialogs.refusals_shown(self):
            self._start(self._request())

    def _start(self, asked: Request) -> None:
        held_back = max(int(self.years.value()) // asked.population[0].timeline.step, 1)
        # Against the world of the run, or else of the data that are ready for one.
        state, run = self._state, self._state.run
        panel = run.panel if run else state.panel or load_example()
        settings = run.settings if run else state.settings
        projector = PastProjector(panel, settings, run, kept_fits(), chosen_workers())
        self.runner.start(
            lambda report: backtest(*asked, held_back, report, projector),
            lambda result: self._state.change("the backtest", backtest=result),
            "Backtesting…",
        )

    def is_outdated(self, request: Request | None) -> bool:
        """Whether the scores on screen are of other choices than these."""
        done = self._state.study.backtest
        return done is not None and not (request and done.is_of(*request))

    def refresh(self) -> None:
        if (done := self._state.study.backtest) is None:
            self.display.clear(_INVITATION)
        else:
            self.display.show_content(_content(done, self.measure.value()))
        self.changed.emit()


def _content(result: Backtest, measure: str) -> Content:
    layers: list[Layer] = []
    keys = {settings.title: settings.model for settings in result.choices}
    for name, rows in result.table.groupby("model", sort=False):
        colour, dash = model_style(keys.get(str(name)))
        years, scores = rows["horizon"].to_numpy(), rows[measure].to_numpy()
        layers.append(Line(years, scores, str(name), colour, dash=dash, symbol="circle"))
    if measure in _IDEALS:
        layers.append(Rule("y", _IDEALS[measure], "Ideal"))
    first = result.choices[0]
    whom = " and ".join(SEX_LABELS[sex].lower() for sex in result.sexes)
    title = f"{result.location.name}, {whom}: backtest"
    jump_off = "each model's own" if first.jump_off == "model" else JUMP_OFF_LABELS[first.start]
    subtitle = (
        f"Fitted from {first.first_year} to each of {result.origins[0].label} … "
        f"{result.origins[-1].label}; jump-off: {jump_off}"
    )
    cautions = [f"{failure.title} is left out. {failure.reason}" for failure in result.failures]
    cautions += result.cautions
    note = "The longest horizons rest on very few forecasts."
    y = Axis(_MEASURES[measure], low=None if measure == "mfe" else 0)
    x, key = Axis("Years ahead", whole=True), ("backtest", result.location.key, *result.sexes)
    figure = Figure(title, x, y, layers, subtitle, cautions, note, identity=key)
    notes = [f"{title}.", f"{subtitle}.", *cautions, note, *result.notes, f"Data: {result.source}"]
    return Content(figure, result.table, notes, _DECIMALS).credited(data_credit(result.source))
