"""What the views have in common: a row of controls, and mostly a chart with its table beside it."""

from collections.abc import Callable, Sequence

import pandas as pd
from PySide6.QtWidgets import QSplitter, QWidget

from engine.data.location import SEX_LABELS, Sex
from engine.errors import LifeGUIError
from engine.exports.tables import summary_table
from engine.projection import Forecast
from lifegui.charts import Chart
from lifegui.charts.results.charted_run import Results
from lifegui.report.batch import FigureMaker
from lifegui.tabs.projections.batch_menu import add_batch_menu
from lifegui.tabs.projections.browser import Browser
from lifegui.tabs.projections.controls import Choice
from lifegui.tabs.projections.tables import fill_table
from lifegui.widgets import FrameTable, LazyView, TaskBar
from lifegui.widgets.layouts import UNDER_TABS, column, row, split
from lifegui.work.tasks import TaskRunner

KEY_COLUMNS = ("location", "code", "sex")
_TABLE_WIDTH = 456


def beside_chart(chart: Chart, table: QWidget) -> QSplitter:
    """The table can be pushed away, and the chart takes all further room."""
    made = split(chart, table, [_TABLE_WIDTH, _TABLE_WIDTH])
    made.setStretchFactor(0, 1)
    made.setCollapsible(1, True)
    return made


class View(LazyView):
    """Calls `draw` whenever what it shows has changed, and there is a projection."""

    def __init__(self, browser: Browser) -> None:
        super().__init__()
        self.browser = browser
        self.sex_choice: Choice[Sex] = Choice("The sex to show.")
        self.controls = row(self.sex_choice)
        self.column = column(self.controls, margins=UNDER_TABS)
        self.setLayout(self.column)
        self.sex_choice.changed.connect(lambda: browser.state.look_at(sex=self.sex_choice.value()))
        self.watch(browser.changed, browser.state.changes_of("chart_texts"))
        browser.results_dropped.connect(self.forget)

    def draw(self, results: Results) -> None:
        raise NotImplementedError

    def forget(self) -> None:
        """Drops what was kept of the results. A hidden view must not hold an old run in memory."""

    def refresh(self) -> None:
        if (results := self.browser.results) is not None:
            self.draw(results)

    def offer_sexes(self, sexes: Sequence[Sex]) -> Sex:
        """Returns the one to show: the user's last choice, if it is among them."""
        self.sex_choice.set_options({sex: SEX_LABELS[sex] for sex in sexes})
        self.sex_choice.prefer(self.browser.sex)
        return self.sex_choice.value()


class ChartView(View):
    """A refusal, such as for a region's parameters, is shown in place of the chart."""

    def __init__(self, browser: Browser) -> None:
        super().__init__(browser)
        self.chart = Chart(of_the_run=True)
        self.table = FrameTable("Projection")
        self.column.addWidget(beside_chart(self.chart, self.table), 1)

    def refresh(self) -> None:
        try:
            super().refresh()
        except LifeGUIError as refusal:
            self.chart.clear(str(refusal))
            self.table.hide()

    def show_table(
        self, name: str, frame: pd.DataFrame, notes: Sequence[str], hidden: Sequence[str] = ()
    ) -> None:
        texts = self.browser.state.study.chart_texts
        fill_table(self.table, name, frame, [texts.credit(note) for note in notes], hidden)
        self.table.show()

    def show_summary(
        self, name: str, of: Sequence[Forecast], intervals: Sequence[float], notes: Sequence[str]
    ) -> None:
        """The location and the sex have a column only where they tell the forecasts apart."""
        table = summary_table(of, intervals)
        hidden = [key for key in ("location", "sex") if table[key].nunique() == 1]
        self.show_table(name, table, notes, ["code", *hidden])


class LocationView(ChartView):
    """Shows one location at a time, and can save the same chart for all of them."""

    def __init__(self, browser: Browser) -> None:
        super().__init__(browser)
        self.maker: FigureMaker | None = None
        self._prepared: Sex | None = None
        self._preparer = TaskRunner(self)
        self.column.addWidget(TaskBar(self._preparer))
        add_batch_menu(self.chart, browser, lambda: self.maker)

    def forget(self) -> None:
        self.maker = self._prepared = None
        self._preparer.cancel()

    def is_prepared(self, sex: Sex, slow_work: Callable[[], object], message: str) -> bool:
        """Whether the work for that sex is done. If not, a task does it and draws again."""

        def finish(_: object) -> None:
            self._prepared = sex
            self.invalidate()

        if sex != self._prepared:
            self._preparer.start(lambda _: slow_work(), finish, message)
        return sex == self._prepared

    def show_figure(self, maker: FigureMaker) -> None:
        """`maker` may be called in another thread, so it must not read any widget."""
        self.maker = maker
        self.chart.set_figure(maker(self.browser.key))
