"""The model behind a location's projection."""

from collections.abc import Callable

from engine.analysis.questions.parameters import parameter_summary
from engine.data.location import Sex
from lifegui.charts import Drawing
from lifegui.charts.results import model
from lifegui.charts.results.charted_run import Results
from lifegui.charts.results.residuals import residual_figure
from lifegui.tabs.projections.browser import Browser
from lifegui.tabs.projections.controls import Choice
from lifegui.tabs.projections.view import KEY_COLUMNS, LocationView
from lifegui.widgets import hint
from lifegui.widgets.layouts import extend

_KINDS: dict[Callable[[Results, str, Sex], Drawing], str] = {
    model.gain_figure: "Curve of gains",
    model.anatomy_figure: "Parameters on the curve",
    model.path_figure: "Path of the curve",
    model.parameter_figure: "Distributions of the parameters",
    residual_figure: "Residuals and variance curve",
}


class ModelView(LocationView):
    PAGE = ("model", "Model", "The curve of gains, its parameters, and the residuals.")

    def __init__(self, browser: Browser) -> None:
        super().__init__(browser)
        self.kind = Choice("The part of the model to show.", _KINDS)
        self._hint = hint()
        extend(self.controls, self.kind, (self._hint, 1))
        self.chart.picked.connect(browser.state.set_location)
        self.watch(self.kind.changed)

    def draw(self, results: Results) -> None:
        sex, figure = self.offer_sexes(list(results.run.posteriors)), self.kind.value()
        from_gap = results.run.gap_model is not None
        self._hint.setText("Males follow from females, by the gap model." if from_gap else "")
        if figure is residual_figure and not self.is_prepared(
            sex, lambda: results.residuals(sex), "Working out the residuals…"
        ):
            self.chart.clear("The chart appears once the residuals are worked out.")
            return
        self.show_figure(lambda key: figure(results, key, sex))
        if figure is not model.anatomy_figure:
            self.table.hide()
            return
        key = self.browser.key
        place, summary = results.location(key), parameter_summary(model.draws_of(results, key, sex))
        frame = summary.assign(location=place.name, code=place.code, sex=sex)
        notes = [
            *model.model_cautions(results, key, sex),
            f"k and z: {model.parameter_unit('k', results.timeline.step).lower()}.",
            results.credit_of(results.forecast(key, sex)),
        ]
        hidden = (*KEY_COLUMNS, "meaning", "mean", "sd")
        self.show_table(f"{place.name}, parameters", frame[[*KEY_COLUMNS, *summary]], notes, hidden)
