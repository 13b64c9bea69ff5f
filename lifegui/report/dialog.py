"""Asks what the report is to hold, and writes it."""

from functools import partial

from PySide6.QtGui import QPageSize
from PySide6.QtWidgets import (
    QComboBox,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QVBoxLayout,
    QWidget,
)

from engine.data.text import counted, plain
from lifegui.charts.results.charted_run import usual_period
from lifegui.report.export_dialog import ExportDialog
from lifegui.report.report import Contents, write_report
from lifegui.widgets import LocationList, button, check_box, dialogs, plain_label
from lifegui.work.state import AppState

_PAPERS = {"A4": QPageSize.PageSizeId.A4, "US Letter": QPageSize.PageSizeId.Letter}


def export_report(state: AppState, parent: QWidget) -> None:
    ReportDialog(state, parent).open()


class ReportDialog(ExportDialog):
    def __init__(self, state: AppState, parent: QWidget) -> None:
        super().__init__(state, parent, "Export report")
        self.locations = LocationList(checkable=True)
        self.locations.ensurePolished()  # or its rows keep the height they had without the theme
        self.locations.set_locations(self.results.projection.locations)
        self.locations.set_checked_keys([self.key])
        self.locations.set_current_key(self.key)
        self.title, self.period, self.paper = QLineEdit(Contents.title), QComboBox(), QComboBox()
        self.title.setToolTip("Stands on the first page, and in the footer.")
        self.period.setToolTip("The period of the maps, and of the table of all locations.")
        self.period.addItems(self.results.future.labels)
        self.period.setCurrentText(usual_period(self.results.future).label)
        self.paper.setToolTip("The size of the pages.")
        self.paper.addItems(list(_PAPERS))
        self.fans = check_box(
            "A fan chart for each sex", "Beside the chart of both sexes.", ticked=True
        )
        self.gains = check_box("Curves of gains", "Each country's expected and observed gains.")
        self.maps = check_box(
            "World maps", "The median of every country, for each sex.", ticked=True
        )
        self.overview = check_box("Table of all locations", "Medians and intervals in one period.")
        self.all_button = button(
            "All", "Give every location its pages.", partial(self._tick_all, True)
        )
        self.none_button = button("None", "Untick all locations.", partial(self._tick_all, False))
        self._count = plain_label()
        self.locations.checked_changed.connect(self._show_count)
        self._show_count()
        self._lay_out()

    def save(self) -> None:
        keys = sorted(
            self.locations.checked_keys(), key=lambda k: plain(self.results.location(k).name)
        )
        wanted = Contents(
            tuple(keys),
            self.results.future[self.period.currentIndex()],
            self.title.text().strip() or Contents.title,
            self.fans.isChecked(),
            self.gains.isChecked(),
            self.maps.isChecked(),
            self.overview.isChecked(),
            _PAPERS[self.paper.currentText()],
        )
        name = f"{wanted.title[:80]}.pdf"
        if path := dialogs.save_file(self, "Export report", "PDF document (*.pdf)", name):
            self.write(partial(write_report, self.results, self.state.analyses, wanted, path), path)

    def _lay_out(self) -> None:
        ticks = QHBoxLayout()
        ticks.addWidget(self._count, 1)
        ticks.addWidget(self.all_button)
        ticks.addWidget(self.none_button)
        places = QVBoxLayout()
        places.addWidget(self.locations)
        places.addLayout(ticks)
        form = QFormLayout()
        form.setVerticalSpacing(10)
        form.addRow(
            plain_label(
                "The report names the data, the settings, the verdict on convergence and the "
                "methods. Each ticked location gets its chart and table."
            )
        )
        form.addRow("Title", self.title)
        for label, tick in zip(
            ("Also", "", "", ""), (self.fans, self.gains, self.maps, self.overview), strict=True
        ):
            form.addRow(label, tick)
        form.addRow("Maps and table for", self.period)
        form.addRow("Paper", self.paper)
        row = QHBoxLayout(self.form)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(16)
        row.addLayout(places, 2)
        row.addLayout(form, 3)
        self.resize(720, 440)

    def _tick_all(self, ticked: bool) -> None:
        self.locations.set_checked_keys(p.key for p in self.results.projection.locations if ticked)
        self._show_count()

    def _show_count(self) -> None:
        self._count.setText(counted(len(self.locations.checked_keys()), "location"))
