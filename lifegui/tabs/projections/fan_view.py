"""The first view: one location's fan chart and its table."""

from PySide6.QtWidgets import QPushButton

from lifegui.charts.results.charted_run import Results
from lifegui.charts.results.fan import FanOptions, location_figure
from lifegui.tabs.projections.adjusting import AdjustmentNotice, AdjustmentPanel
from lifegui.tabs.projections.browser import Browser
from lifegui.tabs.projections.controls import interval_choice
from lifegui.tabs.projections.lines_menu import LinesButton
from lifegui.tabs.projections.method_bar import MethodBar
from lifegui.tabs.projections.view import LocationView
from lifegui.widgets.basics import explained
from lifegui.widgets.layouts import STRETCH, extend


class FanView(LocationView):
    PAGE = ("fan_chart", "Fan chart", "One location's projection, with its intervals.")

    def __init__(self, browser: Browser) -> None:
        super().__init__(browser)
        self.method = MethodBar(browser)
        self.intervals = interval_choice((80, 95))
        self.intervals.setMinimumWidth(80)  # in a narrow window, it is the one that gives way
        self.lines = LinesButton(browser)
        tooltip = "Shift this projection, set its median, or align it with another one."
        self.adjust_button = explained(QPushButton("Adjust"), tooltip)
        self.adjust_button.setCheckable(True)
        self.adjustments = AdjustmentPanel(browser, self.lines)
        self.adjustments.hide()
        self.notice = AdjustmentNotice(browser)
        extend(self.controls, self.method, STRETCH, self.intervals, self.lines, self.adjust_button)
        self.column.insertWidget(1, self.adjustments)
        self.column.insertWidget(2, self.notice)
        self.column.addWidget(self.method.progress)
        self.adjust_button.toggled.connect(self.adjustments.setVisible)
        self.watch(self.intervals.changed, self.lines.changed, self.method.changed)

    def draw(self, results: Results) -> None:
        sex = self.offer_sexes(results.sexes_of(self.browser.key))
        forecast = results.forecast(self.browser.key, sex)
        self.lines.offer("trend", forecast.trend is not None)
        self.lines.offer("world", results.replaced(self.browser.key, sex) is not None)
        extras = self.lines.extras
        if "other paces" in extras and not self.is_prepared(
            sex, lambda: results.paces(sex), "Estimating the paces…"
        ):
            extras -= {"other paces"}
        options = FanOptions(self.intervals.value(), extras, self.lines.overlays, self.method.other)
        self.show_figure(lambda key: location_figure(results, key, sex, options))
        name = f"{forecast.location.name}, {self.sex_choice.currentText().lower()}"
        self.show_summary(name, [forecast], options.intervals, results.notes([forecast]))
        self.adjustments.set_forecast(forecast)
        self.notice.set_forecast(forecast, results.crossing(self.browser.key))
