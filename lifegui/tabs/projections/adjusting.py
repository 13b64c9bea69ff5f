"""Making adjustments, and taking them back."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QFrame

from engine.analysis import adjustments
from engine.analysis.adjustments import LARGEST_SHIFT, Adjustment
from engine.analysis.analyses import Analyses, full_projection, model_projection
from engine.data.calendar import Period
from engine.data.panel import HIGHEST_LIFE_EXPECTANCY, Panel
from engine.data.text import counted
from engine.projection import Forecast
from lifegui.charts.results.charted_run import usual_period
from lifegui.shell.theme import styled
from lifegui.tabs.projections.browser import Browser
from lifegui.tabs.projections.controls import Choice, period_options, row_of
from lifegui.tabs.projections.lines_menu import LinesButton
from lifegui.widgets import Notice, NumberBox, button, check_box, dialogs
from lifegui.widgets.layouts import PADDED, row, stack

_KINDS = {"shift": "Shift by", "median": "Set the median to", "align": "Align with"}
_SCOPES = {False: "this location and sex", True: "all countries and sexes"}


class AdjustmentPanel(QFrame):
    """Reads as a sentence: what to do, by how much, and when."""

    def __init__(self, browser: Browser, lines: LinesButton) -> None:
        super().__init__()
        styled(self, "card")
        self._browser, self._lines = browser, lines
        self._forecast: Forecast | None = None
        self.kind = Choice("The kind of adjustment. Each moves all trajectories alike.", _KINDS)
        self.years = NumberBox(-LARGEST_SHIFT, LARGEST_SHIFT, 2, "Years to add; negative to lower.")
        self.years.setValue(1)
        self.first: Choice[Period] = Choice("The first period to shift.")
        self.last: Choice[Period] = Choice("The last period to shift.")
        self.median = NumberBox(1, HIGHEST_LIFE_EXPECTANCY, 2, "The median that you want.")
        self.period: Choice[Period] = Choice("The period in which the median is set.")
        self.source: Choice[Panel] = Choice("The imported projection that the median is to follow.")
        self.everywhere = Choice("What to align.", _SCOPES)
        self.gradual = check_box(
            "Phase in",
            "Let the change grow from the last observation, and hold it afterwards. "
            "Otherwise only the named periods change.",
        )
        importing = "Import a projection, such as the UN's."
        self.open_button = button("Open file…", importing, self._open)
        undoable = "The model's own result is kept, so you can undo this."
        self.apply_button = button("Apply", undoable, self._apply, primary=True)
        self._pages = stack(
            row_of(self.years, "years, from", self.first, "to", self.last),
            row_of(self.median, "years in", self.period),
            row_of(self.source, self.open_button, "for", self.everywhere),
        )
        parts = (self.kind, (self._pages, 1), self.gradual, self.apply_button)
        self.setLayout(row(*parts, margins=PADDED))
        self.kind.changed.connect(self._show_kind)
        self.kind.changed.connect(lambda: self.gradual.setChecked(self.kind.value() == "median"))
        self.period.changed.connect(self._propose_median)
        lines.changed.connect(self._show_kind)
        browser.adjuster.busy_changed.connect(self.setDisabled)  # a second would cancel the first

    def set_forecast(self, forecast: Forecast) -> None:
        if forecast is self._forecast:
            return
        self._forecast = forecast
        periods = period_options(forecast.future)
        self.first.set_options(periods)
        self.last.set_options(periods, forecast.future[-1])
        self.period.set_options(periods, usual_period(forecast.future))
        self._propose_median()

    def _propose_median(self) -> None:
        if self._forecast is not None:
            self.median.setValue(float(self._forecast.median[self.period.currentIndex()]))

    def _show_kind(self) -> None:
        aligning, imported = self.kind.value() == "align", self._lines.imported
        self._pages.setCurrentIndex(self.kind.currentIndex())
        self.source.set_options(imported)
        self.source.setVisible(bool(imported))
        self.gradual.setVisible(not aligning)
        self.apply_button.setEnabled(bool(imported) or not aligning)

    def _open(self) -> None:
        if (panel := self._lines.import_projection()) is not None:
            self.source.prefer(panel)

    def _apply(self) -> None:
        with dialogs.refusals_shown(self):
            added = self._wanted()
            _change(self._browser, lambda analyses: analyses.with_adjustments(added))

    def _wanted(self) -> Sequence[Adjustment]:
        forecast, run, gradual = self._forecast, self._browser.state.run, self.gradual.isChecked()
        assert forecast is not None and run is not None
        if self.kind.value() == "shift":
            span = self.first.value(), self.last.value()
            return [adjustments.shift(forecast, self.years.value(), *span, gradual=gradual)]
        if self.kind.value() == "median":
            median = self.median.value()
            return [adjustments.set_median(forecast, self.period.value(), median, gradual=gradual)]
        if self.everywhere.value():
            return adjustments.align_all(model_projection(run), self.source.value())
        return [adjustments.align(forecast, self.source.value())]


class AdjustmentNotice(Notice):
    """Shown while the run has any adjustment."""

    def __init__(self, browser: Browser) -> None:
        super().__init__()
        self._browser = browser
        self._own: Sequence[Adjustment] = ()
        self.own_button = self.add_button(
            "Remove", "Return this location and sex to the model's own result.", self._remove_own
        )
        self.remove_button = self.add_button(
            "Remove all…", "Return every location to the model's own result.", self._remove_all
        )
        browser.adjuster.busy_changed.connect(self.setDisabled)

    def set_forecast(self, forecast: Forecast, crossing: Sequence[str]) -> None:
        everywhere = self._browser.state.analyses.adjustments
        self._own = [adjustment for adjustment in everywhere if adjustment.concerns(forecast)]
        others = len(everywhere) - len(self._own)
        parts = []
        if self._own:
            parts.append(f"Adjusted: {'; '.join(a.description for a in self._own)}.")
        parts += crossing
        if others:
            parts.append(f"{counted(others, 'adjustment')} elsewhere in this run.")
        self.own_button.setVisible(bool(self._own))
        self.show_text(" ".join(parts), "warning" if self._own or crossing else "info")

    def _remove_own(self) -> None:
        own = self._own
        _change(self._browser, lambda analyses: analyses.without_adjustments(own))

    def _remove_all(self) -> None:
        made = self._browser.state.analyses.adjustments
        question = f"Remove {counted(len(made), 'adjustment')}, and return to the model's result?"
        if dialogs.ask(self, question, ["Remove"]):
            _change(self._browser, lambda analyses: analyses.without_adjustments(made))


def _change(browser: Browser, change: Callable[[Analyses], Analyses]) -> None:
    """Regions and areas follow an adjustment, which can take a while: a task prepares them."""
    state = browser.state
    if (run := state.run) is not None:
        changed = change(state.analyses)
        browser.adjuster.start(
            lambda progress: full_projection(run, changed, progress),
            lambda _: state.set_analyses(change(state.analyses)),
            "Adjusting…",
        )
