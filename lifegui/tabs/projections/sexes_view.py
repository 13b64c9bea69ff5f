"""Females and males of one location."""

from engine.analysis.alignment import common_timeline
from engine.analysis.questions.sexes import AVERAGE_CAUTION, GAP_MEASURE, average_of_sexes, sex_gap
from engine.errors import DataError
from engine.exports.tables import summary_table
from lifegui.charts.results import sexes
from lifegui.charts.results.charted_run import Results
from lifegui.tabs.projections.browser import Browser
from lifegui.tabs.projections.controls import Choice, PeriodSlider, interval_choice
from lifegui.tabs.projections.view import KEY_COLUMNS, LocationView
from lifegui.widgets.layouts import STRETCH, extend

_KINDS = {
    "together": "Females and males",
    "average": "Average of the sexes",
    "gap": "Gap between the sexes",
    "scatter": "Females against males",
}


class SexesView(LocationView):
    PAGE = ("sexes", "Sexes", "Females and males together, their average, and their gap.")

    def __init__(self, browser: Browser) -> None:
        super().__init__(browser)
        self.sex_choice.hide()
        self.kind = Choice("How to set the sexes beside each other.", _KINDS)
        self.intervals = interval_choice((80,))
        self.slider = PeriodSlider()
        self.slider.hide()
        extend(self.controls, self.kind, self.intervals, (self.slider, 2), STRETCH)
        self.watch(self.kind.changed, self.intervals.changed, self.slider.changed)

    def draw(self, results: Results) -> None:
        if not {"female", "male"} <= set(results.sexes_of(self.browser.key)):
            raise DataError(
                f"This run does not project {results.location(self.browser.key).name} for both "
                "females and males. Open data for both on the Data tab, and run again."
            )
        kind, intervals = self.kind.value(), self.intervals.value()
        pair = sexes.both_sexes(results, self.browser.key)
        name, notes = f"{pair[0].location.name}, {_KINDS[kind].lower()}", results.notes(list(pair))
        self.slider.setVisible(kind == "scatter")
        self.intervals.setVisible(kind != "scatter")
        if kind == "scatter":
            self.slider.set_timeline(common_timeline(pair)[2])
            period = self.slider.period
            self.show_figure(lambda key: sexes.scatter_figure(results, key, period))
            self.table.hide()
        elif kind == "together":
            self.show_figure(lambda key: sexes.together_figure(results, key, intervals))
            self.show_summary(name, pair, intervals, notes)
        elif kind == "average":
            self.show_figure(lambda key: sexes.average_figure(results, key, intervals))
            self.show_summary(name, [average_of_sexes(*pair)], intervals, [AVERAGE_CAUTION, *notes])
        else:
            self.show_figure(lambda key: sexes.gap_figure(results, key, intervals))
            table = summary_table([sex_gap(*pair)], intervals).assign(sex="female minus male")
            self.show_table(name, table, [f"{GAP_MEASURE}.", *notes], KEY_COLUMNS)
