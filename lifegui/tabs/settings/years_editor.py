"""Which years are fitted."""

from engine.bayes.settings import Settings
from engine.data.panel import Panel
from lifegui.tabs.settings.editor import Editor, YearsBox, number_box
from lifegui.widgets import check_box, hint


class YearsEditor(Editor):
    def __init__(self) -> None:
        super().__init__("Years to fit")
        self._data_span = hint(wrap=False)
        first = number_box("Periods that start earlier are ignored.", decimals=0)
        self.first_year = self.add_field("first_year", "Use data from", first, self._data_span)
        self.last_year = number_box("Periods that end later are ignored.", decimals=0)
        tooltip = "Untick to end the data earlier, and project from there."
        self.to_latest = check_box("the latest there is", tooltip)
        self.add_row("Use data up to", self.last_year, self.to_latest)
        skipped = YearsBox(
            "such as 2020-2022",
            "Gains into and out of these years, such as those of a pandemic, do not inform the "
            "model. The values stay on the charts.",
        )
        self.skipped_years = self.add_field("skipped_years", "Years to leave out", skipped)
        tooltip = "For annual data. It smooths them, and is much quicker."
        means = check_box("Average into five-year periods", tooltip)
        self.five_year_means = self.add_field("five_year_means", "Annual data", means)
        report_last_year = self.reporter("last_year", self._read_last_year)
        self.last_year.valueChanged.connect(report_last_year)
        self.to_latest.toggled.connect(self.last_year.setDisabled)
        self.to_latest.clicked.connect(report_last_year)

    def show_settings(self, settings: Settings, panel: Panel | None) -> None:
        timeline = panel.timeline if panel else None
        latest = timeline[-1].end if timeline else settings.end_year - 1
        self._data_span.setText(f"The data begin in {timeline.start}." if timeline else "")
        super().show_settings(settings, panel)
        self.last_year.show_value(settings.last_year or latest)
        self.to_latest.setChecked(settings.last_year is None)
        annual = timeline is not None and timeline.step == 1
        self.five_year_means.setEnabled(annual or settings.five_year_means)

    def _read_last_year(self) -> int | None:
        return None if self.to_latest.isChecked() else round(self.last_year.value())
