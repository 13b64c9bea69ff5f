"""The views of a finished validation."""

from PySide6.QtWidgets import QTabWidget

from engine import scores
from engine.analysis.validation.out_of_sample import Validation
from engine.bayes.methods import METHODS, PUBLISHED
from engine.cautions import Gravity, as_caution
from engine.data.location import SEX_LABELS, Sex
from lifegui.charts import Chart
from lifegui.charts.results import validation as figures
from lifegui.charts.results.validation import GROUP_LABELS
from lifegui.widgets import ChoiceBox, FrameTable, LocationList, hint, plain_label
from lifegui.widgets.layouts import PADDED, Part, add_page, column, holder, labelled_row, row
from lifegui.work.state import AppState

_PAGES = {
    "scores": ("Scores", "Accuracy and calibration, beside two baselines."),
    "errors": ("Errors", "How errors grow with the horizon."),
    "calibration": ("Calibration", "Whether intervals hold what they claim."),
    "interval_widths": ("Interval widths", "How sharp the forecasts are."),
    "countries": ("Countries", "Any country's held-back values on its fan chart."),
    "all_forecasts": ("All forecasts", "Each forecast beside what happened."),
}
_MEASURES = {
    "model": ("Method", "The baselines give one number each, and so have no intervals."),
    "n": ("Forecasts", "How many held-back values were scored."),
    "mae": ("MAE", "Mean absolute error of the median, in years. Lower is better."),
    "rmse": ("RMSE", "Root mean square error, in years. It weighs large errors more."),
    "bias": ("Bias", "Mean of forecast minus observation, in years."),
    "sape": ("SAPE", "Standardised absolute prediction error: near 1 if the spread is right."),
    "crps": ("CRPS", "Scores the whole distribution, in years. Lower is better."),
}
for _p in scores.INTERVALS:
    _inside = f"Coverage: the percentage of held-back values inside the {_p}% interval."
    _MEASURES[f"coverage{_p}"] = (f"In {_p}%", _inside)
    _MEASURES[f"intervalscore{_p}"] = (
        f"Score {_p}%",
        f"Interval score: the width of the {_p}% interval, plus {200 // (100 - _p)} times the "
        "distance by which a value lies outside it. Lower is better.",
    )
    _MEASURES[f"halfwidth{_p}"] = (f"± {_p}%", f"Mean half-width of the {_p}% interval, in years.")
_HEADERS = GROUP_LABELS | {name: header for name, (header, _) in _MEASURES.items()}
_RECORD_HEADERS = {
    **{name: name.capitalize() for name in ("code", "period", "observed", "median", "rank")},
    **{f"{e}{p}": f"{e.capitalize()} {p}%" for p in scores.INTERVALS for e in ("lower", "upper")},
    "sd": "SD",
}
_TOOLTIPS = {name: tooltip for name, (_, tooltip) in _MEASURES.items()}
_DECIMALS = {f"coverage{percent}": 1 for percent in scores.INTERVALS}


