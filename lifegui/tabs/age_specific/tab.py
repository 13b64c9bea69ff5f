"""The Age-specific tab: the choices on the left, and the results on the right."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QScrollArea,
    QStackedWidget,
    QTabBar,
    QVBoxLayout,
)

from engine.data.examples import load_mortality_example
from engine.data.mortality import Mortality
from engine.errors import SettingsError
from engine.rates.age_pattern import is_outdated
from engine.rates.fitting import Failure, fit_models
from engine.rates.preparation import Population, by_location
from engine.rates.results import RatesResult
from lifegui.tabs.age_specific.backtest_page import BacktestPage
from lifegui.tabs.age_specific.browser import Browser
from lifegui.tabs.age_specific.form import FitForm, Request
from lifegui.tabs.age_specific.views import VIEWS
from lifegui.widgets import EmptyScreen, LazyView, Notice, TaskBar, button, dialogs
from lifegui.widgets.basics import finish_typing
from lifegui.work.state import AppState
from lifegui.work.tasks import TaskRunner

_FIT_TOOLTIP = "Fit the ticked models to this population, and forecast. It takes a few seconds."


class AgeSpecificTab(LazyView):
    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state = state
        self._example: Population = load_mortality_example()
        self._saved: Population = ()
        self._mortality: tuple[Mortality, ...] | None = None
        self._results: tuple[RatesResult, ...] = ()
        self._fitted: Request | None = None
        self.runner, self.form = TaskRunner(self), FitForm()
        self.fit_button = button("Fit models", _FIT_TOOLTIP, self.fit, primary=True)
        self.failures, self.outdated = Notice(), Notice()
        self.failures.add_button("Hide", "Hide this message.", self.failures.clear)
        self.browser, self.backtest = Browser(state), BacktestPage(self.form.request)
        self.empty = EmptyScreen(
            "Forecast death rates by age",
            "These models give death rates, life tables and life expectancy at any age, for one "
            "population. Choose it on the left, or keep the Danish example, tick the models to "
            "compare, and press Fit models.",
        )
        self.empty.add_button("Fit models", _FIT_TOOLTIP, self.fit)
        self.views = QTabBar()
        self._lay_out()
        self.views.currentChanged.connect(self._show_view)
        self.form.changed.connect(self._show_outdated)
        self.backtest.finished.connect(self._show_outdated)
        self.form.open_requested.connect(self.open_files)
        self.runner.busy_changed.connect(self.fit_button.setDisabled)
        self.watch(state.mortality_changed, state.rates_changed, state.projection_changed)

    def refresh(self) -> None:
        state = self._state
        if state.mortality is not self._mortality:
            self._mortality = state.mortality
            own = by_location(state.mortality)
            wanted = (p for p in own if p[0].location.key == state.location)
            self._offer_populations(next(wanted, own[0] if own else self._example))
        if state.rates is not self._results:
            self._adopt(state.rates)
        self._show_page()
        self._show_outdated()

    def fit(self) -> None:
        finish_typing()
        try:
            asked = self.form.request()
        except SettingsError as error:
            dialogs.show_error(self, error)
            return
        projection, before = self._state.projection, self._state.rates

        def keep(outcome: tuple[tuple[RatesResult, ...], tuple[Failure, ...]]) -> None:
            results, failures = outcome
            if self._state.rates is not before:  # another run was opened meanwhile
                return
            self.failures.show_text(_explained(failures), "warning" if results else "error")
            if results:
                self._results, self._fitted = results, asked
                self._state.set_rates(results)
                if self.views.currentIndex() >= len(VIEWS):
                    self.views.setCurrentIndex(0)

        self.runner.start(
            lambda report: fit_models(
                asked.population, asked.sexes, asked.choices, projection, report
            ),
            keep,
            "Fitting…",
        )

    def open_files(self) -> None:
        from lifegui.tabs.data.importing import import_data  # the readers are slow to import

        if (loaded := import_data(self, "mortality")) and loaded.mortality:
            self._state.set_mortality(loaded.mortality)
            self._state.notify("The death rates are loaded. Press Fit models to forecast them.")

    def _adopt(self, results: tuple[RatesResult, ...]) -> None:
        """Results that came with a run file bring their own data and choices."""
        self._results, self._fitted = results, None
        self._saved = tuple({result.data.sex: result.data for result in results}.values())
        self.failures.clear()
        self._offer_populations(self._saved or None)
        if results:
            self.form.show_choices(results)
            self._fitted = self._request()

    def _offer_populations(self, chosen: Population | None) -> None:
        labels = {own: own[0].location.name for own in by_location(self._state.mortality)}
        if self._saved:
            labels[self._saved] = f"{self._saved[0].location.name} (saved with the run)"
        labels[self._example] = f"{self._example[0].location.name} (example)"
        if chosen is None:
            present = self.form.population.value()
            chosen = present if present in labels else next(iter(labels))
        self.form.set_populations(labels, chosen)

    def _request(self) -> Request | None:
        try:
            return self.form.request()
        except SettingsError:
            return None

    def _show_outdated(self) -> None:
        text = ""
        if self._pages.currentWidget() is self.backtest:
            if self.backtest.is_outdated(self._request()):
                text = "The choices on the left have changed. Press Run backtest to use them."
        elif self._results and self._request() != self._fitted:
            text = "The choices on the left have changed. Press Fit models to use them."
        elif any(is_outdated(result, self._state.projection) for result in self._results):
            text = (
                "The Bayesian projection has changed since its rates by age were derived. Press "
                "Fit models to derive them anew."
            )
        self.outdated.show_text(text)

    def _show_view(self, index: int) -> None:
        if index < len(VIEWS):
            self.browser.set_view(VIEWS[index])
        self._show_page()
        self._show_outdated()

    def _show_page(self) -> None:
        results = self.browser if self._results else self.empty
        self._pages.setCurrentWidget(
            results if self.views.currentIndex() < len(VIEWS) else self.backtest
        )

    def _lay_out(self) -> None:
        tabs = {view.title: view.purpose for view in VIEWS}
        tabs["Backtest"] = "How well the models would have forecast the last years"
        for title, purpose in tabs.items():
            self.views.setTabToolTip(self.views.addTab(title), purpose)
        self.views.setExpanding(False)
        self._pages = QStackedWidget()
        for page in (self.empty, self.browser, self.backtest):
            self._pages.addWidget(page)
        scroll = QScrollArea()
        scroll.setWidget(self.form)
        scroll.setWidgetResizable(True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        scroll.setFixedWidth(self.form.sizeHint().width() + 20)
        left, right = QVBoxLayout(), QVBoxLayout()
        left.addWidget(scroll, 1)
        left.addWidget(self.fit_button)
        for part in (self.views, TaskBar(self.runner), self.failures, self.outdated):
            right.addWidget(part)
        right.addWidget(self._pages, 1)
        layout = QHBoxLayout(self)
        layout.addLayout(left)
        layout.addLayout(right, 1)


def _explained(failures: Sequence[Failure]) -> str:
    """Each reason once, after the models that it stopped."""
    stopped: dict[str, list[str]] = {}
    for failure in failures:
        stopped.setdefault(failure.reason, []).append(failure.title)
    return "\n".join(f"Not fitted: {'; '.join(t)}. {reason}" for reason, t in stopped.items())
