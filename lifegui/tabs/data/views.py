"""The ways of looking at a data set: its series, its gains, its table and its check."""

from collections import Counter

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabWidget

from engine.data.checks import check_panel
from engine.data.location import SEX_LABELS, Sex
from engine.data.observed.findings import Finding
from engine.data.panel import Panel
from lifegui.charts import Chart
from lifegui.tabs.data.figures import gains_figure, series_figure
from lifegui.tabs.data.findings_list import FindingsList
from lifegui.tabs.data.value_table import ValueTable
from lifegui.widgets import ChoiceBox, check_box
from lifegui.widgets.layouts import PADDED, add_page, column, holder, row, split

_SERIES, _GAINS, _TABLE, _CHECK = range(4)


class Views(QTabWidget):
    """Draws only the view in front. `picked` gives the key of a location that was clicked."""

    picked = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._panel: Panel | None = None
        self._checked: Panel | None = None
        self._findings: list[Finding] = []
        self._row = 0
        self.series, self.gains = Chart(), Chart("Gains need two periods in a row.")
        self.table, self.findings = ValueTable(), FindingsList()
        self.finding_chart = Chart()
        self.topics = ChoiceBox[str | None]("Show the findings of one kind.")
        self.sex = ChoiceBox[Sex]("The sex of the table, of the gains, and of the other locations.")
        self.sex.setMinimumContentsLength(10)
        how = "Draw all series faintly. Click one to select it."
        self.others = check_box("Show the other locations", how, ticked=True)
        self._lay_out()
        for signal in (self.currentChanged, self.sex.activated, self.others.clicked):
            signal.connect(self._draw)
        for signal in (self.series.picked, self.gains.picked, self.table.picked):
            signal.connect(self.picked)
        self.topics.activated.connect(self._list_findings)
        self.findings.chosen.connect(self._show_finding)

    def show_panel(self, panel: Panel, row: int) -> None:
        self._panel, self._row = panel, row
        self.sex.set_choices({sex: SEX_LABELS[sex] for sex in panel.sexes})
        self._draw()

    def show_check(self) -> None:
        self.setCurrentIndex(_CHECK)

    def _lay_out(self) -> None:
        findings = holder(column(self.topics, (self.findings, 1), margins=(0, 0, 4, 0)))
        check = split(findings, self.finding_chart, [1000, 1000])
        pattern = "How gains depend on the level: the pattern that the model fits"
        noticed = "Gaps, jumps, and all that was noticed in reading the files"
        for key, title, tooltip, view in (
            ("series", "Series", "The selected location over time", self.series),
            ("gains", "Gains", pattern, self.gains),
            ("table", "Table", "All values, open to correction", self.table),
            ("data_check", "Data check", noticed, check),
        ):
            add_page(self, key, title, tooltip, holder(column(view, margins=PADDED)))
        self.setCornerWidget(holder(row(self.others, self.sex, margins=(0, 0, 0, 2))))

    def _draw(self) -> None:
        panel, view = self._panel, self.currentIndex()
        if panel is None:
            return
        sex = self.sex.value()
        self.others.setEnabled(view == _SERIES and len(panel.locations) > 1)
        self.sex.setEnabled(view != _CHECK and len(panel.sexes) > 1)
        if view == _SERIES:
            behind = sex if self.others.isChecked() else None
            self.series.set_figure(series_figure(panel, self._row, behind))
        elif view == _GAINS and len(panel.timeline) > 1:
            self.gains.set_figure(gains_figure(panel, self._row, sex))
        elif view == _GAINS:
            self.gains.clear("Gains need two periods in a row.")
        elif view == _TABLE:
            self.table.show_panel(panel, sex, self._row)
        else:
            self._check(panel)
            self.finding_chart.set_figure(series_figure(panel, self._row, None))

    def _check(self, panel: Panel) -> None:
        if panel is self._checked:
            return
        notes = [Finding("note", note, topic="Notes on the data") for note in panel.notes]
        self._checked, self._findings = panel, [*notes, *check_panel(panel)]
        counts = Counter(finding.topic for finding in self._findings)
        topics: dict[str | None, str] = {
            topic: f"{topic} ({count})" for topic, count in counts.items()
        }
        self.topics.set_choices({None: f"All findings ({len(self._findings)})", **topics})
        self._list_findings()

    def _list_findings(self) -> None:
        shown = [found for found in self._findings if self.topics.value() in (None, found.topic)]
        self.findings.set_findings(shown, "The data check found nothing to remark on.")

    def _show_finding(self, finding: Finding) -> None:
        if finding.location:
            self.picked.emit(finding.location)
