"""Lays out the Run tab, and hands its views the fit to show."""

from PySide6.QtCore import QTimer, Slot
from PySide6.QtWidgets import QStackedLayout, QTabWidget, QVBoxLayout, QWidget

from engine.data.location import SEX_LABELS, Sex
from lifegui.tabs.run.chains_view import ChainsView
from lifegui.tabs.run.controls import RunControls
from lifegui.tabs.run.diagnostics_view import DiagnosticsView
from lifegui.tabs.run.overview_view import OverviewView
from lifegui.widgets import ChoiceBox, EmptyScreen, LazyView, Notice
from lifegui.work.run_control import RunControl
from lifegui.work.state import AppState

_REDRAW_MILLISECONDS = 400  # drawing more often would take the processor from the sampler


class RunTab(LazyView):
    def __init__(self, state: AppState, control: RunControl) -> None:
        super().__init__()
        self._state, self._control = state, control
        self._followed: Sex | None = None
        self._sexes: list[Sex] = []
        self.controls = RunControls(state, control)
        self.chains, self.overview = ChainsView(state), OverviewView()
        self.diagnostics = DiagnosticsView()
        self.sex = ChoiceBox[Sex]("Each sex has its own chains.")
        self.refusal = Notice()
        self._pages = QStackedLayout(self)
        self._pages.addWidget(self._make_empty_page())
        self._pages.addWidget(self._make_run_page())
        self._redraw = QTimer(self, singleShot=True, interval=_REDRAW_MILLISECONDS)
        self._redraw.timeout.connect(self.invalidate)
        self.sex.activated.connect(self.invalidate)
        self.watch(state.run_changed, state.running_changed)
        state.run_advanced.connect(self._redraw_soon)
        control.changed.connect(self._show_refusal)
        self._show_refusal()

    def refresh(self) -> None:
        run, running = self._state.run, self._state.running
        self._pages.setCurrentIndex(0 if run is None else 1)
        self.run_button.setEnabled(not running)
        if run is None:
            return
        fits = {fit.sex: fit for fit in run.fits}
        if list(fits) != self._sexes:
            self._sexes = list(fits)
            self.sex.set_choices({sex: SEX_LABELS[sex] for sex in fits})
            self.sex.setVisible(len(fits) > 1)
        snapshot = self._control.snapshot
        if snapshot is not None and snapshot.fit.sex != self._followed:
            self._followed = snapshot.fit.sex
            self.sex.set_value(snapshot.fit.sex)
        for view in (self.chains, self.overview, self.diagnostics):
            view.show_fit(run, fits[self.sex.value()], running)

    def _make_empty_page(self) -> QWidget:
        empty = EmptyScreen(
            "Ready when you are",
            "Run fits the model to the countries in the Data tab, goes on until the result can be "
            "trusted, and then shows the projection. You can watch, pause and stop it here.",
        )
        self.run_button = empty.add_button("Run", "Fit and project.", self._state.request_run)
        empty.add_button(
            "Look at the settings first",
            "Go to the Settings tab.",
            lambda: self._state.request_tab("settings"),
        )
        page = QWidget()
        column = QVBoxLayout(page)
        column.addWidget(self.refusal)
        column.addWidget(empty, 1)
        return page

    def _make_run_page(self) -> QWidget:
        self.views = QTabWidget()
        for view, title, tooltip in (
            (self.chains, "Chains", "Traces and densities of one parameter at a time"),
            (self.overview, "All traces", "The 13 world parameters side by side"),
            (self.diagnostics, "Diagnostics", "Estimates, R-hat, ESS and in-sample coverage"),
        ):
            self.views.setTabToolTip(self.views.addTab(view, title), tooltip)
        self.views.setCornerWidget(self.sex)
        page = QWidget()
        column = QVBoxLayout(page)
        column.addWidget(self.controls)
        column.addWidget(self.views, 1)
        return page

    @Slot()
    def _redraw_soon(self) -> None:
        if not self._redraw.isActive():
            self._redraw.start()

    @Slot()
    def _show_refusal(self) -> None:
        self.refusal.show_text(self._control.failure, "error")
