"""The fitted models, seen through one view at a time."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QComboBox, QLabel, QWidget

from engine.analysis.credits import credit_of
from engine.data.calendar import Period
from engine.data.credits import after_name
from engine.data.location import SEX_LABELS, Sex
from engine.errors import LifeGUIError, ModelError, SettingsError
from engine.exports.rates_tables import BAYESIAN_PROJECTION, credit, period_nearest
from engine.messages import join
from engine.projection import Forecast
from engine.rates.cohorts import Cohorts
from engine.rates.results import RatesResult, bayesian_forecast
from engine.rates.tables.life_table import age_labels
from lifegui.tabs.age_specific.display import Display
from lifegui.tabs.age_specific.views import COMPARE, LIFE_TABLE, VIEWS, Content, Selection, View
from lifegui.widgets import ChoiceBox, LazyView, TaskBar, check_box, hint
from lifegui.widgets.basics import label_for
from lifegui.widgets.layouts import column, holder, row
from lifegui.work.state import AppState
from lifegui.work.tasks import TaskRunner

_USUAL_YEARS_AHEAD = 20
_PATIENCE_MILLISECONDS = 300
_NARROWEST_MODEL = 130  # pixels, where the window leaves no more


class Browser(LazyView):
    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state, self._view = state, VIEWS[0]
        self.runner, self.display = TaskRunner(self), Display()
        self.sex: ChoiceBox[Sex] = ChoiceBox("The sex to show.")
        self.model: ChoiceBox[str] = ChoiceBox("The model to show.")
        self.age: ChoiceBox[int] = ChoiceBox("The age to show. 0 is birth.")
        self.period: ChoiceBox[Period] = ChoiceBox("The future year to show.")
        self.all_periods = check_box("All years", "List every year of the forecast.")
        self.intervals = check_box("80% intervals", "Shade each model's 80% interval.")
        self.of_cohort = check_box(
            "Cohort", "Follow those born in one year, in place of a calendar year."
        )
        self.bayesian_hint = hint()
        self._labels: dict[QWidget, QLabel] = {}
        self._years: dict[bool, float] = {}
        self._fields: dict[QWidget, QWidget] = {}
        self._as_table = {LIFE_TABLE: True}
        self.period.activated.connect(self._remember_year)
        self._add_field("Sex", self.sex, 7)
        self._add_field("Model", self.model, 22)
        self.model.setMinimumWidth(_NARROWEST_MODEL)
        self._add_field("Age", self.age, 4)
        self._add_field("Year", self.period, 7)
        for tick in (self.of_cohort, self.all_periods, self.intervals):
            tick.toggled.connect(self.refresh)
            self.display.controls.addWidget(tick)
        # Most views are there in a blink. Only a slow one clears the chart and shows progress.
        self._progress = holder(row(TaskBar(self.runner)))
        self._patience = QTimer(self, singleShot=True, interval=_PATIENCE_MILLISECONDS)
        self._patience.timeout.connect(self._show_waiting)
        self.setLayout(column((self.display, 1), self.bayesian_hint, self._progress))
        self._progress.hide()
        self.display.table_switch.toggled.connect(self._remember_switch)
        self.set_view(self._view)
        self.watch(state.rates_changed, state.projection_changed)

    @property
    def chosen_model(self) -> str:
        return self.model.value() if self.model.count() else ""

    def set_view(self, view: View) -> None:
        self._view = view
        as_table = self._as_table.get(view, False)
        (self.display.table_switch if as_table else self.display.chart_switch).setChecked(True)
        self.invalidate()

    def refresh(self) -> None:
        if not self._state.rates:
            self.runner.cancel()
            self.display.clear("")
            return
        rivals, result = self._offer_choices()
        self._show_controls()
        try:
            self._offer_periods(result)
        except SettingsError as error:
            self.runner.cancel()
            self._show(error)
            return
        selection = Selection(
            result,
            rivals,
            self._bayesian(result),
            self.age.value(),
            self.period.value(),
            self.all_periods.isChecked(),
            self.intervals.isChecked(),
            self._follows_cohort,
        )
        self._patience.start()
        build, said = self._view.build, self._credit(selection)
        self.runner.start(
            lambda report: build(selection, report).credited(said), self._show, on_error=self._show
        )

    @property
    def _follows_cohort(self) -> bool:
        return self._view is LIFE_TABLE and self.of_cohort.isChecked()

    def _credit(self, chosen: Selection) -> str:
        """A comparison credits the rates and the Bayesian projection's data, each for its own."""
        state = self._state
        others = [r for r in chosen.rivals if not r.settings.is_derived]
        if self._view is not COMPARE or not others:
            return credit(chosen.result)
        is_drawn = chosen.age == 0 or len(others) < len(chosen.rivals)
        if not (state.run and chosen.bayesian and is_drawn):
            return credit(others[0])
        theirs = credit_of(state.run, state.analyses, [chosen.bayesian])
        return join([credit(others[0]), after_name(BAYESIAN_PROJECTION, theirs)])

    def _show_waiting(self) -> None:
        self.display.clear("The chart comes when the calculation ends. Any new choice restarts it.")
        self._progress.show()

    def _show(self, outcome: Content | LifeGUIError) -> None:
        self._patience.stop()
        self._progress.hide()
        if isinstance(outcome, Content):
            self.display.show_content(outcome)
        else:
            self.display.clear(str(outcome))

    def _remember_year(self) -> None:
        self._years[self._follows_cohort] = self.period.value().middle

    def _remember_switch(self) -> None:
        self._as_table[self._view] = self.display.shows_table
        self._show_controls()

    def _offer_choices(self) -> tuple[tuple[RatesResult, ...], RatesResult]:
        """Fills the lists from the results, and gives those of the chosen sex and model."""
        self.sex.set_choices({r.data.sex: SEX_LABELS[r.data.sex] for r in self._state.rates})
        rivals = tuple(r for r in self._state.rates if r.data.sex == self.sex.value())
        self.model.set_choices({rival.settings.model: rival.title for rival in rivals})
        result = rivals[0 if self._view is COMPARE else self.model.currentIndex()]
        ages = result.data.ages
        self.age.set_choices(dict(zip(ages.tolist(), age_labels(ages), strict=True)))
        return rivals, result

    def _offer_periods(self, result: RatesResult) -> None:
        """The future ones, or the years of birth. The choice nearest to the user's last stays."""
        present = result.history.timeline[-1].middle
        periods, usual = result.future, round(present + _USUAL_YEARS_AHEAD, -1)
        if self._follows_cohort:
            periods, usual = Cohorts(result, self.age.value()).timeline, present - self.age.value()
        wanted = self._years.get(self._follows_cohort, usual)
        self.period.set_choices({period: period.label for period in periods})
        self.period.set_value(period_nearest(periods, wanted))

    def _bayesian(self, result: RatesResult) -> Forecast | None:
        self.bayesian_hint.clear()
        try:
            found = bayesian_forecast(self._state.projection, result.data, result.settings.end_year)
        except ModelError as error:
            self.bayesian_hint.setText(str(error))
            return None
        if self.age.value() and not any(r.settings.is_derived for r in self._state.rates):
            self.bayesian_hint.setText(
                "The Bayesian projection is of e0 alone. The recommended forecast gives it at "
                "other ages."
            )
        return found

    def _show_controls(self) -> None:
        view, table = self._view, self.display.shows_table
        compared = view is COMPARE
        by_period = view.by == "period" or (compared and table)
        self._fields[self.model].setVisible(not compared)
        self._fields[self.age].setVisible(view.by == "age" or self._follows_cohort)
        self._labels[self.age].setText("From age" if self._follows_cohort else "Age")
        self._labels[self.period].setText("Born" if self._follows_cohort else "Year")
        self.of_cohort.setVisible(view is LIFE_TABLE)
        self._fields[self.period].setVisible(by_period)
        self.period.setEnabled(not (table and self.all_periods.isChecked()))
        self.all_periods.setVisible(by_period and table)
        self.intervals.setVisible(compared and not table)
        self.bayesian_hint.setVisible(compared and bool(self.bayesian_hint.text()))

    def _add_field(self, text: str, box: QComboBox, letters: int) -> None:
        box.setMinimumContentsLength(letters)
        box.activated.connect(self.refresh)
        self._labels[box] = label_for(box, text)
        self._fields[box] = holder(row(self._labels[box], box, margins=(0, 0, 8, 0)))
        self.display.controls.addWidget(self._fields[box])
