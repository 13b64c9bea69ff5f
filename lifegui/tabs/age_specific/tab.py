"""The Age-specific tab: the choices on the left, and the results on the right."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QScrollArea

from engine.analysis.life_tables import credited, is_made_from, owner_of, population_of, with_rates
from engine.data.examples import load_mortality_example
from engine.data.mortality import Mortality
from engine.errors import DataError, SettingsError
from engine.messages import Message
from engine.progress import Progress
from engine.rates.catalogue import RECOMMENDED
from engine.rates.fitting import Failure, fit_models
from engine.rates.preparation import BySex, by_location, sexes_of
from engine.rates.results import RatesResult
from lifegui.tabs.age_specific.form import FitForm, Request
from lifegui.tabs.age_specific.pages import Pages
from lifegui.tabs.age_specific.recommending import RECOMMEND, WHY_RECOMMENDED, ProjectionWaiter
from lifegui.tabs.age_specific.views import COMPARE, LIFE_TABLE
from lifegui.tabs.age_specific.workbook_dialog import WorkbookDialog
from lifegui.widgets import LazyView, button, dialogs
from lifegui.widgets.basics import finish_typing
from lifegui.widgets.layouts import PADDED, column, row
from lifegui.work.state import AppState
from lifegui.work.tasks import TaskRunner

_Outcome = tuple[tuple[RatesResult, ...], tuple[Failure, ...]]


class AgeSpecificTab(LazyView):
    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state = state
        self._example: BySex = load_mortality_example()
        self._saved: BySex = ()
        self._opened: list[BySex] = []
        self._mortality: tuple[Mortality, ...] = ()
        self._location: str | None = None
        self._results: tuple[RatesResult, ...] = ()
        self._fitted: Request | None = None
        self.runner, self.form = TaskRunner(self), FitForm()
        self._waiter = ProjectionWaiter(state, self)
        self.pages = Pages(state, self.runner, self.form.request, self.recommend)
        self.recommend_button = button(RECOMMEND, WHY_RECOMMENDED, self.recommend, primary=True)
        self.fit_button = button(
            "Fit models", "Forecast this population by each ticked model.", self.fit
        )
        self.workbook_button = button(
            "Save life tables…",
            "One workbook with the life tables of both sexes and the years that you choose.",
            self._save_workbook,
        )
        self._lay_out()
        self._when_ready: Callable[[], None] = self._fit_recommended
        self._waiter.ready.connect(self._go_on)
        self.form.changed.connect(self._show_state)
        self.form.population.open_requested.connect(self.open_files)
        self.form.population.place.activated.connect(self._share_location)
        self.pages.changed.connect(self._show_state)
        self.pages.shock_left_out.connect(self._leave_out_shock)
        self.pages.adaptive_wanted.connect(
            lambda: self._waiter.obtain_adaptive(self.form.population.value())
        )
        self.runner.busy_changed.connect(self._show_state)
        self.watch(state.mortality_changed, state.rates_changed, state.projection_changed)
        self.watch(state.location_changed, state.own_series_changed)
        state.study_replacing.connect(self.runner.cancel)

    def refresh(self) -> None:
        state, chooser = self._state, self.form.population
        is_opened, is_adopted = state.mortality != self._mortality, state.rates != self._results
        is_first, is_moved = not chooser.place.count(), state.location != self._location
        self._mortality, self._results = state.mortality, state.rates
        self._location = state.location
        if is_opened:
            self._opened = list(map(self._as_its_owner_s, by_location(state.mortality)))
        labels = dict.fromkeys(self._opened, "Your file") | {self._example: "The example"}
        known = (state.own_series, state.projection, state.analyses)
        if is_adopted:  # results that come with a run file bring their own data and choices
            chooser.offer(labels, *known)
            saved = population_of(state.rates)
            usual = chooser.usual(saved[0].location.key) if saved else ()
            self._saved = () if all(is_made_from(data, usual) for data in saved) else saved
        chooser.offer(({self._saved: "Saved with the run"} if self._saved else {}) | labels, *known)
        self.form.follow_projection()
        if is_adopted:
            self._adopt()
        if is_opened and self._opened:
            wanted = (own for own in self._opened if own[0].location.key == state.location)
            chooser.choose(next(wanted, self._opened[0]))
        elif (is_first or is_moved) and not (state.rates or self._opened):
            chooser.follow(state.location)
        self.pages.refresh()
        self._show_state()

    def recommend(self) -> None:
        finish_typing()
        with dialogs.refusals_shown(self):
            self._when_ready = self._fit_recommended
            self._waiter.obtain(self.form.population.value(), self.form.years)

    def fit(self) -> None:
        finish_typing()
        with dialogs.refusals_shown(self):
            asked = self.form.request()
            if self._needs_other_years(asked):
                self._when_ready = self.fit
                self._waiter.obtain(asked.population, self.form.years)
            else:
                self._start(asked)

    def _needs_other_years(self, asked: Request) -> bool:
        """Whether the run projects an own population from other years than the models will see."""
        own, projection = self._state.own_series, self._state.projection
        is_derived = any(settings.is_derived for settings in asked.choices)
        if not (is_derived and projection and owner_of(asked.population[0].location, own)):
            return False
        return self._waiter.own_for(asked.population, self.form.years) != own

    def _go_on(self) -> None:
        act, self._when_ready = self._when_ready, self._fit_recommended
        self.refresh()
        act()

    def _start(self, asked: Request) -> None:
        state, before = self._state, self._state.rates
        run, analyses, projection = state.run, state.analyses, state.projection

        def work(progress: Progress) -> _Outcome:
            results, failures = fit_models(*asked, projection, progress)
            return credited(results, run, analyses), failures

        def keep(outcome: _Outcome) -> None:
            results, failures = outcome
            if state.rates is not before:  # undone meanwhile
                return
            self.pages.show_failures(failures, "warning" if results else "error")
            if results:
                self._results, self._fitted = results, asked
                is_new = {r.settings.model for r in results} != {r.settings.model for r in before}
                state.set_rates(results)
                is_alone = all(result.settings.is_derived for result in results)
                self.pages.show_results((LIFE_TABLE if is_alone else COMPARE) if is_new else None)

        self.runner.start(work, keep, "Fitting…")

    def open_files(self) -> None:
        from lifegui.tabs.data.importing import import_data  # the readers are slow to import

        if (loaded := import_data(self, "mortality")) and loaded.mortality:
            self._take(by_location(loaded.mortality))

    def _take(self, opened: list[BySex]) -> None:
        """The rates of a single place, or of the user's populations, become those places' own.

        Any others are only listed, since a run should not project a whole file of countries twice.
        """
        state, own, listed, taken = self._state, self._state.own_series, [*opened], None
        for rates in opened:
            if len(opened) == 1 or owner_of(rates[0].location, own):
                with suppress(DataError):  # those that start after birth serve the other models
                    own = with_rates(own, rates)
                    taken = taken or owner_of(rates[0].location, own)
                    listed.remove(rates)
        mortality = tuple(data for rates in listed for data in rates)
        state.change("opening death rates", own_series=own, mortality=mortality)
        if taken is None:
            state.notify("The death rates are loaded, and ready to forecast.")
            return
        self.refresh()
        self.form.population.choose(taken.location.key)
        text = "The death rates are now those of {name}, which is projected as your own series."
        state.notify(Message(text, name=taken.location.name))

    def _as_its_owner_s(self, rates: BySex) -> BySex:
        owner = owner_of(rates[0].location, self._state.own_series)
        if owner is None or owner.location == rates[0].location:
            return rates
        return tuple(replace(data, location=owner.location) for data in rates)

    def _fit_recommended(self) -> None:
        """Beside the models that are already fitted to these rates, so that none is lost."""
        fitted, kept = self._fitted, set[str]()
        if fitted and fitted.population == self.form.population.value():
            kept = {result.settings.model for result in self._results}
        if self.form.has_own_rates:
            self.form.tick_only({RECOMMENDED, *kept})
        self.fit()

    def _leave_out_shock(self) -> None:
        self.form.controls.ticks["leave_out_shock"].setChecked(True)
        self.fit()

    def _save_workbook(self) -> None:
        WorkbookDialog(self._state, self.pages.browser.chosen_model, self).open()

    def _share_location(self) -> None:
        key, projection = self.form.population.place.value(), self._state.projection
        if projection and any(place.key == key for place in projection.locations):
            self._location = key
            self._state.set_location(key)

    def _adopt(self) -> None:
        self._fitted = None
        self.pages.show_failures(())
        if self._results:
            self.form.population.choose(
                self._saved or self._results[0].data.location.key, usual=True
            )
            choices = [result.settings for result in self._results]
            self.form.show_choices(sexes_of(r.data for r in self._results), choices)
            self._fitted = self._request()

    def _request(self) -> Request | None:
        try:
            return self.form.request()
        except SettingsError:
            return None

    def _show_state(self) -> None:
        busy, population = self.runner.busy, self.form.population.value()
        self.recommend_button.setEnabled(not busy)
        self.fit_button.setEnabled(not busy)
        self.fit_button.setVisible(self.form.has_own_rates)
        self.workbook_button.setEnabled(bool(self._results))
        self.pages.invite(population[0].location.name, self._waiter.what_comes_first(population))
        press = "Fit models" if self.form.has_own_rates else RECOMMEND
        text = ""
        if self.pages.shows_backtest:
            if self.pages.backtest.is_outdated(self._request()):
                text = "These scores are of other choices than those on the left."
        elif self._results and self._request() != self._fitted:
            text = f"The choices on the left have changed. Press {press} to use them."
        elif any(result.is_outdated(self._state.projection) for result in self._results):
            text = (
                "The Bayesian projection has changed since its rates by age were derived. Press "
                "Recommended forecast to derive them anew."
            )
        self.pages.outdated.show_text(text)

    def _lay_out(self) -> None:
        scroll = QScrollArea(widgetResizable=True)
        scroll.setWidget(self.form)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        scroll.setFixedWidth(self.form.minimumSizeHint().width() + 20)
        left = column(
            (scroll, 1), self.recommend_button, row(self.fit_button, self.workbook_button)
        )
        self.setLayout(row(left, (self.pages, 1), margins=PADDED))
