"""Which years are fitted."""

from PySide6.QtWidgets import QCheckBox

from engine.bayes.settings import Settings
from engine.data.panel import Panel
from engine.data.years import format_years, parse_years
from lifegui.tabs.settings.editor import Editor, number_box, years_box
from lifegui.widgets import hint


class YearsEditor(Editor):
    def __init__(self) -> None:
        super().__init__("Years to fit")
        self._data_span = hint()
        self._data_span.setWordWrap(False)
        self.first_year = self.add_whole_number(
            "first_year",
            "Use data from",
            "Periods that start earlier are ignored.",
            self._data_span,
        )
        self.last_year = number_box("Periods that end later are ignored.", decimals=0)
        self.to_latest = QCheckBox("the latest there is")
        self.to_latest.setToolTip("Untick to end the data earlier, and project from there.")
        self.add_row("Use data up to", self.last_year, self.to_latest)
        self.skipped_years = years_box(
            "such as 2020-2022",
            "Gains into and out of these years, such as those of a pandemic, do not inform the "
            "model. The values stay on the charts.",
        )
        self.add_row("Years to leave out", self.skipped_years)
        self.five_year_means = QCheckBox("Average into five-year periods")
        self.five_year_means.setToolTip("For annual data. It smooths them, and is much quicker.")
        self.add_row("Annual data", self.five_year_means)

        report_last_year = self.reporter("last_year", self._read_last_year)
        self.last_year.valueChanged.connect(report_last_year)
        self.to_latest.toggled.connect(self.last_year.setDisabled)
        self.to_latest.clicked.connect(report_last_year)
        self.skipped_years.editingFinished.connect(
            self.reporter(
                "skipped_years",
                lambda: parse_years(self.skipped_years.text(), "Years to leave out"),
            )
        )
        self.five_year_means.clicked.connect(
            self.reporter("five_year_means", self.five_year_means.isChecked)
        )

    def show_settings(self, settings: Settings, panel: Panel | None) -> None:
        timeline = panel.timeline if panel else None
        latest = timeline[-1].end if timeline else settings.end_year - 1
        self._data_span.setText(f"The data begin in {timeline.start}." if timeline else "")
        self.first_year.show_value(settings.first_year)
        self.last_year.show_value(settings.last_year or latest)
        self.to_latest.setChecked(settings.last_year is None)
        self.skipped_years.setText(format_years(settings.skipped_years))
        self.five_year_means.setChecked(settings.five_year_means)
        annual = timeline is not None and timeline.step == 1
        self.five_year_means.setEnabled(annual or settings.five_year_means)

    def _read_last_year(self) -> int | None:
        return None if self.to_latest.isChecked() else round(self.last_year.value())
