"""Lays out the Run tab, and hands its views the fit to show."""

from PySide6.QtCore import QTimer, Slot
from PySide6.QtWidgets import QTabWidget, QWidget

from engine.data.location import SEX_LABELS, Sex
from lifegui.tabs.run.chains_view import ChainsView
from lifegui.tabs.run.controls import RunControls
from lifegui.tabs.run.diagnostics_view import DiagnosticsView
from lifegui.tabs.run.overview_view import OverviewView
from lifegui.widgets import ChoiceBox, EmptyScreen, LazyView, Notice
from lifegui.widgets.layouts import PADDED, add_page, column, holder, stack
from lifegui.work.run_control import RunControl
from lifegui.work.state import AppState

_REDRAW_MILLISECONDS = 400  # drawing more often would take the processor from the sampler


class RunTab(LazyView):
    def __init__(self, state: AppState, control: RunControl) -> None:
        super().__init__()
        self._state, self._control = state, control
        self._followed: Sex | None = None
        self.controls = RunControls(state, control)
        self.chains, self.overview = ChainsView(state), OverviewView()
        self.diagnostics = DiagnosticsView()
        self._views = (self.chains, self.overview, self.diagnostics)
        self.sex = ChoiceBox[Sex]("Each sex has its own chains.")
        self.refusal = Notice()
        self._pages = stack(self._make_empty_page(), self._make_run_page())
        self.setLayout(column(self._pages))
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
        self.sex.set_choices({sex: SEX_LABELS[sex] for sex in fits})
        self.sex.setVisible(len(fits) > 1)
        snapshot = self._control.snapshot
        if snapshot is not None and snapshot.fit.sex != self._followed:
            self._followed = snapshot.fit.sex
            self.sex.set_value(snapshot.fit.sex)
        for view in self._views:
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
        return holder(column(self.refusal, (empty, 1), margins=PADDED))

    def _make_run_page(self) -> QWidget:
        self.views = QTabWidget()
        for view in self._views:
            add_page(self.views, *view.PAGE, view)
        self.views.setCornerWidget(self.sex)
        return holder(column(self.controls, (self.views, 1), margins=PADDED))

    @Slot()
    def _redraw_soon(self) -> None:
        if not self._redraw.isActive():
            self._redraw.start()

    @Slot()
    def _show_refusal(self) -> None:
        self.refusal.show_text(self._control.failure, "error")
