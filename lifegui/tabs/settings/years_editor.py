"""Which years are fitted, and how far they are projected."""

import re

from PySide6.QtWidgets import QCheckBox, QLineEdit

from engine.bayes.settings import Settings
from engine.data.panel import Panel
from engine.errors import SettingsError
from lifegui.tabs.settings.editor import Editor, number_box
from lifegui.widgets import hint, plain_tooltip

_SPAN = re.compile(r"([0-9]{4})(?:-([0-9]{4}))?")


def parse_years(text: str) -> tuple[int, ...]:
    """From such as "1994, 2020-2022"."""
    years: set[int] = set()
    for word in re.sub(r"\s*[-–—]\s*", "-", re.sub("[,;]", " ", text)).split():
        span = _SPAN.fullmatch(word)
        if span is None or (span[2] or span[1]) < span[1]:
            raise SettingsError(
                f"Years to leave out: “{word}” is neither a year nor a span of years. "
                "Write them like this: 1994, 2020-2022."
            )
        years.update(range(int(span[1]), int(span[2] or span[1]) + 1))
    return tuple(sorted(years))


def format_years(years: tuple[int, ...]) -> str:
    firsts = sorted({year for year in years if year - 1 not in years})
    lasts = sorted({year for year in years if year + 1 not in years})
    spans = zip(firsts, lasts, strict=True)
    return ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in spans)


class YearsEditor(Editor):
    def __init__(self) -> None:
        super().__init__("Years")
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
        self.end_year = self.add_whole_number(
            "end_year", "Project to", "The last projected period ends in or before this year."
        )
        self.skipped_years = QLineEdit()
        self.skipped_years.setPlaceholderText("such as 2020-2022")
        self.skipped_years.setMinimumWidth(220)
        self.skipped_years.setToolTip(
            plain_tooltip(
                "Gains into and out of these years, such as those of a pandemic, do not inform "
                "the model. The values stay on the charts."
            )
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
            self.reporter("skipped_years", lambda: parse_years(self.skipped_years.text()))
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
        self.end_year.show_value(settings.end_year)
        self.skipped_years.setText(format_years(settings.skipped_years))
        self.five_year_means.setChecked(settings.five_year_means)
        annual = timeline is not None and timeline.step == 1
        self.five_year_means.setEnabled(annual or settings.five_year_means)

    def _read_last_year(self) -> int | None:
        return None if self.to_latest.isChecked() else round(self.last_year.value())
