"""The world map, with a slider through the years."""

from engine.bayes.model.curve import CURVE_PARAMETERS, PARAMETER_LABELS
from lifegui.charts.results.charted_run import Results
from lifegui.charts.results.world import expectancy_map, parameter_map, scale_for_all_periods
from lifegui.tabs.projections.browser import Browser
from lifegui.tabs.projections.controls import Choice, PeriodSlider
from lifegui.tabs.projections.view import ChartView
from lifegui.widgets import NumberBox, check_box
from lifegui.widgets.layouts import STRETCH, extend

_EXPECTANCY = "e0"
_QUANTITIES = {_EXPECTANCY: "Life expectancy"} | {n: PARAMETER_LABELS[n] for n in CURVE_PARAMETERS}
_QUANTILES: dict[float | None, str] = {
    50: "Median",
    10: "Lower 80% bound",
    90: "Upper 80% bound",
    2.5: "Lower 95% bound",
    97.5: "Upper 95% bound",
    None: "Other quantile",
}


class MapView(ChartView):
    PAGE = ("map", "Map", "Any year, quantile or parameter on a world map.")

    def __init__(self, browser: Browser) -> None:
        super().__init__(browser)
        self.table.hide()
        self.quantity = Choice("What the colours show. Click a country to pick it.", _QUANTITIES)
        self.quantity.setMinimumWidth(140)
        self.quantile = Choice("Which point of each country's distribution to show.", _QUANTILES)
        self.percentile = NumberBox(0.5, 99.5, 1, "The share of trajectories below it, in percent.")
        self.percentile.setValue(25)
        self.slider = PeriodSlider()
        tooltip = "Keep one colour scale, so that the maps of several years compare."
        self.fixed_colours = check_box("Fixed colours", tooltip)
        extend(self.controls, self.quantity, self.quantile, self.percentile, (self.slider, 100))
        extend(self.controls, self.fixed_colours, STRETCH)
        self.chart.picked.connect(self._pick)
        self.watch(self.quantity.changed, self.quantile.changed, self.percentile.valueChanged)
        self.watch(self.slider.changed, self.fixed_colours.toggled)

    def draw(self, results: Results) -> None:
        name, outlined = self.quantity.value(), [self.browser.key]
        percentile = self.quantile.value() or self.percentile.value()
        self.percentile.setVisible(self.quantile.value() is None)
        for control in (self.slider, self.fixed_colours):
            control.setVisible(name == _EXPECTANCY)
        if name != _EXPECTANCY:
            sex = self.offer_sexes(list(results.run.posteriors))
            figure = parameter_map(results, sex, name, percentile, outlined)
        else:
            sex = self.offer_sexes(results.selection.panel.sexes)
            self.slider.set_timeline(results.timeline)
            fixed = self.fixed_colours.isChecked()
            scale = scale_for_all_periods(results, sex, percentile) if fixed else None
            figure = expectancy_map(results, sex, self.slider.period, percentile, outlined, scale)
        self.chart.set_figure(figure)

    def _pick(self, key: str) -> None:
        if (results := self.browser.results) is not None and results.sexes_of(key):
            self.browser.state.set_location(key)