class Results(QTabWidget):
    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state = state
        self._validation: Validation | None = None
        self.verdict, self.notes = plain_label(), hint()
        self.grouping = ChoiceBox("Gives each group's scores.", {"": "Nothing"} | GROUP_LABELS)
        self.scores = FrameTable("Validation scores")
        self.errors, self.calibration, self.widths, self.fan = (Chart() for _ in range(4))
        boxes = {name: GROUP_LABELS[name] for name in ("horizon", "region", "sex", "cutoff")}
        self.boxes_by = ChoiceBox("Draws a box for each group.", boxes)
        percents = {percent: f"{percent}%" for percent in scores.INTERVALS}
        self.interval = ChoiceBox("The interval whose half-widths are shown.", percents)
        self.locations = LocationList()
        self.sex: ChoiceBox[Sex] = ChoiceBox("The sex that is shown.")
        self.cutoff: ChoiceBox[int] = ChoiceBox("The last year of the data behind this forecast.")
        self.forecasts = FrameTable("Validation forecasts")
        self.method = ChoiceBox[str]("The method that is shown. All come from the same fit.")
        self._arrange()
        for box in self.findChildren(ChoiceBox):
            box.activated.connect(self._draw)
        self.currentChanged.connect(self._draw)
        self.locations.current_changed.connect(self._pick)

    def set_validation(self, validation: Validation) -> None:
        self._validation = validation
        latest = validation.by_method[PUBLISHED][validation.cutoffs[-1]]
        self.locations.set_locations(latest.locations)
        keys = [place.key for place in latest.locations]
        self.locations.set_current_key(
            self._state.location if self._state.location in keys else keys[0]
        )
        self.sex.set_choices({sex: SEX_LABELS[sex] for sex in latest.sexes})
        self.cutoff.set_choices({year: str(year) for year in reversed(validation.cutoffs)})
        self.method.set_choices({name: METHODS[name].label for name in validation.by_method})
        self.verdict.setText(f"{validation.description} {validation.verdict}")
        notes = (c for c in map(as_caution, validation.cautions) if c.gravity < Gravity.WARNING)
        self.notes.setText(" ".join([validation.reach, *notes]))
        self._draw()

    def _arrange(self) -> None:
        self.setCornerWidget(holder(labelled_row({"&Method": self.method})))
        self.locations.setFixedWidth(210)
        for box in (self.method, self.sex, self.cutoff):
            box.setMinimumContentsLength(8)
        grouping = labelled_row({"Break &down by": self.grouping})
        series = labelled_row({"Se&x": self.sex, "Fitted &through": self.cutoff})
        boxes = labelled_row({"&Group by": self.boxes_by, "&Interval": self.interval})
        pages: dict[str, Part] = {
            "scores": column(self.verdict, grouping, (self.scores, 1), self.notes),
            "errors": self.errors,
            "calibration": self.calibration,
            "interval_widths": column(boxes, (self.widths, 1)),
            "countries": row(self.locations, (column(series, (self.fan, 1)), 1)),
            "all_forecasts": self.forecasts,
        }
        for key, page in pages.items():
            add_page(self, key, *_PAGES[key], holder(column(page, margins=PADDED)))

    def _pick(self, key: str) -> None:
        self._state.set_location(key)
        self._draw()

    def _draw(self) -> None:
        """Only the page in front."""
        if (validation := self._validation) is None:
            return
        shows = self.currentWidget().isAncestorOf
        said = (validation.description, *validation.cautions, validation.reach)
        notes = [*said, figures.credit(validation)]
        method = self.method.value()
        self.cornerWidget().setVisible(any(map(shows, (self.calibration, self.widths, self.fan))))
        if shows(self.scores):
            by = self.grouping.value()
            table = scores.summarise(validation.records, [by] if by else [])
            table["model"] = table["model"].map(validation.labels)
            self.scores.set_frame(
                table, notes, decimals=_DECIMALS, headers=_HEADERS, tooltips=_TOOLTIPS
            )
        elif shows(self.errors):
            self.errors.set_figure(figures.error_figure(validation))
        elif shows(self.calibration):
            self.calibration.set_figure(figures.calibration_figure(validation, method))
        elif shows(self.widths):
            by, percent = self.boxes_by.value(), self.interval.value()
            self.widths.set_figure(figures.half_width_figure(validation, method, by, percent))
        elif shows(self.fan):
            self._draw_fan(validation, method)
        else:
            records = validation.records.replace({"model": validation.labels})
            self.forecasts.set_frame(records, notes, headers=_HEADERS | _RECORD_HEADERS)

    def _draw_fan(self, validation: Validation, method: str) -> None:
        cutoff, key = self.cutoff.value(), self.locations.current_key() or ""
        forecast = validation.by_method[method][cutoff].find(key, self.sex.value())
        if forecast is None:
            self.fan.clear(f"This location has no such series before {cutoff}. Choose another.")
        else:
            self.fan.set_figure(figures.held_back_figure(validation, method, cutoff, forecast))
