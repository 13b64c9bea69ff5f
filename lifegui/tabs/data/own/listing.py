"""The own series in the Data tab: their list, and the page of one."""

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QListWidget, QWidget

from engine.bayes.settings import Settings
from engine.data.location import SEX_LABELS
from engine.data.panel import Panel
from engine.data.population import Population
from lifegui.charts import Chart
from lifegui.tabs.data.describing import describe_series
from lifegui.widgets import FrameTable, Notice, button, plain_tooltip
from lifegui.widgets.layouts import STRETCH, column, row, split

_ROWS_SHOWN = 3


class OwnList(QWidget):
    """Hidden while there are none. `picked` gives the key of a location."""

    picked = Signal(str)
    edit_wanted = Signal()
    remove_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._series: Sequence[Population] = ()
        self.list = QListWidget()
        self.list.ensurePolished()
        self.list.setAccessibleName("My own series")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.edit_button = button(
            "E&dit…", "Change the selected series, its name or its source.", self.edit_wanted.emit
        )
        self.remove_button = button(
            "Remove", "Take the selected series out. Undo brings it back.", self.remove_wanted.emit
        )
        top = row("My own series", STRETCH, self.edit_button, self.remove_button)
        self.setLayout(column(top, self.list, margins=(0, 0, 4, 6)))
        self.list.currentRowChanged.connect(self._announce)
        self.list.itemClicked.connect(self._announce)
        self.list.itemActivated.connect(self.edit_wanted)

    def show_series(self, series: Sequence[Population], current: Population | None) -> None:
        self.setVisible(bool(series))
        with QSignalBlocker(self.list):
            if series != self._series:
                self._series = series
                self.list.clear()
                for number, each in enumerate(series):
                    self.list.addItem(describe_series(each))
                    self.list.item(number).setToolTip(plain_tooltip(f"Source: {each.source}"))
                rows = min(len(series), _ROWS_SHOWN + 0.5)
                self.list.setFixedHeight(int(rows * max(self.list.sizeHintForRow(0), 0)) + 6)
            self.list.setCurrentRow(series.index(current) if current else -1)
        for control in (self.edit_button, self.remove_button):
            control.setEnabled(current is not None)

    def _announce(self) -> None:
        if (number := self.list.currentRow()) >= 0:
            self.picked.emit(self._series[number].location.key)


class OwnPage(QWidget):
    """What becomes of one series, its chart and its values."""

    def __init__(self) -> None:
        super().__init__()
        self.notice, self.chart, self.table = Notice(), Chart(), FrameTable("my own series")
        self.setLayout(column(self.notice, (split(self.chart, self.table, (2200, 1000)), 1)))

    def show_series(self, series: Population, world: Panel, settings: Settings) -> None:
        # These bring in the sampler and pandas, which are slow to import.
        import pandas as pd

        from lifegui.tabs.data.own.showing import own_figure, show_outcome

        show_outcome(self.notice, series, world, settings)
        self.chart.set_figure(own_figure(series, world))
        periods = series.periods
        values = {SEX_LABELS[s]: [v.get(p) for p in periods] for s, v in series.values.items()}
        frame = pd.DataFrame({"Year": [period.label for period in periods], **values})
        title = f"Life expectancy at birth, {series.location.name}. Source: {series.source}"
        self.table.set_frame(frame, (title, *series.notes))
