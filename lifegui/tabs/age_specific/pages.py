"""The right side of the tab: the views of the results and the backtest, under their notices."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabBar, QWidget

from engine.bayes.methods import FOR_CRISES
from engine.bayes.project.caveats import is_cured_by_adaptive
from engine.cautions import warnings_among
from engine.messages import Message, join
from engine.rates.fitting import Failure
from engine.rates.tables.shocks import SHOCK
from lifegui.tabs.age_specific.backtest_page import BacktestPage
from lifegui.tabs.age_specific.browser import Browser
from lifegui.tabs.age_specific.form import Request
from lifegui.tabs.age_specific.recommending import RECOMMEND, WHY_RECOMMENDED
from lifegui.tabs.age_specific.views import VIEWS, View
from lifegui.widgets import EmptyScreen, Notice, TaskBar
from lifegui.widgets.layouts import column, name_page, stack
from lifegui.widgets.notice import Level
from lifegui.work.state import AppState
from lifegui.work.tasks import TaskRunner

_BACKTEST = ("backtest", "Backtest", "How well the models would have forecast the last years")
_SHOCK_NOTICE = "The data end in a shock, which the extrapolating models take for lasting."
_METHOD_NOTICE = "The adaptive method suits this population's Bayesian projection better."


class Pages(QWidget):
    """`changed` tells of another page, or other scores on it."""

    changed = Signal()
    shock_left_out = Signal()
    adaptive_wanted = Signal()

    def __init__(
        self,
        state: AppState,
        runner: TaskRunner,
        request: Callable[[], Request],
        recommend: Callable[[], None],
    ) -> None:
        super().__init__()
        self._state, self._shock_stopped_a_fit = state, False
        self.browser, self.backtest = Browser(state), BacktestPage(state, request)
        notices = [Notice() for _ in range(4)]
        self.failures, self.outdated, self.shock, self.method = notices
        self.failures.add_button("Hide", "Hide this message.", self.failures.clear)
        self.shock_button = self.shock.add_button(
            "Leave it out",
            "Fit again, with the shock out of the trend and the jump-off.",
            self.shock_left_out.emit,
        )
        self.method_button = self.method.add_button(
            "Use the adaptive method",
            "Project the run again by the adaptive method, without sampling, and derive the life "
            "tables anew. Undo takes it back.",
            self.adaptive_wanted.emit,
        )
        self.empty = EmptyScreen("", "")
        self.empty_button = self.empty.add_button(RECOMMEND, WHY_RECOMMENDED, recommend)
        runner.busy_changed.connect(self.empty_button.setDisabled)
        self.views, self._stack = QTabBar(), stack(self.empty, self.browser, self.backtest)
        tabs = [(view.key, view.title, view.purpose) for view in VIEWS]
        for key, title, purpose in (*tabs, _BACKTEST):
            name_page(self.views, self.views.addTab(title), key, purpose)
        self.views.setExpanding(False)
        self.setLayout(column(self.views, TaskBar(runner), *notices, (self._stack, 1)))
        self.views.currentChanged.connect(self._show_view)
        self.backtest.changed.connect(self.changed)

    @property
    def shows_backtest(self) -> bool:
        return self.views.currentIndex() >= len(VIEWS)

    def invite(self, name: str, first: str) -> None:
        """`first` is what a click has to do before it can forecast."""
        paragraphs = (
            "One click gives death rates and life tables for every future year, with intervals.",
            WHY_RECOMMENDED,
            first,
        )
        self.empty.set_text(f"The recommended forecast for {name}", "\n\n".join(paragraphs).strip())

    def show_failures(self, failures: Sequence[Failure], level: Level = "warning") -> None:
        """Each reason once, after the models that it stopped."""
        stopped: dict[str, list[str]] = {}
        for failure in failures:
            stopped.setdefault(failure.reason, []).append(failure.title)
        lines = (
            Message("Not fitted: {models}. {reason}", models=join(titles, "; "), reason=reason)
            for reason, titles in stopped.items()
        )
        self.failures.show_text(join(lines, "\n"), level)
        self._shock_stopped_a_fit = any(failure.kind == SHOCK for failure in failures)
        self.refresh()

    def show_results(self, view: View | None) -> None:
        """In that view, or else the present one."""
        if view or self.shows_backtest:
            self.views.setCurrentIndex(VIEWS.index(view or VIEWS[0]))

    def refresh(self) -> None:
        results = self._state.rates
        page = self.browser if results else self.empty
        self._stack.setCurrentWidget(self.backtest if self.shows_backtest else page)
        warnings = warnings_among(text for result in results for text in result.cautions)
        shocked = self._shock_stopped_a_fit or any(each.kind == SHOCK for each in warnings)
        self.shock.show_text(_SHOCK_NOTICE * (shocked and not self.shows_backtest), "warning")
        can_switch = self._state.settings.method != FOR_CRISES and not self.shows_backtest
        cured = can_switch and any(map(is_cured_by_adaptive, warnings))
        self.method.show_text(_METHOD_NOTICE * cured, "warning")

    def _show_view(self, index: int) -> None:
        if not self.shows_backtest:
            self.browser.set_view(VIEWS[index])
        self.refresh()
        self.changed.emit()
